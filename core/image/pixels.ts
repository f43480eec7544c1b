import { MeshkilnError } from "../errors.ts";
import { checkLimit, type Limits } from "../limits.ts";

/** The size of a picture, in pixels. */
export interface ImageSize {
  /** Pixels in a row. */
  readonly width: number;
  /** The number of rows. */
  readonly height: number;
}

/** A decoded picture. */
export interface Pixels extends ImageSize {
  /** Red, green, blue and straight alpha, a byte each, top row first. */
  readonly data: Uint8Array;
}

/** Throws unless a picture of this size may be made. Every decoder calls it before it allocates. */
export function demandSize({ width, height }: ImageSize, limits: Limits): void {
  if (!(width > 0 && height > 0)) throw new MeshkilnError("malformed", `the image is ${width} x ${height} pixels`);
  checkLimit(limits, "pixels", width * height, `pixels in an image of ${width} x ${height}`);
}

export function blankPixels({ width, height }: ImageSize): Pixels {
  return { width, height, data: new Uint8Array(width * height * 4) };
}

/** A picture of one colour, given as four bytes. */
export function solidPixels(size: ImageSize, color: readonly number[]): Pixels {
  const pixels = blankPixels(size);
  pixels.data.set(color);
  wordsOf(pixels).fill(wordsOf(pixels)[0]);
  return pixels;
}

export function pixelsOfImageData({ width, height, data }: ImageData): Pixels {
  return { width, height, data: new Uint8Array(data.buffer, data.byteOffset, data.byteLength) };
}

/** Red, green and blue alone. */
export function withoutAlpha({ data }: Pixels): Uint8Array {
  const colors = new Uint8Array(data.length / 4 * 3);
  for (let to = 0, from = 0; to < colors.length; from++) if ((from & 3) !== 3) colors[to++] = data[from];
  return colors;
}

/** A view with one element for each pixel. Red is its low byte. */
export function wordsOf({ data }: Pixels): Uint32Array {
  return new Uint32Array(data.buffer, data.byteOffset, data.length / 4);
}

/** Whether any pixel is less than opaque. */
export function hasAlpha({ data }: Pixels): boolean {
  for (let at = 3; at < data.length; at += 4) if (data[at] !== 255) return true;
  return false;
}

/** Whether red, green and blue agree in every pixel. */
export function isGrey({ data }: Pixels): boolean {
  for (let at = 0; at < data.length; at += 4) if (data[at] !== data[at + 1] || data[at] !== data[at + 2]) return false;
  return true;
}

/** A grey picture of one channel, or without a `channel` of the mean of red, green and blue. */
export function greyOf(pixels: Pixels, channel?: number): Pixels {
  const from = pixels.data, data = new Uint8Array(from.length).fill(255);
  for (let at = 0; at < data.length; at += 4) {
    const value = channel === undefined ? (from[at] + from[at + 1] + from[at + 2] + 1) / 3 : from[at + channel];
    data[at] = data[at + 1] = data[at + 2] = value;
  }
  return { ...pixels, data };
}

/** The mean byte of each channel. */
export function meanColorOf({ data }: Pixels): number[] {
  const sums = new Float64Array(4);
  for (let at = 0; at < data.length; at++) sums[at & 3] += data[at];
  return Array.from(sums, (sum) => Math.round(sum / (data.length / 4)));
}

/** A normal map's mean colour is near (0.5, 0.5, 1). */
export function holdsNormals(pixels: Pixels): boolean {
  const [red, green, blue] = meanColorOf(pixels).map((byte) => byte / 255);
  return Math.abs(red - 0.5) < 0.1 && Math.abs(green - 0.5) < 0.1 && blue > 0.8;
}

// The rest work in place, on pixels that a decoder has just made.

export function flipRows({ width, height, data }: Pixels): void {
  const stride = width * 4;
  const spare = new Uint8Array(stride);
  for (let top = 0, bottom = (height - 1) * stride; top < bottom; top += stride, bottom -= stride) {
    spare.set(data.subarray(top, top + stride));
    data.copyWithin(top, bottom, bottom + stride);
    data.set(spare, bottom);
  }
}

export function flipColumns(pixels: Pixels): void {
  wordsOf(pixels).reverse();
  flipRows(pixels);
}

export function makeOpaque({ data }: Pixels): void {
  for (let at = 3; at < data.length; at += 4) data[at] = 255;
}

/** Many programs fill a fourth channel that they do not use with zeros. */
export function makeOpaqueIfInvisible(pixels: Pixels): void {
  for (let at = 3; at < pixels.data.length; at += 4) if (pixels.data[at] !== 0) return;
  makeOpaque(pixels);
}

export function unpremultiply({ data }: Pixels): void {
  for (let at = 0; at < data.length; at += 4) {
    const alpha = data[at + 3];
    if (alpha === 0 || alpha === 255) continue;
    for (let k = at; k < at + 3; k++) data[k] = Math.min(255, Math.round(data[k] * 255 / alpha));
  }
}
