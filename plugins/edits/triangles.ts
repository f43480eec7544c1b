import type { IndexArray } from "../../core/mod.ts";

/** Writes the unit normal of the triangle that starts at corner `at` into `normal`, and returns its area, or 0. */
export function faceTriangle(
  positions: ArrayLike<number>,
  indices: IndexArray,
  at: number,
  normal: Float64Array,
): number {
  const a = indices[at] * 3, b = indices[at + 1] * 3, c = indices[at + 2] * 3;
  for (let k = 0; k < 3; k++) {
    const i = (k + 1) % 3, j = (k + 2) % 3;
    normal[k] = (positions[b + i] - positions[a + i]) * (positions[c + j] - positions[a + j]) -
      (positions[b + j] - positions[a + j]) * (positions[c + i] - positions[a + i]);
  }
  const length = Math.sqrt(normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2);
  if (!(length > 0 && length < Infinity)) return 0;
  for (let k = 0; k < 3; k++) normal[k] /= length;
  return length / 2;
}

// Steps of the R2 sequence, which spreads points evenly over a square.
const [STEP_U, STEP_V] = [0.7548776662466927, 0.5698402909980532];

/** One component of a stream, at the point numbered `sample` of an even spread over the triangle at corner `at`. */
export function pointInTriangle(
  values: ArrayLike<number>,
  size: number,
  indices: IndexArray,
  at: number,
  sample: number,
  component: number,
): number {
  let u = (0.5 + sample * STEP_U) % 1, v = (0.5 + sample * STEP_V) % 1;
  if (u + v > 1) [u, v] = [1 - u, 1 - v];
  return (1 - u - v) * values[size * indices[at] + component] + u * values[size * indices[at + 1] + component] +
    v * values[size * indices[at + 2] + component];
}
