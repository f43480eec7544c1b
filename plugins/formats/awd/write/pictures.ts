// Maps as Away3D reads them: normals with green down and at full strength, and opacity in red.
import { greyOf, hasAlpha, holdsNormals, type Pixels } from "../../../../core/image/pixels.ts";
import { countedNames } from "../../../../core/internal.ts";
import {
  type Image,
  imagesOf,
  type Material,
  materialsOf,
  quote,
  remembered,
  type Scene,
  type Texture,
  texturesOf,
  type WriteContext,
} from "../../../../core/mod.ts";
import { normalsFromHeights } from "../../../edits/height_maps.ts";
import { pixelsOrCause, repaintTextures } from "../../../edits/images.ts";
import { putExtra } from "../../_shared/extras.ts";
import { spendOnVersions } from "../../_shared/picture_versions.ts";
import { storedNormals } from "../shared/bookkeeping.ts";
import { GREEN_ATTRIBUTE, hasDirection, turnGreen } from "../shared/green.ts";
import { keepsMethod } from "./effects.ts";

/** An opacity map that has alpha means that alpha, which the base colour may show already. */
export async function storeMasks(scene: Scene, { limits }: WriteContext<unknown>): Promise<void> {
  const masks: Texture[] = [];
  const showsAlpha = new Map<Image, Promise<boolean>>();
  const look = async (image: Image): Promise<boolean> => {
    const pixels = await pixelsOrCause(image, limits);
    return typeof pixels === "string" || hasAlpha(pixels);
  };
  for (const material of materialsOf(scene)) {
    const { opacity, baseColor } = material.textures;
    if (!opacity || keepsMethod(material, "opacity")) continue;
    if (opacity.image !== baseColor?.image) masks.push(opacity);
    else if (await remembered(showsAlpha, opacity.image, () => look(opacity.image))) delete material.textures.opacity;
  }
  await repaintTextures(scene, masks, "opacity", limits, (map) => hasAlpha(map) ? greyOf(map, 3) : undefined);
}

/** Leaves in the normal slot what the file's normal texture is to be. */
export async function storeNormalMaps(scene: Scene, context: WriteContext<unknown>): Promise<void> {
  const materials = materialsOf(scene);
  const images = imagesOf(scene);
  spendOnVersions(
    context.limits,
    materials.flatMap(({ textures }) => {
      const texture = textures.normal ?? textures.height;
      return texture ? { image: texture.image, recipe: recipeOf(texture, !textures.normal) } : [];
    }),
  );
  const made = new Map<Image, Map<string, Image | undefined>>();
  const [turned, unread] = [new Set<Image>(), new Set<Image>()];
  for (const material of materials) {
    const { textures } = material;
    if (textures.normal && textures.height) {
      context.warn(
        "lost-texture",
        `an AWD material has one map of bumps; dropped the heights of ${quote(material.name)}`,
      );
      delete textures.height;
    }
    const texture = textures.normal ?? textures.height;
    if (!texture || keepsMethod(material, "height")) continue;
    const { image } = texture;
    const versions = remembered(made, image, () => new Map());
    const key = recipeOf(texture, !textures.normal);
    if (!versions.has(key)) versions.set(key, await storedVersionOf(material, texture, images, context));
    const stored = versions.get(key);
    if (!stored) unread.add(image);
    else if (stored.bytes !== image.bytes && stored.bytes !== storedNormals.get(image)?.bytes) turned.add(image);
    if (stored) textures.normal = { ...texture, image: stored, strength: undefined };
    delete textures.height;
  }
  const used = new Set(materials.flatMap(texturesOf).map(([, { image }]) => image));
  scene.images = images.flatMap((image) => [
    ...made.has(image) && !used.has(image) ? [] : [image],
    ...made.get(image)?.values().filter((version) => version !== undefined) ?? [],
  ]);
  if (turned.size) {
    context.note(
      "normal-direction",
      `wrote ${countedNames(turned, "image")} as normal maps with green down, for Away3D`,
    );
  }
  if (unread.size) {
    const names = countedNames(unread, "image");
    context.warn(
      "unreadable-image",
      `could not make Away3D's normal maps of ${names}; bumps may be reversed or missing`,
    );
  }
}

/** Equal for uses of one picture that come to the same normal map. */
function recipeOf({ strength = 1, sampler }: Texture, isHeight: boolean): string {
  return isHeight ? [strength, sampler.wrapU, sampler.wrapV].join() : String(strength);
}

/** Undefined if the picture has to change and cannot be read. */
async function storedVersionOf(
  { textures }: Material,
  { image, strength = 1, sampler }: Texture,
  images: readonly Image[],
  { limits }: WriteContext<unknown>,
): Promise<Image | undefined> {
  const source = storedNormals.get(image);
  if (source && source.shown === image.bytes && strength === 1 && !textures.height) {
    const { bytes, path, green } = source;
    const restored = images.find((other) => other.bytes === bytes && other.name === image.name) ??
      { ...image, bytes, path };
    if (green) putExtra(restored, GREEN_ATTRIBUTE, green);
    return restored;
  }
  const decoded = await pixelsOrCause(image, limits);
  if (typeof decoded === "string") return undefined;
  // Away3D 4.1 does not load the height method. Exporters also put normal maps in that slot.
  const isHeight = textures.height !== undefined && !holdsNormals(decoded);
  const tiles = [sampler.wrapU === "repeat", sampler.wrapV === "repeat"];
  const pixels = isHeight ? normalsFromHeights(greyOf(decoded), tiles) : decoded;
  if (!isHeight && !hasDirection(pixels) && strength === 1) return image;
  const stored = { ...image, extras: structuredClone(image.extras) };
  await turnGreen(stored, strength === 1 ? pixels : steepened(pixels, strength), "down");
  putExtra(stored, GREEN_ATTRIBUTE, "down");
  return stored;
}

function steepened(pixels: Pixels, strength: number): Pixels {
  const data = pixels.data.slice();
  for (let at = 0; at < data.length; at += 4) {
    const x = (data[at] - 127.5) * strength, y = (data[at + 1] - 127.5) * strength, z = data[at + 2] - 127.5;
    const scale = 127.49 / Math.sqrt(x * x + y * y + z * z);
    data[at] = 128 + x * scale;
    data[at + 1] = 128 + y * scale;
    data[at + 2] = 128 + z * scale;
  }
  return { ...pixels, data };
}
