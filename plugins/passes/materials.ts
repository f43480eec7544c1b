import * as v from "valibot";
import { imageTypeOf } from "../../core/image/sniff.ts";
import { countedNames, linearColor } from "../../core/internal.ts";
import {
  createMaterial,
  createTexture,
  definePass,
  type Image,
  type Material,
  materialsOf,
  MeshkilnError,
  type Pass,
  type PassContext,
  type PassFiles,
  primitivesOf,
  quote,
  type Scene,
  type TextureSlot,
  texturesOf,
  type Wrap,
} from "../../core/mod.ts";
import { listCauses, pixelsOrCause, withoutExtension } from "../edits/images.ts";
import { glob, matchNames } from "../edits/name_match.ts";
import { usesByImage } from "../edits/texture_uses.ts";
import { roughnessOf } from "../edits/highlights.ts";
import { between, flag } from "../schemas.ts";

/** The options of {@link materials}. What is absent stays as it is. */
export interface MaterialsOptions {
  /** A glob on the names of the materials to change. All when absent. Surfaces without one go by "default". */
  match?: string;
  /** How opacity is used. It ends any adding or multiplying. */
  alpha?: "opaque" | "mask" | "blend";
  /** The least opacity that a mask draws. Without `alpha`, it makes a mask. */
  cutoff?: number;
  /** What every texture does outside its picture. */
  wrap?: Wrap;
  /** Whether back faces are drawn. */
  doubleSided?: boolean;
  /** Whether lights have no effect. */
  unlit?: boolean;
  /** The base colour: `#rgb`, `#rrggbb` or `#rrggbbaa` in sRGB, or three or four linear numbers. */
  color?: string | number[];
  /** From 0 to 1. Without `alpha`, less than 1 makes an opaque material blend. */
  opacity?: number;
  /** From 0 to 1. Metal-rough terms take the place of Phong ones. */
  metallic?: number;
  /** From 0 to 1. Metal-rough terms take the place of Phong ones. */
  roughness?: number;
  /** Turns the normal map's green upside down, for a map whose bumps look like dents from above. */
  flipGreen?: boolean;
  /** An image file to put in `slot`, by its path from the working folder, or in a build the config's. */
  picture?: string;
  /** The slot for `picture`; "baseColor" by default. */
  slot?: Exclude<TextureSlot, `${string}:${string}`>;
}

const SLOTS = [
  "baseColor",
  "normal",
  "emissive",
  "occlusion",
  "metallic",
  "roughness",
  "ambient",
  "specular",
  "shininess",
  "opacity",
  "height",
  "reflection",
  "refraction",
] as const;

const described = <Schema extends v.GenericSchema>(schema: Schema, description: string) =>
  v.optional(v.pipe(schema, v.description(description)));

const COLOR_RULE = "expected #rgb, #rrggbb, #rrggbbaa, or three or four numbers from 0 to 1";
const color = v.union([
  v.pipe(v.string(), v.regex(/^#([\da-f]{3}|[\da-f]{6}|[\da-f]{8})$/i, COLOR_RULE)),
  v.pipe(
    v.array(v.number()),
    v.check((parts) => [3, 4].includes(parts.length) && parts.every((part) => part >= 0 && part <= 1), COLOR_RULE),
  ),
], COLOR_RULE);

/** States what a file never stored, such as tiling and cut-outs, or changes what it did. */
export const materials: Pass<MaterialsOptions> = definePass({
  name: "materials",
  description: "Set the alpha, tiling, colour, terms or pictures of materials by name.",
  options: v.pipe(
    v.object({
      match: glob("The materials to change; all by default."),
      alpha: described(v.picklist(["opaque", "mask", "blend"]), "How opacity is used."),
      cutoff: v.optional(between(0, 1, "The least opacity that a mask draws. Alone, it makes a mask.")),
      wrap: described(v.picklist(["repeat", "clamp", "mirror"]), "What every texture does outside its picture."),
      doubleSided: described(v.boolean(), "Whether back faces are drawn."),
      unlit: described(v.boolean(), "Whether lights have no effect."),
      color: described(color, "The base colour, as #rrggbb in sRGB or as linear [R,G,B]. Either may add opacity."),
      opacity: v.optional(between(0, 1, "The opacity. Less than 1 makes an opaque material blend.")),
      metallic: v.optional(between(0, 1, "1 for a metal.")),
      roughness: v.optional(between(0, 1, "0 for a mirror.")),
      flipGreen: flag(false, "Turn the normal map's green upside down."),
      picture: described(v.string(), "An image file to put in the slot."),
      // As text, so that help does not list all thirteen in one column.
      slot: described(
        v.pipe(v.string(), v.picklist(SLOTS)),
        "The slot for the picture, such as normal; baseColor by default.",
      ),
    }),
    v.check(({ slot, picture }) => !slot || picture !== undefined, "slot needs picture, the file to put there"),
  ),
  async run(scene, context): Promise<void> {
    const { picture, slot = "baseColor", flipGreen } = context.options;
    const matched = matchMaterials(scene, context);
    const usedBefore = usesByImage(scene);
    if (picture !== undefined) {
      const image = await readPicture(scene, picture, context);
      for (const material of matched) putPicture(material, slot, image);
    }
    for (const material of matched) setTerms(material, context.options);
    if (flipGreen && matched.length) await flipNormalMaps(matched, context);
    const used = usesByImage(scene);
    scene.images = scene.images.filter((image) => used.has(image) || !usedBefore.has(image));
  },
});

/** Primitives without a material are given the default one if that matches, so that it can change. */
function matchMaterials(scene: Scene, context: PassContext<MaterialsOptions>): Material[] {
  const bare = primitivesOf(scene).filter(({ material }) => !material);
  const fallback = { ...scene.defaultMaterial ?? createMaterial(), name: "default" };
  fallback.textures = Object.fromEntries(texturesOf(fallback).map(([slot, texture]) => [slot, { ...texture }]));
  const all = [...materialsOf(scene), ...bare.length ? [fallback] : []];
  const matched = matchNames(all, context.options.match, "material", context);
  if (matched.includes(fallback)) { for (const primitive of bare) primitive.material = fallback; }
  return matched;
}

async function readPicture(scene: Scene, path: string, files: PassFiles): Promise<Image> {
  const bytes = await files.readFile(path);
  if (!imageTypeOf(bytes)) throw new MeshkilnError("bad-option", `the picture ${quote(path)} is not an image`);
  const name = path.replace(/^.*[\\/]/s, "");
  return [...usesByImage(scene).keys()].find((image) => image.bytes === bytes) ??
    { name: withoutExtension(name), path: name, bytes };
}

/** A texture that is there keeps its place on the surface. A factor of 0, which would hide the picture, becomes 1. */
function putPicture(material: Material, slot: TextureSlot, image: Image): void {
  const { textures, emissive } = material;
  const texture = textures[slot] ??= createTexture({ image, ...placeOfBaseColor(material) });
  texture.image = image;
  delete texture.channel;
  delete texture.native;
  if (slot === "emissive" && !emissive.some(Boolean)) material.emissive = [1, 1, 1];
  if (slot === "opacity" && material.alphaMode === "opaque") material.alphaMode = "blend";
  if (slot === "metallic" || slot === "roughness") setTerms(material, { [slot]: 1 });
}

function placeOfBaseColor({ textures: { baseColor } }: Material): object {
  if (!baseColor) return {};
  const { uvSet, sampler, transform } = baseColor;
  return { uvSet, sampler, ...transform && { transform } };
}

function setTerms(material: Material, options: MaterialsOptions): void {
  const { alpha, cutoff, wrap, doubleSided, unlit, color, metallic, roughness } = options;
  const [red, green, blue, stated] = color === undefined ? material.baseColor.slice(0, 3) : linearFrom(color);
  const opacity: number | undefined = options.opacity ?? stated;
  material.baseColor = [red, green, blue, opacity ?? material.baseColor[3]];
  if (opacity < 1 && material.alphaMode === "opaque") material.alphaMode = "blend";
  if (alpha || cutoff !== undefined) {
    material.alphaMode = alpha ?? "mask";
    delete material.blending;
  }
  material.alphaCutoff = cutoff ?? material.alphaCutoff;
  material.doubleSided = doubleSided ?? material.doubleSided;
  material.unlit = unlit ?? material.unlit;
  for (const [, texture] of wrap ? texturesOf(material) : []) {
    texture.sampler = { ...texture.sampler, wrapU: wrap!, wrapV: wrap! };
  }
  if ((metallic ?? roughness) === undefined) return;
  const { phong, metalRough = { metallic: 0, roughness: phong ? roughnessOf(phong) : 1 } } = material;
  material.metalRough = { metallic: metallic ?? metalRough.metallic, roughness: roughness ?? metalRough.roughness };
  // A writer of Phong terms would prefer the old ones to these.
  delete material.phong;
}

function linearFrom(color: string | readonly number[]): readonly number[] {
  if (typeof color !== "string") return color;
  const digits = color.length === 4 ? color.replace(/\w/g, "$&$&") : color;
  const parts = digits.match(/\w\w/g)!.map((pair) => parseInt(pair, 16) / 255);
  return [...linearColor(parts), ...parts.slice(3)];
}

/** Gives the materials flipped copies, since others may use the same pictures. */
async function flipNormalMaps(matched: Material[], context: PassContext<MaterialsOptions>): Promise<void> {
  const maps = matched.flatMap(({ textures }) => textures.normal ?? []);
  if (maps.length === 0) {
    context.warn("no-match", `flipGreen found no normal map on ${countedNames(matched, "material")}`);
  }
  const unreadable = new Map<Image, string>();
  for (const [source, textures] of Map.groupBy(maps, ({ image }) => image)) {
    const pixels = await pixelsOrCause(source, context.limits);
    if (typeof pixels === "string") {
      unreadable.set(source, pixels);
      continue;
    }
    const data = pixels.data.slice();
    for (let at = 1; at < data.length; at += 4) data[at] = 255 - data[at];
    const image: Image = {
      name: source.name,
      bytes: await (await import("../../core/image/mod.ts")).encodeImage({ ...pixels, data }, "image/png"),
      ...source.path && { path: `${withoutExtension(source.path)}_flipped.png` },
    };
    for (const texture of textures) Object.assign(texture, { image, native: undefined });
  }
  if (unreadable.size) context.warn("unreadable-image", `could not flip the green of ${listCauses(unreadable)}`);
}
