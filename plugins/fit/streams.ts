import { countedNames } from "../../core/internal.ts";
import {
  type Attribute,
  type AttributeName,
  counted,
  float32Of,
  type Holds,
  type Mesh,
  meshesOf,
  primitivesOf,
  type Reporter,
  type Scene,
  streamsOf,
  valuesOf,
} from "../../core/mod.ts";
import { mapStream } from "../edits/streams.ts";

/** Removes the normals, tangents, colours and custom attributes that the target cannot store. UVs go with materials. */
export function dropStreams(scene: Scene, format: string, holds: Holds, report: Reporter): void {
  const colorSets = holds.colorSets ?? 0;
  const lost = { normal: new Set<Mesh>(), tangent: new Set<Mesh>(), color: new Set<Mesh>(), custom: new Set<Mesh>() };
  const unheldKind = (name: AttributeName): keyof typeof lost | undefined => {
    if (name === "normal") return holds.normals ? undefined : name;
    if (name === "tangent") return holds.tangents ? undefined : name;
    if (name.startsWith("custom:")) return holds.customAttributes ? undefined : "custom";
    return name.startsWith("color") && Number(name.slice("color".length)) >= colorSets ? "color" : undefined;
  };
  for (const mesh of meshesOf(scene)) {
    for (const primitive of primitivesOf(mesh)) {
      for (const [name, attribute] of streamsOf(primitive.attributes)) {
        const kind = unheldKind(name);
        if (!kind) continue;
        const morphs = primitive.targets.some((target) => target[name]);
        if (kind !== "color" || morphs || !isWhite(attribute)) lost[kind].add(mesh);
        // Primitives may share these tables, and each must count its own loss.
        primitive.attributes = without(primitive.attributes, name);
        if (morphs) primitive.targets = primitive.targets.map((target) => without(target, name));
      }
    }
  }
  const warn = (code: string, meshes: Set<Mesh>, lacks: string, outcome: string): void => {
    if (meshes.size) {
      report.warn(code, `${format} has ${lacks} from ${countedNames(meshes, "mesh", "meshes")}, ${outcome}`);
    }
  };
  warn("lost-attribute", lost.normal, "no normals; dropped them", "so edges may look harder or softer");
  warn("lost-tangent", lost.tangent, "no tangents; dropped them", "so normal maps may shade a little differently");
  warn("lost-attribute", lost.custom, "no custom attributes; dropped them", "which only your own shaders will miss");
  if (colorSets === 0) warn("lost-color", lost.color, "no vertex colours; dropped them", "so their tint is gone");
  else {
    const lacks = `${counted(colorSets, "colour set")}; dropped the rest`;
    warn("lost-color", lost.color, lacks, "which only your own shaders will miss");
  }
}

/** Stores positions, normals, tangents and UVs as plain 32-bit floats. */
export function unpackStreams(scene: Scene): void {
  const names = new Set(primitivesOf(scene).flatMap(({ attributes }) => streamsOf(attributes)).map(([name]) => name));
  for (const name of names) {
    if (!/^(position|normal|tangent|uv\d+)$/.test(name)) continue;
    mapStream(scene, name, (attribute) => {
      const array = float32Of(attribute);
      return array === attribute.array ? attribute : { array, size: attribute.size };
    });
  }
}

function without<Streams extends object>(streams: Streams, name: AttributeName): Streams {
  return Object.fromEntries(Object.entries(streams).filter(([key]) => key !== name)) as Streams;
}

function isWhite(colors: Attribute): boolean {
  return valuesOf(colors).every((value) => value === 1);
}
