// A joined mesh has one grid, or one origin for its floats, so a small thing must not join what lies far around it.
import { boxOf } from "../../../core/geometry/mod.ts";
import { type Bounds, type Mat4, transformPoint } from "../../../core/mod.ts";
import { FLOAT32_STEPS } from "../../edits/tolerance/mod.ts";

/** Something to join, in the space of those that it may join. */
export interface Extent {
  box: Bounds;
  /** How far a coordinate may move. */
  error: number;
}

export function boxAfter({ min, max }: Bounds, matrix: Mat4): Bounds {
  return boxOf(
    Array.from(
      { length: 8 },
      (_, at) => transformPoint(matrix, [(at & 1 ? max : min)[0], (at & 2 ? max : min)[1], (at & 4 ? max : min)[2]]),
    ).flat(),
  );
}

export function boxAround(things: Extent[]): Bounds {
  return boxOf(things.flatMap(({ box }) => box.min[0] <= box.max[0] ? [...box.min, ...box.max] : []));
}

/** First those that can bear a grid of `steps` across all of them, and then the rest as floats can hold them. */
export function clustersOf<Thing extends Extent>(things: Thing[], steps: number = FLOAT32_STEPS): Thing[][] {
  if (things.length < 2) return things.map((thing) => [thing]);
  const { min, max } = boxAround(things);
  const sides = max.map((high, axis) => high - min[axis]), longest = Math.max(...sides), axis = sides.indexOf(longest);
  const { coarse = [], fine = [] } = Object.groupBy(
    things,
    ({ error }) => error < longest / steps / 2 ? "fine" : "coarse",
  );
  if (coarse.length || steps < FLOAT32_STEPS) return (coarse.length ? [coarse] : []).concat(clustersOf(fine));
  const sorted = fine.toSorted((a, b) => a.box.min[axis] - b.box.min[axis]), half = sorted.length >> 1;
  return clustersOf(sorted.slice(0, half)).concat(clustersOf(sorted.slice(half)));
}
