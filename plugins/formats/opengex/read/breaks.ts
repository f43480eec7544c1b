import { checkLimit, type Limits } from "../../../../core/mod.ts";
import { controlPolygon, type Curve, widthOfCurve } from "../shared/curve.ts";
import type { Factor, Stack } from "../shared/stack.ts";

/** The times at which a set of curves changes its course. */
export interface Breaks {
  /** They rise, even as float32, and lie within the clip. */
  times: number[];
  /** Whether all curves are constant ones. */
  isStepped: boolean;
  /** Whether some curves jump while others run on. Each jump then has a break just before it. */
  hasJumps: boolean;
}

/** Between two breaks, no angle turns much further than `mostTurn` radians, so sampling cannot miss a whole turn. */
export function breaksOf(
  curves: readonly Curve[],
  factors: readonly Factor[],
  duration: number,
  limits: Limits,
  mostTurn: number = Math.PI / 2,
): Breaks {
  const isStepped = curves.every(({ value }) => value.shape === "constant");
  const found: number[] = [];
  // Each sample costs as much as a key for every factor.
  const checkCount = (more: number): void =>
    checkLimit(limits, "keys", (found.length + more) * Math.ceil(factors.length / 16), "keys in a resampled track");
  let hasJumps = false;
  for (const curve of curves) {
    const times = curve.time.values;
    const [first, last] = [times[0], times[times.length - 1]]
      .map((time) => Math.max(0, Math.min(Math.max(time, curve.begin), curve.end, duration)));
    const add = (time: number): unknown => time > first && time < last && found.push(time);
    found.push(first, last);
    for (let key = 1; key < times.length; key++) {
      const [start, end] = [times[key - 1], times[key]];
      if (end < first || start > last) continue;
      add(end);
      if (!isStepped && (curve.value.shape === "constant" || start === end)) {
        hasJumps = true;
        const justBefore = end - Math.max(1.9e-6, end * 4e-7);
        if (justBefore >= 0 && end <= last) found.push(justBefore);
      }
      const pieces = Math.ceil(turnOf(curve, factors[curve.factor], key - 1) / mostTurn - 1e-6);
      checkCount(pieces);
      for (let piece = 1; piece < pieces; piece++) add(start + (end - start) * piece / pieces);
    }
  }
  const times = Array.from(Float64Array.from(found).sort())
    .filter((time, at, sorted) => Math.fround(time) !== Math.fround(sorted[at + 1]));
  return { times, isStepped, hasJumps };
}

/** How many times the angles of a stack's curves pass a quarter turn between two keys. */
export function quarterTurnsOf({ factors, motions }: Stack): number {
  let turns = 0;
  for (const curve of motions.values().flatMap((curves) => curves)) {
    for (let key = 0; key + 1 < curve.time.values.length; key++) {
      turns += Math.floor(turnOf(curve, factors[curve.factor], key) / (Math.PI / 2));
    }
  }
  return turns;
}

/** The most that an angle can travel from one key to the next. */
function turnOf(curve: Curve, { type, kind }: Factor, key: number): number {
  if (type !== "Rotation" || kind === "quaternion" || curve.value.shape === "constant") return 0;
  const width = widthOfCurve(curve);
  const [a, b, c, d] = controlPolygon(curve.value, width, key * width);
  return Math.abs(b - a) + Math.abs(c - b) + Math.abs(d - c);
}
