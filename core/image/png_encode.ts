// fast-png's encoder filters no row, which leaves photographs and gradients larger than they need be.
import { concatBytes } from "../io/bytes.ts";
import { allocateToDeflate, deflate } from "../io/deflate.ts";
import { hasAlpha, isGrey, type Pixels } from "./pixels.ts";
import { assemblePng, COLOR_TYPE } from "./png_chunks.ts";
import { NONE, PAETH, paeth, SUB, UP } from "./png_filters.ts";

const FILTERS = [NONE, SUB, UP, PAETH];
/** One band of this many rows, in every so many, is compressed on trial. */
const [BAND_ROWS, BAND_SPACING] = [8, 64];

/** Writes only the channels that the picture needs. */
export async function encodePng(pixels: Pixels): Promise<Uint8Array> {
  const { width, height } = pixels;
  const [grey, alpha] = [isGrey(pixels), hasAlpha(pixels)];
  const channels = [...(grey ? [0] : [0, 1, 2]), ...(alpha ? [3] : [])];
  // Photographs and gradients gain from filters, and drawings of few colours lose.
  const sample = sampleOf(pixels);
  const trialSize = async (filters: number[]): Promise<number> =>
    (await deflate(filterRows(sample, channels, filters))).length;
  const filters = await trialSize(FILTERS) < await trialSize([NONE]) ? FILTERS : [NONE];
  const stream = await deflate(filterRows(pixels, channels, filters));
  const colorType = grey ? (alpha ? COLOR_TYPE.greyAlpha : COLOR_TYPE.grey) : alpha ? COLOR_TYPE.rgba : COLOR_TYPE.rgb;
  return assemblePng({ width, height, depth: 8, colorType, interlaced: false }, [["IDAT", stream]]);
}

function sampleOf({ width, height, data }: Pixels): Pixels {
  const bands = Array.from(
    { length: Math.ceil(height / BAND_SPACING) },
    (_, band) => data.subarray(band * BAND_SPACING * width * 4).subarray(0, BAND_ROWS * width * 4),
  );
  const sample = concatBytes(bands);
  return { width, height: sample.length / width / 4, data: sample };
}

/** Each row under whichever of `filters` suits it best, led by that filter's number. */
function filterRows({ width, height, data }: Pixels, channels: number[], filters: number[]): Uint8Array {
  const step = channels.length;
  const stride = width * step;
  const filtered = allocateToDeflate((1 + stride) * height);
  // Rows start with one pixel of zeros, which is what the filters take to lie left of the picture.
  let [row, above] = [new Uint8Array(step + stride), new Uint8Array(step + stride)];
  const trial = new Int8Array(stride);
  for (let y = 0; y < height; y++, [row, above] = [above, row]) {
    for (let place = 0; place < step; place++) {
      for (let to = step + place, from = y * width * 4 + channels[place]; to < row.length; to += step, from += 4) {
        row[to] = data[from];
      }
    }
    let least = Infinity;
    for (const filter of filters) {
      const cost = applyFilter(filter, row, above, step, trial);
      if (cost >= least) continue;
      least = cost;
      filtered[y * (1 + stride)] = filter;
      filtered.set(trial, y * (1 + stride) + 1);
    }
  }
  return filtered;
}

/** Fills `residuals` and returns the sum of their sizes, the usual guess at how well a row will compress. */
function applyFilter(filter: number, row: Uint8Array, above: Uint8Array, step: number, residuals: Int8Array): number {
  let cost = 0;
  for (let at = 0; at < residuals.length; at++) {
    const left = row[at], up = above[at + step];
    const guess = filter === NONE ? 0 : filter === SUB ? left : filter === UP ? up : paeth(left, up, above[at]);
    residuals[at] = row[at + step] - guess;
    cost += Math.abs(residuals[at]);
  }
  return cost;
}
