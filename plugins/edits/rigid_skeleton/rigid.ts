import {
  compose,
  decompose,
  decomposeSheared,
  hasShear,
  type Mat4,
  multiply,
  multiplyQuats,
  type Quat,
  type Vec3,
} from "../../../core/mod.ts";

/** A transform that keeps every distance. */
export interface Rigid {
  translation: Vec3;
  rotation: Quat;
}

export function inverseOf([x, y, z, w]: Quat): Quat {
  return [-x, -y, -z, w];
}

export function linearPart(matrix: Mat4): Mat4 {
  return [...matrix.slice(0, 12), 0, 0, 0, 1];
}

/** The rigid part of a polar decomposition. A mirror is taken as a turn and a reflection through the origin. */
export function nearestRigid(matrix: Mat4): Rigid {
  const { outer, inner } = hasShear(matrix, 1e-9)
    ? decomposeSheared(matrix)
    : { outer: decompose(matrix), inner: [0, 0, 0, 1] as const };
  // A mirror comes as a negative X scale, which is a half turn about X and a reflection.
  const turned = outer.scale[0] < 0 ? multiplyQuats(outer.rotation, [1, 0, 0, 0]) : outer.rotation;
  return { translation: outer.translation, rotation: multiplyQuats(turned, inner) };
}

/** What is left of a matrix's axes once `rotation` is taken out of them. */
export function stretchOf(matrix: Mat4, rotation: Quat): Mat4 {
  return multiply(compose({ rotation: inverseOf(rotation) }), linearPart(matrix));
}

/** The length of a matrix's longest axis. */
export function magnitudeOf(m: Mat4): number {
  return Math.max(Math.hypot(m[0], m[1], m[2]), Math.hypot(m[4], m[5], m[6]), Math.hypot(m[8], m[9], m[10]));
}
