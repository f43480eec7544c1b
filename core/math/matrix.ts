// gl-matrix does the arithmetic. Its results go into plain arrays, which keeps them float64.
import * as mat4 from "gl-matrix/esm/mat4.js";
import type { Mat4, Trs, Vec3 } from "./types.ts";

/** The matrix that changes nothing. */
export const IDENTITY: Mat4 = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

/** The product `a x b`, in which `b` acts first. */
export function multiply(a: Mat4, b: Mat4): Mat4 {
  return mat4.multiply(IDENTITY.slice(), a, b);
}

/** The inverse, or undefined for a matrix that flattens space. */
export function invert(matrix: Mat4): Mat4 | undefined {
  const inverse: Mat4 | null = mat4.invert(IDENTITY.slice(), matrix);
  return inverse?.every(Number.isFinite) ? inverse : undefined;
}

/** The determinant, which is negative for a matrix that mirrors. */
export function determinant(matrix: Mat4): number {
  return mat4.determinant(matrix);
}

/** The matrix of translation x rotation x scale. A missing part changes nothing. */
export function compose({ translation = [0, 0, 0], rotation = [0, 0, 0, 1], scale = [1, 1, 1] }: Partial<Trs>): Mat4 {
  return mat4.fromRotationTranslationScale(IDENTITY.slice(), rotation, translation, scale);
}

/** Whether no two elements differ by more than `tolerance`. */
export function matricesMatch(a: Mat4, b: Mat4, tolerance: number = 0): boolean {
  return a.every((value, at) => Math.abs(value - b[at]) <= tolerance);
}

/** The point `matrix x point`. */
export function transformPoint(m: Mat4, [x, y, z]: Vec3): Vec3 {
  return [
    m[0] * x + m[4] * y + m[8] * z + m[12],
    m[1] * x + m[5] * y + m[9] * z + m[13],
    m[2] * x + m[6] * y + m[10] * z + m[14],
  ];
}

/** The matrix that carries normals along with `m`, up to their length. It exists even when `m` has no inverse. */
export function normalMatrix(m: Mat4): Mat4 {
  const sign = determinant(m) < 0 ? -1 : 1;
  const cofactors = (a: number, b: number): number[] => [
    sign * (m[a + 1] * m[b + 2] - m[a + 2] * m[b + 1]),
    sign * (m[a + 2] * m[b] - m[a] * m[b + 2]),
    sign * (m[a] * m[b + 1] - m[a + 1] * m[b]),
    0,
  ];
  return [...cofactors(4, 8), ...cofactors(8, 0), ...cofactors(0, 4), 0, 0, 0, 1];
}
