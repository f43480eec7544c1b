// Which materials can move into an atlas, and why the others cannot.
import { type ImageSize, imageSizeOf } from "../../../core/image/mod.ts";
import {
  type Material,
  type Primitive,
  primitivesOf,
  type Scene,
  type Texture,
  texturesOf,
  valuesOf,
} from "../../../core/mod.ts";
import { allItemsOf, isAnnotated, pointedAtBy } from "../../edits/native_pointers.ts";
import { pinsOf } from "../../edits/pins.ts";
import { transformUvs } from "../../edits/texture_uses.ts";
import { propertyTracksOf, tracksOf } from "../../edits/tracks.ts";
import { TERMS } from "./layers.ts";

export interface Candidate {
  readonly material: Material;
  /** That of its largest map. Absent when it has none. */
  readonly size?: ImageSize;
  /** Each primitive that wears it, with the UVs at which its maps are read, moved into 0..1. */
  readonly wearers: ReadonlyMap<Primitive, ArrayLike<number> | undefined>;
}

/** How many pixels UVs may stray from the picture. The padding shows there what the sampler would. */
const OVERSHOOT = 1;

/** For each material that is drawn, what the atlas needs of it, or as a clause why it must stay. */
export function candidatesOf(
  scene: Scene,
  materials: readonly Material[],
  largest: number,
): Map<Material, Candidate | string> {
  const items = allItemsOf(scene);
  const telling = [...items].map(({ native }) => ({ native: native?.filter(({ redundant }) => !redundant) }));
  const [named, { placed, frozen }] = [pointedAtBy(telling, items), pinsOf(scene)];
  const moving = new Set<object>([...tracksOf(scene), ...propertyTracksOf(scene)].map(({ target }) => target));
  const wearers = Map.groupBy(primitivesOf(scene), ({ material }) => material);

  const judge = (material: Material, primitives: Primitive[]): Candidate | string => {
    const maps = texturesOf(material), textures = maps.map(([, texture]) => texture);
    const own = [material, ...textures, ...textures.map(({ image }) => image)];
    if (own.some((item) => moving.has(item))) return "a clip moves them";
    const isBound = (primitive: Primitive): boolean =>
      frozen.has(primitive) || (primitive.native?.some(({ redundant }) => !redundant) ?? false);
    if (
      own.some((item) => placed.has(item) || named.has(item)) || textures.some(isAnnotated) || primitives.some(isBound)
    ) {
      return "a format's own data, such as variants, depends on them";
    }
    const foreign = maps.find(([slot]) => !TERMS.some((term) => term.slot === slot));
    if (foreign) return `an atlas has no place for their ${foreign[0]} map`;
    if (primitives.some(({ mode }) => mode !== "triangles")) return "points or lines wear them";
    if (
      primitives.some(({ targets }) => targets.some((target) => Object.keys(target).some((name) => /^uv/.test(name))))
    ) {
      return "morph targets move their UVs";
    }
    if (textures.length === 0) {
      return { material, wearers: new Map(primitives.map((primitive) => [primitive, undefined])) };
    }

    const sizes = textures.map(({ image: { bytes } }) => bytes && imageSizeOf(bytes));
    if (!sizes.every((size) => size !== undefined)) return "a picture is missing or cannot be read";
    const [width, height] = (["width", "height"] as const).map((side) => Math.max(...sizes.map((size) => size[side])));
    if (Math.max(width, height) > largest) {
      return "a picture fills a page by itself; raise maxSize, or shrink it with textures";
    }
    if (new Set(textures.map(mappingOf)).size > 1) return "their maps lie on different UVs";
    const { rotation = 0, scale = [1, 1] } = textures[0].transform ?? {};
    if (material.textures.normal && (rotation !== 0 || scale.some((factor) => factor <= 0))) {
      return "their normal map is turned or mirrored";
    }
    const placedUvs = new Map(
      primitives.map((primitive) => [primitive, uvsInOneTile(primitive, textures, [width, height])]),
    );
    if (placedUvs.values().some((uvs) => !uvs)) {
      return "their UVs leave the picture, and a part of an atlas cannot tile";
    }
    return { material, size: { width, height }, wearers: placedUvs };
  };
  return new Map(
    materials.filter((material) => wearers.has(material)).map((
      material,
    ) => [material, judge(material, wearers.get(material)!)]),
  );
}

function mappingOf({ uvSet, transform }: Texture): string {
  return `${uvSet} ${transform?.offset ?? [0, 0]} ${transform?.rotation ?? 0} ${transform?.scale ?? [1, 1]}`;
}

/** Undefined when the triangles need more than one copy of the picture. */
function uvsInOneTile(
  { attributes, indices }: Primitive,
  textures: Texture[],
  sides: number[],
): Float64Array | undefined {
  const [{ uvSet, transform }] = textures;
  const stored = attributes[`uv${uvSet}`] ?? attributes.uv0;
  if (!stored) return new Float64Array(attributes.position.array.length / 3 * 2);
  const uvs = Float64Array.from(valuesOf(transform ? transformUvs(stored, transform) : stored));
  for (const axis of [0, 1]) {
    let [least, most] = [Infinity, -Infinity];
    for (const vertex of indices) {
      least = Math.min(least, uvs[vertex * 2 + axis]);
      most = Math.max(most, uvs[vertex * 2 + axis]);
    }
    // A slack of a whole pixel would let a picture of few pixels tile.
    const slack = Math.min(OVERSHOOT / sides[axis], 0.01);
    const tile = least >= -slack && most <= 1 + slack ? 0 : Math.floor((least + most) / 2);
    const repeats = textures.every(({ sampler }) => (axis ? sampler.wrapV : sampler.wrapU) === "repeat");
    if (indices.length && !(least >= tile - slack && most <= tile + 1 + slack && (tile === 0 || repeats))) {
      return undefined;
    }
    for (let at = axis; at < uvs.length; at += 2) uvs[at] -= tile;
  }
  return uvs;
}
