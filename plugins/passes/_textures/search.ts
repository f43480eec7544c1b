// Finds the first of a format's settings that keeps the floor.
import {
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
import { release } from "../../../core/internal.ts";
import { DEFAULT_LIMITS } from "../../../core/mod.ts";
import { keepsFloor, type Recipe, type Setting } from "./recipe.ts";
import { busyTilesOf, mosaicOf, SAMPLE_TILES, sampleOf } from "./tiles.ts";

export interface Trial {
  readonly setting: Setting;
  readonly bytes: Uint8Array;
  readonly error: PictureError;
  readonly passes: boolean;
}

/** A sample's size, scaled up, is trusted only where it is this far beyond the budget. */
const SAMPLE_DOUBT = 2;
const PALETTE_COLORS = 256;
/** The job's limits, which may be above the defaults, have already admitted the picture. */
const OWN_FILE = { ...DEFAULT_LIMITS, pixels: Infinity };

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
  const busy = recipe.quality === undefined ? busyTilesOf(pixels) : [];
  const sample = sampleOf(pixels, busy);
  const quick = { ...recipe, sampling: { ...recipe.sampling, mipmaps: false } };
  let [first, last] = [0, settings.length - 1];
  let foreseen = 0;
  while (first < last) {
    const middle = first + last >> 1;
    const trial = await attempt(sample, sample === pixels ? busy : [], settings[middle], quick);
    if (!trial.passes) first = middle + 1;
    else [last, foreseen] = [middle, trial.bytes.length * (sample === pixels ? 1 : busy.length / SAMPLE_TILES)];
  }
  let best: Trial | undefined;
  for (const setting of foreseen < budget * SAMPLE_DOUBT ? settings.slice(first) : []) {
    best = await attempt(pixels, busy, setting, recipe);
    if (best.passes || best.bytes.length >= budget) break;
  }
  // Drawings and palettes are often smaller when exact than at any quality.
  const exact = settings.at(-1)!;
  if (exact.codec === "lossless" && best?.setting !== exact && hasFewColors(pixels)) {
    const rival = await attempt(pixels, [], exact, recipe);
    if (!best?.passes || rival.bytes.length <= best.bytes.length) best = rival;
  }
  return best && best.bytes.length < budget ? best : undefined;
}

/** The floor must hold over the whole picture, and over its `busy` tiles alone. */
async function attempt(pixels: Pixels, busy: readonly number[], setting: Setting, recipe: Recipe): Promise<Trial> {
  const { sampling, reading, floor } = recipe;
  const bytes = await encode(pixels, setting, sampling);
  const copy = await decodeImage(bytes, OWN_FILE);
  const error = errorBetween(pixels, copy, reading);
  let passes = keepsFloor(error, floor);
  if (passes && busy.length) {
    const [before, after] = [mosaicOf(pixels, busy), mosaicOf(copy, busy)];
    passes = keepsFloor(errorBetween(before, after, reading), floor);
    release(before.data, after.data);
  }
  release(copy.data);
  return { setting, bytes, error, passes };
}

function encode(pixels: Pixels, setting: Setting, sampling: Sampling): Promise<Uint8Array> {
  if (setting.codec === "lossy" || setting.codec === "lossless") return encodeWebp(pixels, setting);
  if (setting.codec === "etc1s" || setting.codec === "uastc") return encodeBasis(pixels, setting, sampling);
  return encodePvr(pixels, setting satisfies PvrSetting, sampling);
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
