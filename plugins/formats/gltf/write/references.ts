// Renumbers what kept extensions refer to.
import {
  counted,
  type Image,
  type Item,
  itemsOf,
  type Json,
  quote,
  type Reporter,
  type Scene,
  type Texture,
} from "../../../../core/mod.ts";
import {
  everyKeptExtension,
  forgetExtensions,
  type JsonObject,
  type KeptExtension,
  type Reference,
} from "../native.ts";
import { dropDependents } from "../shared/dependents.ts";
import type { GltfReferenceKind } from "../shared/extension_table.ts";
import type { Accessors, Elements } from "./accessors.ts";
import type { Builder } from "./builder.ts";
import type { Materials } from "./materials.ts";
import type { Nodes } from "./nodes.ts";
import type { Textures } from "./textures.ts";

/** Removes the extensions that refer to something which has left the scene, unless one entry can go alone. */
export function dropStaleExtensions(scene: Scene, reporter: Reporter): void {
  const items = Object.values(itemsOf(scene)).flat();
  const extensions = items.flatMap(everyKeptExtension);
  if (!extensions.some(({ references, needs }) => references || needs)) return;
  const present = new Set<object>(items);
  const isPresent = ({ kind, targets: [target] }: Reference): boolean => {
    if (!target || kind === "accessor" || kind === "bufferView") return Boolean(target);
    return present.has("image" in target ? target.image as object : target);
  };
  const dropped = new Set<string>();
  const thinned = new Map<string, number>();
  const causes = new Map<string, string>();
  for (const { name, references = [] } of extensions) {
    for (const reference of references.filter((reference) => !isPresent(reference))) {
      const [{ name: label = "" } = {}] = reference.targets as Partial<Item>[];
      if (reference.alone) thinned.set(name, (thinned.get(name) ?? 0) + 1);
      else if (dropped.add(name)) causes.set(name, `the ${reference.kind} ${quote(label)} that it refers to is gone`);
      reference.targets = [];
    }
  }
  dropDependents(dropped, extensions);
  for (const item of dropped.size ? items : []) forgetExtensions(item, dropped);
  for (const name of dropped) {
    const cause = causes.get(name) ?? "it works only with another that was dropped";
    reporter.warn("lost-native", `dropped the extension ${quote(name)}: ${cause}`);
  }
  for (const [name, count] of thinned) {
    if (dropped.has(name)) continue;
    const entries = counted(count, "entry", "entries");
    reporter.warn("lost-native", `dropped ${entries} of the extension ${quote(name)} for objects that are gone`);
  }
}

/** The parts of the writer that know the numbers. */
interface Writers {
  builder: Builder;
  accessors: Accessors;
  textures: Textures;
  materials: Materials;
  nodes: Nodes;
}

/** Gives the extensions that have been written their new numbers, and writes what only they refer to. */
export function renumberExtensions(scene: Scene, { builder, accessors, textures, materials, nodes }: Writers): void {
  const listed = (list: object[]) => (target: object): number | undefined =>
    list.includes(target) ? list.indexOf(target) : undefined;
  const mapped = (map: ReadonlyMap<object, number>) => (target: object): number | undefined => map.get(target);
  const finders: Record<GltfReferenceKind, (target: object) => number | undefined> = {
    node: mapped(nodes.indices),
    branch: mapped(nodes.indices),
    scene: listed(nodes.scenes),
    mesh: mapped(nodes.meshes),
    skin: mapped(nodes.skins),
    material: mapped(materials.indices),
    texture: (target) => textures.textureIndex(target as Texture),
    dataTexture: (target) => textures.textureIndex(target as Texture),
    image: (target) => textures.imageIndex(target as Image),
    camera: mapped(nodes.cameras),
    light: mapped(nodes.lights),
    animation: listed(scene.clips),
    accessor: (target) =>
      accessors.share(target, "kept", () => accessors.add(target as Elements, { usage: "data", kind: "kept" })),
    bufferView(target): number {
      // It may hold numbers of 64 bits.
      accessors.alignment = 8;
      return accessors.share(target, "kept", () => accessors.addView(target as Uint8Array));
    },
  };
  const written = [...materials.indices.keys()];
  for (const [data, kept] of builder.unnumbered) {
    renumber(data, kept, ({ kind, targets }) => finders[kind](targets[0]), written);
  }
}

/** Puts the output's numbers into `data`, a copy of the extension's own. */
function renumber(
  data: JsonObject,
  { references = [], listedMaterials }: KeptExtension,
  indexOf: (reference: Reference) => number | undefined,
  materials: readonly Item[],
): void {
  const holderOf = (path: string[]): JsonObject | undefined =>
    path.slice(0, -1).reduce<JsonObject | undefined>((holder, step) => holder?.[step] as JsonObject, data);
  const gaps: [JsonObject | undefined, string][] = [];
  for (const reference of references) {
    const { path, alone, targets } = reference;
    const [index, holder] = [targets.length ? indexOf(reference) : undefined, holderOf(path)];
    if (index === undefined) gaps.push([holderOf(path.slice(0, alone || undefined)), path.at(alone - 1)!]);
    else if (holder?.[path.at(-1)!] !== undefined) holder[path.at(-1)!] = index;
  }
  for (const [holder, key] of gaps) delete holder?.[key];
  for (const [list] of gaps) if (Array.isArray(list)) list.splice(0, Infinity, ...Object.values<Json>(list));

  const settings = data.materialProperties;
  if (!listedMaterials || !Array.isArray(settings)) return;
  data.materialProperties = materials.map((material) =>
    settings[listedMaterials.indexOf(material)] ?? plainVrmSettings(material.name)
  );
}

function plainVrmSettings(name: string): JsonObject {
  const tables = { floatProperties: {}, vectorProperties: {}, textureProperties: {}, keywordMap: {}, tagMap: {} };
  return { name, shader: "VRM_USE_GLTFSHADER", renderQueue: 2000, ...tables };
}
