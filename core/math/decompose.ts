import { quatFromAxes } from "./quaternion.ts";
import type { Mat4, Quat, Trs, Vec3 } from "./types.ts";
import { cross, dot } from "./vector.ts";

type Axes = [Vec3, Vec3, Vec3];

const mix = (a: Vec3, p: number, b: Vec3, q: number): Vec3 => [
  a[0] * p + b[0] * q,
  a[1] * p + b[1] * q,
  a[2] * p + b[2] * q,
];
const lengthOf = (a: Vec3): number => Math.sqrt(dot(a, a));
const unit = (a: Vec3): Vec3 => mix(a, 1 / lengthOf(a), a, 0);
const axesOf = (m: Mat4): Axes => [[m[0], m[1], m[2]], [m[4], m[5], m[6]], [m[8], m[9], m[10]]];
const UNIT_AXES: Axes = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
const AXIS_PAIRS = [[0, 1], [0, 2], [1, 2]];

/** Whether the cosine between two of the matrix's axes exceeds `tolerance`, so that `decompose` would change it. */
export function hasShear(matrix: Mat4, tolerance: number = 1e-5): boolean {
  const axes = axesOf(matrix);
  return AXIS_PAIRS.some(([i, j]) =>
    Math.abs(dot(axes[i], axes[j])) > tolerance * lengthOf(axes[i]) * lengthOf(axes[j])
  );
}

/** Translation, rotation and scale of a matrix, without any shear. A mirror becomes a negative X scale. */
export function decompose(matrix: Mat4): Trs {
  return { translation: [matrix[12], matrix[13], matrix[14]], ...rotationAndScale(axesOf(matrix)) };
}

/** Any affine matrix as `outer x inner`, exactly: two nested nodes can hold a shear that one cannot. */
export function decomposeSheared(matrix: Mat4): { outer: Trs; inner: Quat } {
  // One-sided Jacobi: turn pairs of axes until all are perpendicular, and collect the turns in `turned`.
  const axes = axesOf(matrix);
  const turned: Axes = [...UNIT_AXES];
  for (let sweep = 0; sweep < 12; sweep++) {
    for (const [i, j] of AXIS_PAIRS) {
      const skew = dot(axes[i], axes[j]);
      if (Math.abs(skew) <= 1e-14 * lengthOf(axes[i]) * lengthOf(axes[j])) continue;
      const angle = Math.atan(2 * skew / (dot(axes[i], axes[i]) - dot(axes[j], axes[j]))) / 2;
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      for (const set of [axes, turned]) {
        [set[i], set[j]] = [mix(set[i], cos, set[j], sin), mix(set[i], -sin, set[j], cos)];
      }
    }
  }
  const [x, y, z, w] = quatFromAxes(...turned);
  return {
    outer: { translation: [matrix[12], matrix[13], matrix[14]], ...rotationAndScale(axes) },
    inner: [-x, -y, -z, w],
  };
}

function rotationAndScale(axes: Axes): Omit<Trs, "translation"> {
  const mirror = dot(axes[0], cross(axes[1], axes[2])) < 0 ? -1 : 1;
  const proper: Axes = [mix(axes[0], mirror, axes[0], 0), axes[1], axes[2]];
  // The longest axes decide the frame, so that an axis scaled to nothing cannot spoil the others.
  const [first, second, third] = [0, 1, 2].sort((a, b) => lengthOf(proper[b]) - lengthOf(proper[a]));
  const frame: Axes = [...UNIT_AXES];
  if (lengthOf(proper[first]) > 0) frame[first] = unit(proper[first]);
  const across = (axis: Vec3): Vec3 => mix(axis, 1, frame[first], -dot(axis, frame[first]));
  const hasSecond = lengthOf(across(proper[second])) > 1e-12 * lengthOf(proper[first]);
  const spare = UNIT_AXES[Math.abs(frame[first][second]) < 0.9 ? second : third];
  frame[second] = unit(across(hasSecond ? proper[second] : spare));
  frame[third] = cross(frame[(third + 1) % 3], frame[(third + 2) % 3]);
  return {
    rotation: quatFromAxes(...frame),
    scale: [dot(axes[0], frame[0]), dot(axes[1], frame[1]), dot(axes[2], frame[2])],
  };
}
