// A joined mesh has one grid, or one origin for its floats, so a small thing must not join what lies far around it.
import type { Bounds } from "../../../core/mod.ts";
import { FLOAT32_STEPS } from "../../edits/tolerance/mod.ts";
import { boxAround } from "../../edits/boxes.ts";

/** Something to join, in the space of those that it may join. */
export interface Extent {
  box: Bounds;
  /** How far a coordinate may move. */
  error: number;
}

/** First those that can bear a grid of `steps` across all of them, and then the rest as floats can hold them. */
export function clustersOf<Thing extends Extent>(things: Thing[], steps: number = FLOAT32_STEPS): Thing[][] {
  if (things.length < 2) return things.map((thing) => [thing]);
  const { min, max } = boxAround(things.map(({ box }) => box));
  const sides = max.map((high, axis) => high - min[axis]), longest = Math.max(...sides), axis = sides.indexOf(longest);
  const { coarse = [], fine = [] } = Object.groupBy(
    things,
    ({ error }) => error < longest / steps / 2 ? "fine" : "coarse",
  );
  if (coarse.length || steps < FLOAT32_STEPS) return (coarse.length ? [coarse] : []).concat(clustersOf(fine));
  const sorted = fine.toSorted((a, b) => a.box.min[axis] - b.box.min[axis]), half = sorted.length >> 1;
  return clustersOf(sorted.slice(0, half)).concat(clustersOf(sorted.slice(half)));
}
