// Two files can state one skeleton in different units and axes. The lengths and directions of bones are the same in
// every pose, so they tell how; a clip's file often rests in its first frame, so its pose does not.
import {
  angleBetween,
  compose,
  decompose,
  determinant,
  IDENTITY,
  invert,
  type Mat4,
  multiply,
  quatFromAxisAngle,
  transformPoint,
  type Trs,
  type Vec3,
} from "../../../core/mod.ts";

/** A node at rest in both files, each from the nearest ancestor that they share, or else from the world. */
export interface Twins {
  source: Mat4;
  target: Mat4;
}

const METRES = [1, 0.1, 0.01, 0.001, 0.0254, 0.3048];
const UNIT_RATIOS = METRES.flatMap((unit) => [unit, 1 / unit]);
/** A skeleton within this factor of another unit is taken to be in that unit. Any other size is another body. */
const UNIT_SLACK = 1.3;

const quarterTurns = (axis: Vec3): Mat4[] =>
  [0, 1, 3, 2].map((count) => compose({ rotation: quatFromAxisAngle(axis, count * Math.PI / 2) }).map(Math.round));
const UP_AXES = [...quarterTurns([1, 0, 0]), ...quarterTurns([0, 0, 1]).slice(1, 3)];
/** All 24 ways to turn axes onto axes, the likeliest first. */
const AXIS_TURNS = quarterTurns([0, 1, 0]).flatMap((spin) => UP_AXES.map((up) => multiply(spin, up)));

const offsetOf = (matrix: Mat4): Vec3 => [matrix[12], matrix[13], matrix[14]];
const scaled = (matrix: Mat4, factor: number): Mat4 => multiply(matrix, compose({ scale: [factor, factor, factor] }));
const median = (values: number[]): number | undefined => values.sort((a, b) => a - b)[values.length >> 1];

export const sizeOf = (matrix: Mat4): number => Math.cbrt(Math.abs(determinant(matrix)));

/** How far a source transform, restated, is from the target's: a share of the offset's length, and radians. */
export function gapOf({ source, target }: Twins, outer: Mat4, inner: Mat4): { offset: number; angle: number } {
  const [ours, theirs]: Trs[] = [multiply(multiply(outer, source), invert(inner)!), target].map(decompose);
  const [a, b] = [ours.translation, theirs.translation];
  const reach = Math.max(Math.hypot(...a), Math.hypot(...b));
  return {
    offset: reach && Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]) / reach,
    angle: angleBetween(ours.rotation, theirs.rotation),
  };
}

/** The scale and turn from the source's bone spaces to the target's. */
export function boneSpaceOf(bones: Twins[]): Mat4 {
  const lengths = bones.map(({ source, target }) => Math.hypot(...offsetOf(target)) / Math.hypot(...offsetOf(source)));
  const ratio = median(lengths.filter((value) => value > 0 && value < Infinity)) ?? 1;
  const distance = (unit: number): number => Math.abs(Math.log(ratio / unit));
  const nearest = UNIT_RATIOS.reduce((best, unit) => distance(unit) < distance(best) ? unit : best);
  const factor = distance(nearest) < Math.log(UNIT_SLACK) ? nearest : 1;
  // Offsets decide. Where bones all point along one axis, they leave a spin about it open, and the pose settles that.
  const misfits = AXIS_TURNS.map((turn) =>
    bones.reduce((sum, bone) => {
      const { offset, angle } = gapOf(bone, scaled(turn, factor), scaled(turn, factor));
      return sum + offset + angle / 10;
    }, 0)
  );
  const least = Math.min(...misfits);
  return scaled(
    least < misfits[0] / 2 - 1e-6 ? AXIS_TURNS[misfits.findIndex((misfit) => misfit < least + 1e-6)] : IDENTITY,
    factor,
  );
}

/** The scale and change of up axis from the source's world to the target's, which `tops` are stated in. */
export function worldSpaceOf(tops: Twins[], boneSpace: Mat4): Mat4 {
  const sizes = tops.map(({ source, target }) => sizeOf(target) * sizeOf(boneSpace) / sizeOf(source));
  const factor = median(sizes.filter((value) => value > 0 && value < Infinity)) ?? 1;
  const fits = (world: Mat4): boolean =>
    tops.every((top) => {
      const { offset, angle } = gapOf(top, world, boneSpace);
      return offset < 0.25 && angle < 0.5;
    });
  return UP_AXES.map((up) => scaled(up, factor)).find(fits) ?? scaled(IDENTITY, factor);
}

/** For each axis of the target's bones, the axis of the source's that it was. */
export function axisSources(boneSpace: Mat4): number[] {
  const turned = [0, 1, 2].map((axis) => transformPoint(boneSpace, [+(axis === 0), +(axis === 1), +(axis === 2)]));
  return [0, 1, 2].map((axis) => turned.findIndex((direction) => direction[axis] !== 0));
}
