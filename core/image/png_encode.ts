// fast-png's encoder filters no row, which makes textures much larger than they need be.
import { deflate } from "../io/compression.ts";
import { hasAlpha, isGrey, type Pixels } from "./pixels.ts";
import { assemblePng, COLOR_TYPE } from "./png_chunks.ts";

const [NONE, SUB, UP, PAETH] = [0, 1, 2, 4];

/** Writes only the channels that the picture needs. */
export async function encodePng(pixels: Pixels): Promise<Uint8Array> {
  const { width, height, data } = pixels;
  const [grey, alpha] = [isGrey(pixels), hasAlpha(pixels)];
  const kept = [...(grey ? [0] : [0, 1, 2]), ...(alpha ? [3] : [])];
  const step = kept.length;
  const stride = width * step;
  const filtered = new Uint8Array((1 + stride) * height);
  // Rows start with one pixel of zeros, which is what the filters take to lie left of the picture.
  let [row, above] = [new Uint8Array(step + stride), new Uint8Array(step + stride)];
  const trial = new Int8Array(stride);
  for (let y = 0; y < height; y++, [row, above] = [above, row]) {
    kept.forEach((channel, place) => {
      for (let x = 0; x < width; x++) row[step + x * step + place] = data[(y * width + x) * 4 + channel];
    });
    let least = Infinity;
    for (const filter of [NONE, SUB, UP, PAETH]) {
      const cost = applyFilter(filter, row, above, step, trial);
      if (cost >= least) continue;
      least = cost;
      filtered[y * (1 + stride)] = filter;
      filtered.set(trial, y * (1 + stride) + 1);
    }
  }
  const colorType = grey ? (alpha ? COLOR_TYPE.greyAlpha : COLOR_TYPE.grey) : alpha ? COLOR_TYPE.rgba : COLOR_TYPE.rgb;
  return assemblePng({ width, height, depth: 8, colorType, interlaced: false }, [["IDAT", await deflate(filtered)]]);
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

function paeth(left: number, up: number, corner: number): number {
  const fromLeft = Math.abs(up - corner), fromUp = Math.abs(left - corner);
  const fromCorner = Math.abs(left + up - 2 * corner);
  return fromLeft <= fromUp && fromLeft <= fromCorner ? left : fromUp <= fromCorner ? up : corner;
}
