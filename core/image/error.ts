// How far a compressed picture is from its source, in the terms that suit what it holds.
import type { Pixels } from "./pixels.ts";

/** What is read from a picture. One that several slots use may be read in several ways. */
export interface Reading {
  /** Whether red, green and blue are read as a colour. */
  readonly color: boolean;
  /** Whether alpha is that colour's opacity, so that its errors count less where it is clear. */
  readonly transparent: boolean;
  /** Whether they are read as a direction. */
  readonly normal: boolean;
  /** The channels that are each read as a number, 3 being alpha. */
  readonly channels: readonly number[];
}

/** Each is present when the picture is read in that way. */
export interface PictureError {
  /** In decibels, over red, green and blue as stored. At most `EXACT_PSNR`. */
  readonly psnr?: number;
  /** The mean, in degrees. */
  readonly angle?: number;
  /** In levels of 255: what all but one in a thousand pixels keep within, in the worst channel. */
  readonly channelError?: number;
}

export const EXACT_PSNR = 100;

export function errorBetween(source: Pixels, copy: Pixels, reading: Reading): PictureError {
  const [a, b] = [source.data, copy.data];
  const { color, transparent, normal, channels } = reading;
  return {
    psnr: color ? psnrOf(a, b, transparent) : undefined,
    angle: normal ? meanAngleOf(a, b) : undefined,
    channelError: channels.length ? Math.max(...channels.map((channel) => boundOf(a, b, channel))) : undefined,
  };
}

function psnrOf(a: Uint8Array, b: Uint8Array, transparent: boolean): number {
  let sum = 0, weights = 0;
  for (let at = 0; at < a.length; at += 4) {
    const red = a[at] - b[at], green = a[at + 1] - b[at + 1], blue = a[at + 2] - b[at + 2];
    const weight = transparent ? a[at + 3] : 1;
    sum += weight * (red * red + green * green + blue * blue);
    weights += 3 * weight;
  }
  return sum ? Math.min(EXACT_PSNR, 10 * Math.log10(255 ** 2 * weights / sum)) : EXACT_PSNR;
}

function meanAngleOf(a: Uint8Array, b: Uint8Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at += 4) {
    const x = a[at] - 127.5, y = a[at + 1] - 127.5, z = a[at + 2] - 127.5;
    const u = b[at] - 127.5, v = b[at + 1] - 127.5, w = b[at + 2] - 127.5;
    const cosine = (x * u + y * v + z * w) / Math.sqrt((x * x + y * y + z * z) * (u * u + v * v + w * w));
    // Up to 5 degrees the chord is the angle to within 0.04%, and much quicker to find.
    if (cosine < 1) sum += cosine > 0.996 ? Math.sqrt(2 - 2 * cosine) : Math.acos(Math.max(-1, cosine));
  }
  return sum / (a.length / 4) * 180 / Math.PI;
}

/** A mean would hide bleeding, which is strong but lies only along edges. */
function boundOf(a: Uint8Array, b: Uint8Array, channel: number): number {
  const counts = new Uint32Array(256);
  for (let at = channel; at < a.length; at += 4) counts[Math.abs(a[at] - b[at])]++;
  let spare = Math.floor(a.length / 4 / 1000);
  return counts.findLastIndex((count) => (spare -= count) < 0);
}
