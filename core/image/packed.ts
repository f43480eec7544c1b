// Uncompressed pixels, which TGA, BMP, DDS and PVR all store alike.
import { blankPixels, type ImageSize, type Pixels, wordsOf } from "./pixels.ts";

/** Pixels that are each one little-endian word of up to four bytes. */
export interface PackedLayout {
  readonly bytes: number;
  /** The bits of red, green, blue and alpha. A colour with none is 0, and alpha with none is opaque. */
  readonly masks: readonly number[];
}

export const BGR: PackedLayout = { bytes: 3, masks: [0xff0000, 0xff00, 0xff, 0] };
export const BGRA: PackedLayout = { bytes: 4, masks: [0xff0000, 0xff00, 0xff, 0xff000000] };
export const RGB555: PackedLayout = { bytes: 2, masks: [0x7c00, 0x3e0, 0x1f, 0] };

/** `stride` is the distance between rows, in bytes. The caller has checked that `source` is long enough. */
export function unpackPixels(
  source: Uint8Array,
  size: ImageSize,
  { bytes, masks }: PackedLayout,
  stride: number = size.width * bytes,
): Pixels {
  const pixels = blankPixels(size);
  const { width, height, data } = pixels;
  masks.forEach((mask, channel) => {
    const shift = 31 - Math.clz32(mask & -mask);
    const factor = mask ? 255 / (mask >>> shift) : 0;
    const rounding = mask === 0 && channel === 3 ? 255 : 0.5;
    for (let y = 0, to = channel; y < height; y++) {
      for (let x = 0, from = y * stride; x < width; x++, from += bytes, to += 4) {
        let word = source[from];
        for (let byte = 1; byte < bytes; byte++) word |= source[from + byte] << 8 * byte;
        data[to] = ((word & mask) >>> shift) * factor + rounding;
      }
    }
  });
  return pixels;
}

/** Rows of samples that are `depth` bits each, highest bits first, as one sample to a byte. */
export function spreadSamples(source: Uint8Array, size: ImageSize, depth: number, stride: number): Uint8Array {
  const samples = new Uint8Array(size.width * size.height);
  for (let y = 0, to = 0; y < size.height; y++) {
    for (let x = 0, bit = 0; x < size.width; x++, bit += depth) {
      samples[to++] = source[y * stride + (bit >>> 3)] >> 8 - depth - (bit & 7) & (1 << depth) - 1;
    }
  }
  return samples;
}

/** `palette` is a row of colours, whose first has the index `first`. An index outside it is black, as in browsers. */
export function applyPalette(indices: ArrayLike<number>, size: ImageSize, palette: Pixels, first: number = 0): Pixels {
  const pixels = blankPixels(size);
  const [words, colors] = [wordsOf(pixels), wordsOf(palette)];
  for (let at = 0; at < words.length; at++) words[at] = colors[indices[at] - first] ?? 0xff000000;
  return pixels;
}
