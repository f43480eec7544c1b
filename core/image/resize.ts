import { linearToSrgb, srgbToLinear } from "../math/color.ts";
import { blankPixels, type ImageSize, type Pixels } from "./pixels.ts";

/** How `resizeImage` treats a picture. */
export interface ResizeOptions {
  /**
   * What the pixels mean. "color", the default, is sRGB and is mixed in linear light. "normal" holds directions, which
   * come out of unit length. The channels of "data" are mixed as they are.
   */
  content?: "color" | "normal" | "data";
  /** Whether alpha is opacity, so that the colour of clear pixels must not bleed into the others. */
  transparent?: boolean;
}

/** For each new pixel along one side, a run of old ones and their weights. */
interface Taps {
  readonly starts: Int32Array;
  readonly counts: Int32Array;
  readonly weights: Float32Array;
  readonly span: number;
}

/** A clear pixel counts for this little, so that a region which is all clear keeps its colour. */
const CLEAR_WEIGHT = 1e-5;
const SRGB_STEPS = 2 ** 14;

/** A picture at another size. A side that shrinks is averaged by area, and one that grows is interpolated. */
export function resizeImage(source: Pixels, size: ImageSize, options: ResizeOptions = {}): Pixels {
  if (size.width === source.width && size.height === source.height) return source;
  const { content = "color", transparent = false } = options;
  const decode =
    { color: srgbToLinear, normal: (value: number) => value * 2 - 1, data: (value: number) => value }[content];
  const values = Float32Array.from({ length: 256 }, (_, byte) => decode(byte / 255));
  const store = rowStorer(content);
  const [across, down] = [tapsOf(source.width, size.width), tapsOf(source.height, size.height)];
  const resized = blankPixels(size);
  // One row at a time, so that no picture of floats is held. The fifth number of a pixel is its colour's weight.
  const [wide, narrow] = [new Float32Array(source.width * 5), new Float32Array(size.width * 5)];
  for (let y = 0; y < size.height; y++) {
    wide.fill(0);
    for (let tap = 0; tap < down.counts[y]; tap++) {
      const row = source.data.subarray((down.starts[y] + tap) * source.width * 4);
      addRow(wide, row, down.weights[y * down.span + tap], values, transparent);
    }
    resampleRow(wide, across, narrow);
    store(narrow, resized.data.subarray(y * size.width * 4));
  }
  return resized;
}

function tapsOf(from: number, to: number): Taps {
  const ratio = from / to;
  // A box as wide as an old pixel, slid over the old pixels, interpolates linearly.
  const reach = Math.max(ratio, 1) / 2;
  const span = Math.ceil(2 * reach) + 1;
  const [starts, counts, weights] = [new Int32Array(to), new Int32Array(to), new Float32Array(to * span)];
  for (let at = 0; at < to; at++) {
    const low = Math.max(0, (at + 0.5) * ratio - reach), high = Math.min(from, (at + 0.5) * ratio + reach);
    starts[at] = Math.floor(low);
    counts[at] = Math.min(span, Math.ceil(high) - starts[at]);
    for (let tap = 0, old = starts[at]; tap < counts[at]; tap++, old++) {
      weights[at * span + tap] = (Math.min(high, old + 1) - Math.max(low, old)) / (high - low);
    }
  }
  return { starts, counts, weights, span };
}

function addRow(sums: Float32Array, row: Uint8Array, weight: number, values: Float32Array, transparent: boolean): void {
  for (let to = 0, from = 0; to < sums.length; to += 5, from += 4) {
    const alpha = row[from + 3];
    const share = transparent ? weight * (alpha / 255 + CLEAR_WEIGHT) : weight;
    sums[to] += values[row[from]] * share;
    sums[to + 1] += values[row[from + 1]] * share;
    sums[to + 2] += values[row[from + 2]] * share;
    sums[to + 3] += alpha * weight;
    sums[to + 4] += share;
  }
}

function resampleRow(wide: Float32Array, { starts, counts, weights, span }: Taps, narrow: Float32Array): void {
  for (let x = 0; x < starts.length; x++) {
    for (let k = 0; k < 5; k++) {
      let sum = 0;
      for (let tap = 0; tap < counts[x]; tap++) sum += wide[(starts[x] + tap) * 5 + k] * weights[x * span + tap];
      narrow[x * 5 + k] = sum;
    }
  }
}

let srgbBytes: Uint8Array | undefined;

function rowStorer(content: ResizeOptions["content"]): (sums: Float32Array, row: Uint8Array) => void {
  const srgb = srgbBytes ??= Uint8Array.from(
    { length: SRGB_STEPS + 1 },
    (_, at) => linearToSrgb(at / SRGB_STEPS) * 255 + 0.5,
  );
  return (sums, row) => {
    for (let from = 0, to = 0; from < sums.length; from += 5, to += 4) {
      let divisor = sums[from + 4];
      if (content === "normal") {
        divisor = Math.sqrt(sums[from] ** 2 + sums[from + 1] ** 2 + sums[from + 2] ** 2);
        // Directions that cancel leave the surface flat.
        if (divisor < sums[from + 4] / 100) sums.set([0, 0, divisor = 1], from);
      }
      for (let k = 0; k < 3; k++) {
        const value = Math.min(1, sums[from + k] / divisor);
        if (content === "color") row[to + k] = srgb[Math.round(value * SRGB_STEPS)];
        else row[to + k] = (content === "normal" ? value / 2 + 0.5 : value) * 255 + 0.5;
      }
      row[to + 3] = sums[from + 3] + 0.5;
    }
  };
}
