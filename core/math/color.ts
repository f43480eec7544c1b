import type { Vec3 } from "./types.ts";

/** An sRGB component from 0 to 1 as a linear one. */
export function srgbToLinear(value: number): number {
  return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
}

/** A linear component from 0 to 1 as an sRGB one. */
export function linearToSrgb(value: number): number {
  return value <= 0.0031308 ? value * 12.92 : 1.055 * value ** (1 / 2.4) - 0.055;
}

/** The first three components of an sRGB colour as a linear one. */
export function linearColor(srgb: ArrayLike<number>): Vec3 {
  return [srgbToLinear(srgb[0]), srgbToLinear(srgb[1]), srgbToLinear(srgb[2])];
}

/** The first three components of a linear colour as an sRGB one. */
export function srgbColor(linear: ArrayLike<number>): Vec3 {
  return [linearToSrgb(linear[0]), linearToSrgb(linear[1]), linearToSrgb(linear[2])];
}
