// The settings that each format tries, from the smallest result to the best.
import type { ImageSize } from "../../../core/image/mod.ts";
import type { Recipe, Setting } from "./recipe.ts";

const LOSSY_QUALITIES = [40, 50, 60, 70, 75, 80, 85, 90, 94, 97, 100];
const ETC1S_LEVELS = [64, 128, 192, 255];
const UASTC_LAMBDAS = [4, 2, 1, 0.5, 0];
const MIN_PVRTC_SIDE = 8;
const LARGE_MAP_PIXELS = 2048 ** 2;

/** `isMixed` tells that the colour channels hold numbers of their own, which ETC1S and WebP's chroma would blur together. */
export function settingsFor(recipe: Recipe, size: ImageSize, isMixed: boolean): Setting[] {
  const { format, codec, quality } = recipe;
  const all = format === "webp"
    ? webpSettings(recipe, size, isMixed)
    : format === "ktx2"
    ? ktx2Settings(quality, isMixed && !codec)
    : pvrSettings(recipe, size);
  const allowed = all.filter((setting) => !codec || setting.codec === codec);
  return quality === undefined ? allowed : allowed.slice(0, 1);
}

function webpSettings({ quality, codec, reading }: Recipe, size: ImageSize, isMixed: boolean): Setting[] {
  if (codec === "lossless") return [{ codec }];
  // The slow search serves the eye. It keeps normals and numbers hardly closer, and on a large map it is most of the wait.
  const quick = !reading.color && size.width * size.height >= LARGE_MAP_PIXELS;
  if (quality !== undefined) return [{ codec: "lossy", quality, quick }];
  return [
    ...LOSSY_QUALITIES.map((quality): Setting => ({ codec: "lossy", quality, sharp: isMixed || quality > 85 })),
    ...[3, 2, 1, 0].map((droppedBits): Setting => ({ codec: "lossless", droppedBits })),
  ];
}

function ktx2Settings(quality: number | undefined, skipsEtc1s: boolean): Setting[] {
  const levels = quality === undefined ? ETC1S_LEVELS : [Math.round(quality * 255 / 100)];
  const lambdas = quality === undefined ? UASTC_LAMBDAS : [(100 - quality) / 20];
  return [
    ...(skipsEtc1s ? [] : levels).map((level): Setting => ({ codec: "etc1s", level })),
    ...lambdas.map((lambda): Setting => ({ codec: "uastc", lambda })),
  ];
}

/** Unasked, only what every engine for POD loads. */
function pvrSettings({ codec, quality = 25 }: Recipe, size: ImageSize): Setting[] {
  const fitsPvrtc = size.width === size.height && size.width >= MIN_PVRTC_SIDE && Math.log2(size.width) % 1 === 0;
  const codecs = codec ? [codec] : fitsPvrtc ? ["pvrtc", "plain"] : ["plain"];
  return codecs.map((codec) => ({ codec, effort: Math.min(3, Math.floor(quality / 25)) }) as Setting);
}

/** The nearest size, within `maxSize` where possible, that the format and codec allow. */
export function allowedSize({ width, height }: ImageSize, { format, codec, maxSize = Infinity }: Recipe): ImageSize {
  if (codec === "pvrtc") {
    const exponent = Math.min(Math.ceil(Math.log2(Math.max(width, height))), Math.floor(Math.log2(maxSize)));
    const side = Math.max(MIN_PVRTC_SIDE, 2 ** exponent);
    return { width: side, height: side };
  }
  // glTF and WebGL demand whole blocks.
  const whole = (side: number): number => 4 * Math.max(1, Math.min(Math.ceil(side / 4), Math.floor(maxSize / 4)));
  return format === "ktx2" ? { width: whole(width), height: whole(height) } : { width, height };
}

export function inWords(setting: Setting): string {
  if (setting.codec === "lossy") return `quality ${setting.quality}`;
  if (setting.codec === "lossless") return setting.droppedBits ? "near-lossless" : "lossless";
  if (setting.codec === "etc1s") return `ETC1S at quality ${Math.round(setting.level * 100 / 255)}`;
  if (setting.codec === "uastc") return `UASTC at quality ${Math.round(100 - setting.lambda * 20)}`;
  return setting.codec === "plain" ? "plain pixels" : setting.codec.toUpperCase();
}
