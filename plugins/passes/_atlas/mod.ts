import { admitImages, blankPixels } from "../../../core/image/internal.ts";
import { encodeImage, type ImageSize, type Pixels } from "../../../core/image/mod.ts";
import { countedNames } from "../../../core/internal.ts";
import {
  checkLimit,
  counted,
  createTexture,
  type Image,
  imagesOf,
  type Material,
  materialsOf,
  type PassContext,
  type Primitive,
  primitivesOf,
  remembered,
  type Sampler,
  type Scene,
  texturesOf,
  vertexCount,
} from "../../../core/mod.ts";
import { Fingerprints } from "../../edits/fingerprints.ts";
import { holdsHeights } from "../../edits/height_maps.ts";
import { pixelsOrCause } from "../../edits/images.ts";
import { matchNames } from "../../edits/name_match.ts";
import { allItemsOf } from "../../edits/native_pointers.ts";
import { readyPrimitives } from "../../edits/pools.ts";
import { trimmed } from "../../edits/primitives.ts";
import { usesByImage } from "../../edits/texture_uses.ts";
import { type Candidate, candidatesOf } from "./candidates.ts";
import { type Cell, paint, TERMS, valuesOfTerm } from "./layers.ts";
import { packPages, type Page } from "./packing.ts";

type Context = PassContext<{ match?: string; maxSize: number; padding: number }>;

/** A cell with its padding. Materials that look the same share one. */
interface Box extends ImageSize {
  readonly members: readonly Candidate[];
}

/** Glows above 1 share an atlas within this many doublings. */
const GLOW_OCTAVES = 3;

export async function makeAtlases(scene: Scene, context: Context): Promise<void> {
  const { match, maxSize, padding } = context.options;
  readyPrimitives(scene, context);
  // Cells lie on a grid, so that the pixels of smaller mipmaps do not straddle them.
  const padded = (side: number): number => (Math.ceil(side / padding) + 2) * padding;
  const materials = matchNames(materialsOf(scene), match, "material", context);
  const verdicts = candidatesOf(scene, materials, (Math.floor(maxSize / padding) - 2) * padding);
  const prints = new Fingerprints(allItemsOf(scene));
  const groups = (): Candidate[][] => {
    const candidates = verdicts.values().filter((verdict) => typeof verdict !== "string");
    return [...Map.groupBy(candidates, ({ material }) => kindOf(material, prints)).values()].flatMap(byGlow);
  };
  const pictures = await decodeAll(groups().filter(({ length }) => length > 1).flat(), verdicts, context);
  const [merged, made]: Material[][] = [[], []];
  for (const group of groups()) {
    const alike = Map.groupBy(group, ({ material }) => lookOf(material, prints));
    const boxes = Array.from(alike.values(), (members): Box => {
      const { width = 0, height = 0 } = members[0].size ?? {};
      return { members, width: padded(width), height: padded(height) };
    });
    for (const page of packPages(boxes, maxSize, group.some(needsEvenUvs))) {
      const members = page.places.flatMap(({ box }) => box.members.map(({ material }) => material));
      if (page.places.length > 1) {
        made.push(await fillPage(page, `atlas${made.length ? made.length + 1 : ""}`, pictures, scene, context));
        merged.push(...members);
      } else if (verdicts.size > 1) {
        const why = members.length > 1
          ? "they look the same, so dedupe can merge them"
          : "no other is drawn in the same way and fits beside them";
        for (const material of members) verdicts.set(material, why);
      }
    }
  }
  replaceInLists(scene, new Set(merged), made);
  if (made.length) {
    context.note(
      "atlased",
      `packed ${countedNames(merged, "material")} into ${counted(made.length, "atlas", "atlases")}`,
    );
  }
  for (const [why, left] of Map.groupBy(verdicts.keys(), (material) => verdicts.get(material))) {
    if (typeof why === "string") context.note("not-atlased", `left ${countedNames(left, "material")} out: ${why}`);
  }
}

/** Equal for materials that one material can stand for. */
function kindOf(material: Material, prints: Fingerprints): string {
  const { metalRough, alphaMode, alphaCutoff, textures } = material;
  return prints.ofItem(material, {
    name: undefined,
    baseColor: undefined,
    emissive: undefined,
    metalRough: Boolean(metalRough),
    alphaCutoff: alphaMode === "mask" ? alphaCutoff : undefined,
    native: lastingNativeOf(material),
    // A normal map needs tangents, which a flat colour's UVs cannot give, and engines may read a specular map's alpha.
    textures: [Boolean(textures.normal), Boolean(textures.specular), isPixelated(material)],
  });
}

/** Without tangents, three.js weakens a normal map along the axis on which UVs run slower. */
function needsEvenUvs({ material, wearers }: Candidate): boolean {
  return material.textures.normal !== undefined && wearers.keys().some(({ attributes }) => !attributes.tangent);
}

/** Parts lamps from faint glows, which would fall between the 256 levels of a picture that spans both. */
function byGlow(group: Candidate[]): Candidate[][] {
  const glowOf = ({ material }: Candidate): number => Math.max(...material.emissive);
  const classOf = (member: Candidate): number => Math.floor(Math.log2(Math.max(1, glowOf(member))) / GLOW_OCTAVES);
  // Black is exact in any picture.
  const faintest = group.filter(glowOf).reduce((least, member) => Math.min(least, classOf(member)), Infinity);
  return [...Map.groupBy(group, (member) => Math.max(faintest, classOf(member))).values()];
}

/** The glTF writer restores even the extensions that only repeat a material. */
function lastingNativeOf({ native }: Material): Material["native"] {
  const lasting = native?.filter(({ redundant, format }) => !redundant || format === "gltf");
  return lasting?.length ? lasting : undefined;
}

function lookOf(material: Material, prints: Fingerprints): string {
  return prints.of(TERMS.map((term) => {
    const { image, channel, strength, sampler } = material.textures[term.slot] ?? {};
    return [term.factorOf?.(material), image, channel, strength, sampler];
  }));
}

function isPixelated(material: Material): boolean {
  return texturesOf(material).some(([, { sampler }]) => sampler.magFilter === "nearest");
}

/** Materials with a picture that does not decode, or is not what its slot says, get that as their verdict. */
async function decodeAll(
  candidates: readonly Candidate[],
  verdicts: Map<Material, Candidate | string>,
  { limits }: Context,
): Promise<Map<Image, Pixels>> {
  const imagesIn = ({ material }: Candidate): Image[] => texturesOf(material).map(([, { image }]) => image);
  admitImages(candidates.flatMap(imagesIn).map(({ bytes }) => bytes!), limits);
  const pictures = new Map<Image, Pixels>();
  for (const candidate of candidates) {
    for (const image of imagesIn(candidate)) {
      const pixels = pictures.get(image) ?? await pixelsOrCause(image, limits);
      if (typeof pixels === "string") verdicts.set(candidate.material, `a picture cannot be read (${pixels})`);
      else pictures.set(image, pixels);
    }
    const { normal } = candidate.material.textures, bumps = normal && pictures.get(normal.image);
    if (bumps && (normal.channel || holdsHeights(bumps))) {
      verdicts.set(candidate.material, "an atlas has no place for the heights in their normal slot");
    }
  }
  return pictures;
}

/** Paints a page, and dresses its primitives in the one material that it returns. */
async function fillPage(
  page: Page<Box>,
  name: string,
  pictures: Map<Image, Pixels>,
  scene: Scene,
  context: Context,
): Promise<Material> {
  const { options: { padding }, limits } = context;
  const cells = page.places.map(({ box, left, top }) => {
    const { material, size: { width = 0, height = 0 } = {} } = box.members[0];
    return {
      box,
      material,
      room: { ...box, left, top },
      cell: { left: left + padding, top: top + padding, width, height },
    };
  });
  const [{ material: first }] = cells;
  const shared: Material = { ...first, name, textures: {}, native: lastingNativeOf(first) };
  const layers = new Map<string, { image: Image; pixels: Pixels }>();
  for (const term of TERMS) {
    // The largest factor stays a factor, since a picture holds nothing above 1.
    const factors = cells.map(({ material }) => term.factorOf?.(material) ?? []);
    const factor = factors.reduce((most, own) => most.map((value, k) => Math.max(value, own[k])));
    if (factor.length) term.setFactor!(shared, [...factor]);
    if (cells.every(({ material }, at) => !material.textures[term.slot] && `${factors[at]}` === `${factor}`)) continue;
    const { image, pixels } = remembered(layers, term.picture, () => {
      checkLimit(limits, "pixels", page.width * page.height, "pixels in an atlas");
      const pixels = blankPixels(page);
      pixels.data.fill(255);
      return { image: { name: `${name}_${term.picture}` }, pixels };
    });
    for (const { material, cell, room } of cells) {
      const texture = material.textures[term.slot];
      const values = valuesOfTerm(term, material, texture && pictures.get(texture.image), cell, factor);
      paint(pixels, cell, room, term, values, texture?.sampler);
    }
    const sampler: Sampler = { wrapU: "repeat", wrapV: "repeat", ...isPixelated(first) && { magFilter: "nearest" } };
    shared.textures[term.slot] = createTexture({ image, sampler, channel: term.channel });
  }
  for (const { image, pixels } of layers.values()) image.bytes = await encodeImage(pixels, "image/png");

  const pools = Map.groupBy(primitivesOf(scene), ({ attributes }) => attributes.position);
  const mixed = new Set(
    [...pools.values()].filter((pool) => pool.some(({ material }) => material !== pool[0].material)).flat(),
  );
  for (const { box, cell } of cells) {
    for (const [primitive, uvs] of box.members.flatMap(({ wearers }) => [...wearers])) {
      moveInto(primitive, uvs, cell, page);
      // Or else each would hold UVs for the vertices of all.
      if (mixed.has(primitive)) Object.assign(primitive, trimmed(primitive));
      primitive.material = shared;
    }
  }
  return shared;
}

/** Without `uvs`, every vertex reads the middle of a flat colour. */
function moveInto(primitive: Primitive, uvs: ArrayLike<number> | undefined, cell: Cell, page: ImageSize): void {
  const array = new Float32Array(vertexCount(primitive) * 2);
  for (let at = 0; at < array.length; at += 2) {
    array[at] = (cell.left + (uvs?.[at] ?? 0) * cell.width) / page.width;
    array[at + 1] = (cell.top + (uvs?.[at + 1] ?? 0) * cell.height) / page.height;
  }
  primitive.attributes = { ...primitive.attributes, uv0: { array, size: 2 } };
}

/** Takes out the merged materials, and the images that only they used. */
function replaceInLists(scene: Scene, merged: ReadonlySet<Material>, made: readonly Material[]): void {
  scene.materials = [...scene.materials.filter((material) => !merged.has(material)), ...made];
  const [before, now] = [[...merged].flatMap(texturesOf).map(([, { image }]) => image), usesByImage(scene)];
  const spent = new Set(before.filter((image) => !now.has(image)));
  scene.images = imagesOf(scene).filter((image) => !spent.has(image));
}
