import { checkLimit, type Limits, spend } from "../limits.ts";
import { angleBetween } from "../math/quaternion.ts";
import type { Keys, Track } from "../scene/model.ts";
import { sampleTrack } from "../scene/sample.ts";

/** How `fitCurve` samples. */
export interface FitCurveOptions {
  /** What the values are. Rotations are compared along the arc. */
  property: Track["property"];
  /** Rising times that always get a key: the curve's own keys, and enough more that no span hides whole turns. */
  breaks: ArrayLike<number>;
  /** The most that a component, or a rotation in radians, may stray between keys. */
  tolerance: number;
  /** The ceilings in force. */
  limits: Limits;
}

const WHAT = "keys in a resampled track";
// Uneven, so that a curve with a period cannot pass through all of them by symmetry.
const PROBES = [0.5, 0.23, 0.79];
// Where the curve jumps, halving stops at a span that float32 times can still tell apart.
const shortestSpan = (time: number): number => Math.max(2e-6, time * 5e-7);

/** Linear keys that follow any curve within a tolerance, found by halving each span until it fits. */
export function fitCurve(valueAt: (time: number) => readonly number[], options: FitCurveOptions): Keys {
  const { property, breaks, tolerance, limits } = options;
  const isRotation = property === "rotation";
  const times = [Math.fround(breaks[0])];
  let last = [...valueAt(breaks[0])];
  const values = [...last];
  const width = last.length;
  // A wide key, as of morph weights, counts as several.
  const weight = Math.ceil(width / 4);
  const span = {
    property,
    interpolation: "linear" as const,
    times: new Float64Array(2),
    values: new Float64Array(2 * width),
  };
  const guess: number[] = [];

  const fits = (start: number, end: number, next: readonly number[]): boolean => {
    if (end - start <= shortestSpan(end)) return true;
    if (isRotation && angleBetween(last, next) > Math.PI / 2 + 1e-6) return false;
    span.times.set([start, end]);
    span.values.set(last);
    span.values.set(next, width);
    return PROBES.every((share) => {
      const time = start + (end - start) * share;
      const truth = valueAt(time);
      sampleTrack(span, time, guess);
      return isRotation
        ? !(angleBetween(truth, guess) > tolerance)
        : !truth.some((value, k) => Math.abs(value - guess[k]) > tolerance);
    });
  };

  let reached = breaks[0];
  for (let at = 1; at < breaks.length; at++) {
    const goals = Math.fround(breaks[at]) > times[times.length - 1] ? [breaks[at]] : [];
    while (goals.length) {
      const goal = goals[goals.length - 1];
      const next = [...valueAt(goal)];
      if (!fits(reached, goal, next)) {
        goals.push((reached + goal) / 2);
        continue;
      }
      // Some players blend components, which takes the long way round unless neighbours share a hemisphere.
      const flips = isRotation && next.reduce((sum, value, k) => sum + value * last[k], 0) < 0;
      last = flips ? next.map((value) => -value) : next;
      times.push(Math.fround(reached = goals.pop()!));
      checkLimit(limits, "keys", times.length * weight, WHAT);
      for (const value of last) values.push(value);
    }
  }
  spend(limits, "keys", times.length * weight, WHAT);
  return { interpolation: "linear", times: Float32Array.from(times), values: Float32Array.from(values) };
}
