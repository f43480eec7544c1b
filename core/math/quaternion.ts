import * as quat from "gl-matrix/esm/quat.js";
import type { Quat, Vec3 } from "./types.ts";

/** The same rotation at unit length. A quaternion of no length becomes no rotation. */
export function normalizeQuat(q: ArrayLike<number>): Quat {
  const length = Math.hypot(q[0], q[1], q[2], q[3]);
  return length > 0 && length < Infinity ? [q[0] / length, q[1] / length, q[2] / length, q[3] / length] : [0, 0, 0, 1];
}

/** The rotation `b` followed by the rotation `a`. */
export function multiplyQuats(a: Quat, b: Quat): Quat {
  return quat.multiply([0, 0, 0, 1], a, b);
}

/** A right-handed turn of `angle` radians about `axis`, which need not have unit length. */
export function quatFromAxisAngle([x, y, z]: Vec3, angle: number): Quat {
  const length = Math.hypot(x, y, z);
  return length > 0 ? quat.setAxisAngle([0, 0, 0, 1], [x / length, y / length, z / length], angle) : [0, 0, 0, 1];
}

/** The angle in radians of the shortest turn between two unit quaternions. */
export function angleBetween(a: ArrayLike<number>, b: ArrayLike<number>): number {
  const sign = a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3] < 0 ? -1 : 1;
  // The chord keeps its precision for small angles, where the arc cosine of the dot product does not.
  let squared = 0;
  for (let k = 0; k < 4; k++) squared += (a[k] - sign * b[k]) ** 2;
  return 4 * Math.asin(Math.min(1, Math.sqrt(squared) / 2));
}

/** The rotation whose matrix has the given orthonormal, right-handed columns. */
export function quatFromAxes(x: Vec3, y: Vec3, z: Vec3): Quat {
  return normalizeQuat(quat.fromMat3([0, 0, 0, 1], [...x, ...y, ...z]));
}
