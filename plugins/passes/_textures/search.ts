// Finds the first of a format's settings that keeps the floor.
import {
  blankPixels,
  encodeBasis,
  encodePvr,
  encodeWebp,
  errorBetween,
  type PictureError,
  type PvrSetting,
  type Sampling,
  wordsOf,
} from "../../../core/image/internal.ts";
import { decodeImage, type Pixels } from "../../../core/image/mod.ts";
import { DEFAULT_LIMITS } from "../../../core/mod.ts";
import { keepsFloor, type Recipe, type Setting } from "./recipe.ts";

export interface Trial {
  readonly setting: Setting;
  readonly bytes: Uint8Array;
  readonly error: PictureError;
}

/** A large picture is judged by this many tiles a side. Tiles lie on the grid of every codec's blocks. */
const [TILES, TILE_SIDE] = [8, 32];
/** A sample's size, scaled up, is trusted only where it is this far beyond the budget. */
const SAMPLE_DOUBT = 2;
const PALETTE_COLORS = 256;

/**
 * The last setting serves when none keeps the floor. Undefined when the result would need `budget` bytes or more. A
 * sample only tells where to start: the error returned is that of the whole picture.
 */
export async function search(
  pixels: Pixels,
  settings: readonly Setting[],
  recipe: Recipe,
  budget: number,
): Promise<Trial | undefined> {
  const passes = ({ error }: Trial): boolean => keepsFloor(error, recipe.floor);
  const sample = sampleOf(pixels);
  let [first, last] = [0, settings.length - 1];
  let foreseen = 0;
  while (first < last) {
    const middle = first + last >> 1;
    const trial = await attempt(sample, settings[middle], recipe, { ...recipe.sampling, mipmaps: false });
    if (!passes(trial)) first = middle + 1;
    else [last, foreseen] = [middle, trial.bytes.length * pixels.data.length / sample.data.length];
  }
  let best: Trial | undefined;
  for (const setting of foreseen < budget * SAMPLE_DOUBT ? settings.slice(first) : []) {
    best = await attempt(pixels, setting, recipe);
    if (passes(best) || best.bytes.length >= budget) break;
  }
  // Drawings and palettes are often smaller when exact than at any quality.
  const exact = settings.at(-1)!;
  if (exact.codec === "lossless" && best?.setting !== exact && hasFewColors(pixels)) {
    const rival = await attempt(pixels, exact, recipe);
    if (!best || !passes(best) || rival.bytes.length <= best.bytes.length) best = rival;
  }
  return best && best.bytes.length < budget ? best : undefined;
}

async function attempt(pixels: Pixels, setting: Setting, recipe: Recipe, sampling = recipe.sampling): Promise<Trial> {
  const bytes = await encode(pixels, setting, sampling);
  return { setting, bytes, error: errorBetween(pixels, await decodeImage(bytes, DEFAULT_LIMITS), recipe.reading) };
}

function encode(pixels: Pixels, setting: Setting, sampling: Sampling): Promise<Uint8Array> {
  if (setting.codec === "lossy" || setting.codec === "lossless") return encodeWebp(pixels, setting);
  if (setting.codec === "etc1s" || setting.codec === "uastc") return encodeBasis(pixels, setting, sampling);
  return encodePvr(pixels, setting satisfies PvrSetting, sampling);
}

/** A mosaic of tiles from all over a picture, or the picture itself when it is small. */
function sampleOf(pixels: Pixels): Pixels {
  const side = TILES * TILE_SIDE;
  if (Math.min(pixels.width, pixels.height) < 2 * side) return pixels;
  const sample = blankPixels({ width: side, height: side });
  const [from, to] = [wordsOf(pixels), wordsOf(sample)];
  // Each tile has a row and a column of its own, so that no regular pattern is met at one phase only.
  const start = (cell: number, within: number, length: number): number =>
    Math.floor((cell * TILES + within) / TILES ** 2 * Math.floor(length / TILE_SIDE)) * TILE_SIDE;
  for (let row = 0; row < TILES; row++) {
    for (let column = 0; column < TILES; column++) {
      const corner = start(row, column, pixels.height) * pixels.width + start(column, row, pixels.width);
      for (let y = 0, at = corner; y < TILE_SIDE; y++, at += pixels.width) {
        to.set(from.subarray(at, at + TILE_SIDE), (row * TILE_SIDE + y) * side + column * TILE_SIDE);
      }
    }
  }
  return sample;
}

/** Whether a palette holds the picture, and is more than the levels of a grey photograph. */
function hasFewColors(pixels: Pixels): boolean {
  const words = wordsOf(pixels), colors = new Set([words[0]]);
  let changes = 0;
  for (let at = 1; at < words.length && colors.size <= PALETTE_COLORS; at++) {
    if (words[at] === words[at - 1]) continue;
    colors.add(words[at]);
    changes++;
  }
  return colors.size <= PALETTE_COLORS && (colors.size <= 16 || changes < words.length / 8 || words.length <= 4096);
}
