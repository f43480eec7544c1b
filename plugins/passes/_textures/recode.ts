// All the work on one image. It touches no scene, so any thread can do it.
import {
  BASIS_MAX_PIXELS,
  decodeQuickly,
  holdsNormals,
  holdsSeveralPictures,
  isGrey,
  makeOpaque,
  meanColorOf,
  type Reading,
  solidPixels,
  WEBP_MAX_SIDE,
  wordsOf,
} from "../../../core/image/internal.ts";
import {
  decodeImage,
  encodeImage,
  hasAlpha,
  type ImageSize,
  imageSizeOf,
  imageTypeOf,
  type Pixels,
  resizeImage,
} from "../../../core/image/mod.ts";
import { release } from "../../../core/internal.ts";
import { type Limits, MeshkilnError } from "../../../core/mod.ts";
import { holdsHeights } from "../../edits/height_maps.ts";
import { sameSize, sizeUnder } from "../../edits/images.ts";
import { FORMAT_NAMES, isPacked, type Outcome, type Recipe, type Task } from "./recipe.ts";
import { search } from "./search.ts";
import { allowedSize, inWords, settingsFor } from "./settings.ts";
import { isBlank } from "./tiles.ts";

/** Where a worker finds `recodeTask`. */
export const RECODE_MODULE: string = import.meta.url;

const ALPHA = 3;
/** What is left of a picture of one colour where it cannot become a factor. Every codec takes this size. */
const SOLID_SIZE = { width: 8, height: 8 };

export function sizeFor(size: ImageSize, { maxSize, powerOfTwo }: Pick<Recipe, "maxSize" | "powerOfTwo">): ImageSize {
  return sizeUnder(size, { maxSize, toPowerOfTwo: powerOfTwo ? Math.round : undefined });
}

/** The outcome of one of `tasks`, or in words why its image cannot be read. */
export async function recodeTask(
  { tasks, limits }: { tasks: readonly Task[]; limits: Limits },
  index: number,
): Promise<Outcome | string> {
  const { bytes, recipe } = tasks[index];
  try {
    if (holdsSeveralPictures(bytes)) return { refusal: "it is a cube map, an array or a volume" };
    return await (isPacked(recipe.format) ? pack : toPngOrJpeg)(bytes, recipe, limits);
  } catch (error) {
    if (error instanceof MeshkilnError) return error.message;
    throw error;
  }
}

async function toPngOrJpeg(bytes: Uint8Array, asked: Recipe, limits: Limits): Promise<Outcome> {
  const pixels = await decodeImage(bytes, limits);
  const recipe = withTrueRelief(asked, pixels);
  const keptAlpha = recipe.format === "jpeg" && recipe.reading.channels.includes(ALPHA) && hasAlpha(pixels);
  const type = recipe.format === "jpeg" && !keptAlpha ? "image/jpeg" : "image/png";
  const size = sizeFor(pixels, recipe);
  const isAsAsked = sameSize(size, pixels) && type === imageTypeOf(bytes)?.mediaType;
  if (keptAlpha && isAsAsked) return { keptAlpha };
  const encoded = await encodeImage(resizeImage(pixels, size, recipe.sampling), type, { quality: recipe.quality });
  return { bytes: isAsAsked && encoded.length >= bytes.length ? undefined : encoded, keptAlpha };
}

async function pack(bytes: Uint8Array, bySlots: Recipe, limits: Limits): Promise<Outcome> {
  const stored = imageSizeOf(bytes);
  const refusal = stored && refusalOf(allowedSize(sizeFor(stored, bySlots), bySlots), bySlots);
  if (refusal) return { refusal };

  const source = await decodeQuickly(bytes, limits);
  const asked = withTrueRelief(bySlots, source);
  clearUnread(source, asked.reading);
  const solid = isBlank(source) ? meanColorOf(source) : undefined;
  const shrinks = solid && asked.shrinksSolid && source.width * source.height > SOLID_SIZE.width * SOLID_SIZE.height;
  const wanted = sizeFor(shrinks ? SOLID_SIZE : source, asked);
  const isOpaque = !asked.reading.channels.includes(ALPHA) || !hasAlpha(source);
  const keptAlpha = asked.codec === "etc1" && !isOpaque;
  const channels = asked.reading.channels.filter((channel) => channel !== ALPHA || !isOpaque);
  const recipe: Recipe = {
    ...asked,
    codec: keptAlpha ? "plain" : asked.codec,
    reading: { ...asked.reading, channels },
  };
  const size = allowedSize(wanted, recipe);
  const pixels = solid ? solidPixels(size, solid) : resizeImage(source, size, recipe.sampling);
  const isMixed = asked.reading.normal || (channels.some((channel) => channel !== ALPHA) && !isGrey(pixels));
  const budget = recipe.keepSmaller && sameSize(sizeFor(source, recipe), source) ? bytes.length : Infinity;
  const best = await search(pixels, settingsFor(recipe, size, isMixed), recipe, budget);
  release(source.data, pixels.data);
  if (!best) return { solid };
  return {
    bytes: best.bytes,
    setting: inWords(best.setting),
    error: best.error,
    missesFloor: recipe.quality === undefined && !best.passes,
    reshaped: !shrinks && !sameSize(size, wanted),
    keptAlpha,
    solid,
  };
}

function withTrueRelief(recipe: Recipe, pixels: Pixels): Recipe {
  if (!recipe.isRelief) return recipe;
  const normal = recipe.reading.normal ? !holdsHeights(pixels) : holdsNormals(pixels);
  return {
    ...recipe,
    reading: { ...recipe.reading, normal, channels: normal ? [] : [0, 1, 2] },
    sampling: { ...recipe.sampling, content: normal ? "normal" : "data" },
  };
}

function refusalOf({ width, height }: ImageSize, { format, codec }: Recipe): string | undefined {
  const lead = `it would be ${width} x ${height}, and the ${FORMAT_NAMES[format]} encoder takes`;
  if (format === "webp") {
    return Math.max(width, height) > WEBP_MAX_SIDE ? `${lead} sides up to ${WEBP_MAX_SIDE}; set maxSize` : undefined;
  }
  const isTooLarge = codec !== "plain" && width * height > BASIS_MAX_PIXELS;
  return isTooLarge ? `${lead} up to 12 megapixels; set maxSize=2048` : undefined;
}

/** What nothing reads costs bytes and accuracy. A lone channel becomes a grey, which every codec keeps best. */
function clearUnread(pixels: Pixels, { color, normal, channels }: Reading): void {
  if (!channels.includes(ALPHA)) makeOpaque(pixels);
  const read = channels.filter((channel) => channel !== ALPHA);
  if (color || normal || read.length > 1) return;
  const words = wordsOf(pixels), [lone = ALPHA] = read;
  for (let at = 0; at < words.length; at++) {
    words[at] = words[at] & 0xff000000 | (lone === ALPHA ? 255 : words[at] >>> 8 * lone & 255) * 0x10101;
  }
}
