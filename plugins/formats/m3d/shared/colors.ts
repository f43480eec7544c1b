// A stored colour is RGBA with red in the lowest byte. Its alpha is always linear.
import { clamp } from "../../../../core/internal.ts";
import { linearToSrgb, srgbToLinear, type Vec3 } from "../../../../core/mod.ts";

const byteOf = (value: number): number => Math.round(255 * clamp(value));
const encode = (value: number, srgb: boolean): number => byteOf(srgb ? linearToSrgb(value) : value);

export function packColor(srgb: boolean, red: number, green: number, blue: number, alpha: number = 1): number {
  return (encode(red, srgb) | encode(green, srgb) << 8 | encode(blue, srgb) << 16 | byteOf(alpha) << 24) >>> 0;
}

export function unpackColor(srgb: boolean, color: number): Vec3 {
  const decode = (shift: number): number =>
    srgb ? srgbToLinear((color >> shift & 255) / 255) : (color >> shift & 255) / 255;
  return [decode(0), decode(8), decode(16)];
}

/** The components of sRGB colours as linear ones, in the 16 bits that keep dark shades apart. */
export function linearWords(colors: Uint32Array): Uint16Array {
  const levels = Uint16Array.from({ length: 256 }, (_, byte) => Math.round(0xffff * srgbToLinear(byte / 255)));
  const words = new Uint16Array(colors.length * 4);
  for (let at = 0; at < words.length; at++) {
    const byte = colors[at >> 2] >>> at % 4 * 8 & 255;
    words[at] = at % 4 === 3 ? byte * 0x101 : levels[byte];
  }
  return words;
}
