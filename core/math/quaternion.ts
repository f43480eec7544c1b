// gl-matrix has these too, but its quaternions bring three more modules, which every run would wait for.
import type { Quat, Vec3 } from "./types.ts";

/** The same rotation at unit length. A quaternion of no length becomes no rotation. */
export function normalizeQuat(q: ArrayLike<number>): Quat {
  const length = Math.hypot(q[0], q[1], q[2], q[3]);
  return length > 0 && length < Infinity ? [q[0] / length, q[1] / length, q[2] / length, q[3] / length] : [0, 0, 0, 1];
}

/** The rotation `b` followed by the rotation `a`. */
export function multiplyQuats(a: Quat, b: Quat): Quat {
  return [
    a[0] * b[3] + a[3] * b[0] + a[1] * b[2] - a[2] * b[1],
    a[1] * b[3] + a[3] * b[1] + a[2] * b[0] - a[0] * b[2],
    a[2] * b[3] + a[3] * b[2] + a[0] * b[1] - a[1] * b[0],
    a[3] * b[3] - a[0] * b[0] - a[1] * b[1] - a[2] * b[2],
  ];
}

/** A right-handed turn of `angle` radians about `axis`, which need not have unit length. */
export function quatFromAxisAngle([x, y, z]: Vec3, angle: number): Quat {
  const [length, sine] = [Math.hypot(x, y, z), Math.sin(angle / 2)];
  return length > 0 ? [x / length * sine, y / length * sine, z / length * sine, Math.cos(angle / 2)] : [0, 0, 0, 1];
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
  // Shoemake's method: a large component comes from the diagonal, and the others are divided by it.
  const trace = x[0] + y[1] + z[2];
  if (trace > 0) {
    const root = Math.sqrt(trace + 1);
    const share = 0.5 / root;
    return normalizeQuat([(y[2] - z[1]) * share, (z[0] - x[2]) * share, (x[1] - y[0]) * share, root / 2]);
  }
  const m = [x, y, z];
  let i = y[1] > x[0] ? 1 : 0;
  if (z[2] > m[i][i]) i = 2;
  const [j, k] = [(i + 1) % 3, (i + 2) % 3];
  const root = Math.sqrt(m[i][i] - m[j][j] - m[k][k] + 1);
  const share = 0.5 / root;
  const q = [0, 0, 0, (m[j][k] - m[k][j]) * share];
  q[i] = root / 2;
  q[j] = (m[j][i] + m[i][j]) * share;
  q[k] = (m[k][i] + m[i][k]) * share;
  return normalizeQuat(q);
}
