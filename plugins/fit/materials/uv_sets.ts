import { countedNames } from "../../../core/internal.ts";
import {
  type Attribute,
  counted,
  type Material,
  type Mesh,
  type MorphTarget,
  type Primitive,
  remembered,
  streamsOf,
  type Texture,
  type TextureSlot,
  texturesOf,
  type TextureTransform,
  vertexCount,
} from "../../../core/mod.ts";
import { transformUvs } from "../../edits/texture_uses.ts";
import { dropTexture, type Fitting, keepsTransforms, transformKey } from "./fitting.ts";

/** The primitives that each material is on, with their meshes. */
export type Wearers = ReadonlyMap<Material | undefined, readonly { mesh: Mesh; primitive: Primitive }[]>;

/** How one of the written UV sets is made. */
type Recipe = Pick<Texture, "uvSet" | "transform">;

/** When sets run short, these are served first. */
const MAIN_SLOTS: readonly TextureSlot[] = ["baseColor", "opacity", "emissive", "normal"];

/** Gives each texture a UV set that its primitives have and the target stores, with its transform baked in if need be. */
export async function fitUvSets(materials: readonly Material[], wearers: Wearers, fitting: Fitting): Promise<void> {
  const { format, holds: { uvSets: limit = 0 }, report } = fitting;
  const [lacking, losing, baked] = [new Set<Mesh>(), new Set<Mesh>(), new Set<Material>()];
  const baker = new Baker();
  for (const material of [...materials, undefined]) {
    const worn = wearers.get(material) ?? [];
    const most = worn.reduce((count, { primitive }) => Math.max(count, countUvSets(primitive)), 0);
    for (const [, texture] of material && worn.length ? texturesOf(material) : []) {
      for (const { mesh, primitive } of worn) if (!primitive.attributes[`uv${texture.uvSet}`]) lacking.add(mesh);
      if (texture.uvSet >= most) texture.uvSet = 0;
    }
    const plan = material ? await planSets(material, most, fitting) : new Map<number, Recipe>();
    if (plan.values().some(({ transform }) => transform)) baked.add(material!);
    const needed = worn.length && plan.keys().reduce((count, set) => Math.max(count, set + 1), 0);
    for (const { mesh, primitive } of worn) {
      const count = countUvSets(primitive);
      const length = Math.max(needed, Math.min(count, limit));
      const recipes = Array.from({ length }, (_, set): Recipe => plan.get(set) ?? { uvSet: set });
      if (length === count && recipes.every(({ uvSet, transform }, set) => uvSet === set && !transform)) continue;
      if (new Set(recipes.map(({ uvSet }) => uvSet).filter((set) => set < count)).size < count) losing.add(mesh);
      baker.rebuild(primitive, recipes);
    }
  }
  const meshes = (set: Set<Mesh>): string => countedNames(set, "mesh", "meshes");
  if (lacking.size) {
    report.warn(
      "missing-uv",
      `a texture's UV set is absent from ${
        meshes(lacking)
      }; used the first set, or zeros, so the picture may be misplaced or show one colour`,
    );
  }
  if (losing.size) {
    const room = limit ? `${counted(limit, "UV set")}; dropped the rest` : "no UVs; dropped them";
    report.warn("lost-uv", `${format} has ${room} from ${meshes(losing)}, where no texture that remains used them`);
  }
  if (baked.size) {
    const names = countedNames(baked, "material");
    report.note("baked-uv", `${format} has no texture transforms; baked those of ${names} into the UVs`);
  }
}

function countUvSets({ attributes }: Primitive): number {
  let count = 0;
  while (attributes[`uv${count}`]) count++;
  return count;
}

/** Points a material's textures at the sets they will use, and returns those by number. `present` sets exist now. */
async function planSets(material: Material, present: number, fitting: Fitting): Promise<Map<number, Recipe>> {
  const { format, holds: { uvSets: limit = 0 } } = fitting;
  const textureTransforms = keepsTransforms(fitting, material);
  const rank = (slot: TextureSlot): number => MAIN_SLOTS.includes(slot) ? MAIN_SLOTS.indexOf(slot) : MAIN_SLOTS.length;
  const groups = [
    ...Map.groupBy(
      texturesOf(material).sort(([a], [b]) => rank(a) - rank(b)),
      ([, texture]) => `${texture.uvSet} ${textureTransforms ? "" : transformKey(texture)}`,
    ).values(),
  ];
  for (const [slot] of groups.splice(limit).flat()) {
    await dropTexture(fitting, material, slot, `${format} has too few UV sets to place every texture`);
  }
  const plan = new Map<number, Recipe>();
  const place = (group: [TextureSlot, Texture][], set: number): void => {
    const [[, first]] = group;
    const bakes = !textureTransforms && transformKey(first) !== "";
    plan.set(set, { uvSet: first.uvSet, transform: bakes ? first.transform : undefined });
    for (const [, texture] of group) {
      texture.uvSet = set;
      if (!textureTransforms) delete texture.transform;
    }
  };
  // A set keeps its number where it can. The others go after the existing sets, or else replace unused ones.
  const displaced = groups.filter((group) => {
    const [[, { uvSet }]] = group;
    if (uvSet >= limit || plan.has(uvSet)) return true;
    place(group, uvSet);
  });
  for (const group of displaced) {
    let set = present;
    while (plan.has(set)) set++;
    if (set >= limit) { for (set = limit - 1; plan.has(set);) set--; }
    place(group, set);
  }
  return plan;
}

/** Rebuilds UV sets, so that primitives which shared one still do. */
class Baker {
  readonly #baked = new Map<Attribute, Map<string, Attribute>>();
  readonly #zeros = new Map<number, Attribute>();

  rebuild(primitive: Primitive, recipes: readonly Recipe[]): void {
    const { attributes } = primitive;
    const rebuilt = <Streams extends MorphTarget>(streams: Streams, isDelta: boolean): Streams => {
      const result: MorphTarget = Object.fromEntries(streamsOf(streams).filter(([name]) => !name.startsWith("uv")));
      recipes.forEach(({ uvSet, transform }, set) => {
        const source = streams[attributes[`uv${uvSet}`] ? `uv${uvSet}` as const : "uv0"] ??
          (isDelta ? undefined : this.#zerosFor(vertexCount(primitive)));
        if (!source) return;
        result[`uv${set}`] = !transform
          ? source
          : this.#bake(source, isDelta ? { ...transform, offset: [0, 0] } : transform);
      });
      return result as Streams;
    };
    primitive.attributes = rebuilt(attributes, false);
    primitive.targets = primitive.targets.map((target) => rebuilt(target, true));
  }

  #zerosFor(vertices: number): Attribute {
    return remembered(this.#zeros, vertices, () => ({ array: new Float32Array(vertices * 2), size: 2 }));
  }

  #bake(uvs: Attribute, transform: TextureTransform): Attribute {
    const known = remembered(this.#baked, uvs, () => new Map<string, Attribute>());
    return remembered(known, transformKey({ transform }), () => transformUvs(uvs, transform));
  }
}
