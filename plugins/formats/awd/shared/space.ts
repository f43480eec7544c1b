// AWD is left-handed and its colours are sRGB. Each mirror here is its own inverse, so it serves reader and writer.
import { clamp, FULL_LIGHT, linearColor } from "../../../../core/internal.ts";
import {
  compose,
  linearToSrgb,
  type Mat4,
  type Quat,
  srgbToLinear,
  transformPoint,
  type Vec3,
} from "../../../../core/mod.ts";
import type { OBJECT, Values } from "../file/blocks/properties.ts";

// Subtracting from zero negates without making -0.
const negate = (value: number): number => 0 - value;

/** S x M x S, where S negates z. */
export function mirrorMatrix(matrix: Mat4): Mat4 {
  const mirrored = matrix.slice();
  for (const at of [2, 6, 8, 9, 14]) mirrored[at] = negate(matrix[at]);
  return mirrored;
}

export const mirrorVector = ([x, y, z]: Vec3): Vec3 => [x, y, negate(z)];

/** Negates z in a new array of triples that nothing else holds yet. */
export function mirrorInPlace<Triples extends Float32Array | Float64Array>(triples: Triples): Triples {
  for (let at = 2; at < triples.length; at += 3) triples[at] = 0 - triples[at];
  return triples;
}

/** How far a node moves, in the scene's space, because it turns about its pivot. */
export function pivotShift({ pivotX = 0, pivotY = 0, pivotZ = 0 }: Values<typeof OBJECT>, rotation: Quat): Vec3 {
  const pivot = mirrorVector([pivotX, pivotY, pivotZ]);
  const [x, y, z] = transformPoint(compose({ rotation }), pivot);
  return [pivot[0] - x, pivot[1] - y, pivot[2] - z];
}

/** A colour 0xRRGGBB, times a level that Away3D applies without regard to gamma. */
export function unpackedColor(color: number, level: number = 1): Vec3 {
  return linearColor([16, 8, 0].map((shift) => (color >>> shift & 0xff) / 0xff * clamp(level, 0, 1e6)));
}

/** The colour 0xRRGGBB that gives `linear` at this level. */
export function packedColor(linear: readonly number[], level: number = 1): number {
  const channel = (at: number): number => Math.round(clamp(linearToSrgb(linear[at]) / level) * 0xff);
  return channel(0) << 16 | channel(1) << 8 | channel(2);
}

/** Away3D applies a light's level without regard to gamma, as it does its colour. Beyond 1 that only widens the lit side. */
export const luxOfLevel = (level: number): number =>
  FULL_LIGHT * (level < 1 ? srgbToLinear(Math.max(level, 0)) : level);
export const levelOfLux = (lux: number): number => lux < FULL_LIGHT ? linearToSrgb(lux / FULL_LIGHT) : lux / FULL_LIGHT;
