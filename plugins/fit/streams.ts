import { countedNames } from "../../core/internal.ts";
import {
  type Attribute,
  type AttributeName,
  counted,
  type Holds,
  type Mesh,
  meshesOf,
  primitivesOf,
  type Reporter,
  type Scene,
  streamsOf,
  valuesOf,
} from "../../core/mod.ts";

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
  const from = (meshes: Set<Mesh>): string => `from ${countedNames(meshes, "mesh", "meshes")}`;
  if (lost.normal.size) report.warn("lost-attribute", `${format} has no normals; dropped them ${from(lost.normal)}`);
  if (lost.tangent.size) report.warn("lost-tangent", `${format} has no tangents; dropped them ${from(lost.tangent)}`);
  if (lost.custom.size) {
    report.warn("lost-attribute", `${format} has no custom attributes; dropped them ${from(lost.custom)}`);
  }
  if (lost.color.size) {
    const limit = colorSets
      ? `${counted(colorSets, "colour set")}; dropped the rest`
      : "no vertex colours; dropped them";
    report.warn("lost-color", `${format} has ${limit} ${from(lost.color)}`);
  }
}

function without<Streams extends object>(streams: Streams, name: AttributeName): Streams {
  return Object.fromEntries(Object.entries(streams).filter(([key]) => key !== name)) as Streams;
}

function isWhite(colors: Attribute): boolean {
  return valuesOf(colors).every((value) => value === 1);
}
