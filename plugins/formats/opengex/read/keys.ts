// Whether a property of the scene follows a straight or a cubic path depends on how all its factors combine. Rather
// than reason about that, this samples each span, and keeps the simplest kind of key that reproduces the samples.

import { fitCurve } from "../../../../core/animation/fit_curve.ts";
import { spend } from "../../../../core/internal.ts";
import { type Keys, normalizeQuat, quote, type Track } from "../../../../core/mod.ts";
import type { Curve } from "../shared/curve.ts";
import type { OriginalStack } from "../native.ts";
import type { Stack } from "../shared/stack.ts";
import type { Breaks } from "./breaks.ts";
import type { Reading } from "./reading.ts";

type ValueAt = (time: number) => readonly number[];

/** What is left of an exact match after a file's times and control points have been rounded to floats. */
const ROUNDING = 2e-5;
const PROBES = [0.15, 0.5, 0.85];
const ANGLES: readonly Track["property"][] = ["rotation", "uvRotation"];

/** Keys that follow `valueAt` exactly where step, linear or cubic ones can, and otherwise within the tolerance. */
export function keysFor(property: Track["property"], valueAt: ValueAt, breaks: Breaks, { context }: Reading): Keys {
  const { limits, options: { tolerance } } = context;
  const isRotation = property === "rotation";
  const unitAt: ValueAt = isRotation ? (time) => normalizeQuat(valueAt(time)) : valueAt;
  const times = Float32Array.from(breaks.times);
  if (breaks.isStepped) {
    return { interpolation: "step", times, values: Float32Array.from(breaks.times.flatMap(unitAt)) };
  }

  const keyed = breaks.times.map(valueAt);
  const size = ANGLES.includes(property) ? 1 : sizeOfMotion(keyed, breaks.times, valueAt);
  const slack = Math.min(ROUNDING, tolerance) * size;
  const hasUnitKeys = !isRotation || keyed.every((value) => Math.abs(Math.hypot(...value) - 1) <= ROUNDING);
  if (!breaks.hasJumps && hasUnitKeys) {
    if (isStraight(keyed, breaks.times, valueAt, slack)) {
      // Straight quaternions turn at an uneven speed, unlike the scene's linear keys, so they are fitted below.
      if (!isRotation) return { interpolation: "linear", times, values: Float32Array.from(keyed.flat()) };
    } else {
      const values = cubicKeys(keyed, breaks.times, valueAt, slack);
      if (values) return { interpolation: "cubic", times, values };
    }
  }
  return fitCurve(unitAt, { property, breaks: breaks.times, tolerance: tolerance * size, limits });
}

/** How far the values range, but no less than what float32 can resolve of them. */
function sizeOfMotion(keyed: readonly (readonly number[])[], times: readonly number[], valueAt: ValueAt): number {
  let size = 1e-9;
  const measure = (value: readonly number[]): void =>
    value.forEach((component, k) =>
      size = Math.max(size, Math.abs(component - keyed[0][k]), Math.abs(component) * 1e-4)
    );
  keyed.forEach(measure);
  for (let key = 1; key < times.length; key++) measure(valueAt(0.6 * times[key - 1] + 0.4 * times[key]));
  return size;
}

function isStraight(keyed: (readonly number[])[], times: number[], valueAt: ValueAt, slack: number): boolean {
  return keyed.slice(1).every((to, span) =>
    PROBES.every((s) =>
      valueAt(times[span] + s * (times[span + 1] - times[span]))
        .every((value, k) => Math.abs(value - (1 - s) * keyed[span][k] - s * to[k]) <= slack)
    )
  );
}

/** Cubic keys through four samples of each span, if they also pass through the probes. */
function cubicKeys(
  keyed: (readonly number[])[],
  times: number[],
  valueAt: ValueAt,
  slack: number,
): Float32Array | undefined {
  const width = keyed[0].length;
  const values = new Float32Array(keyed.length * 3 * width);
  keyed.forEach((value, key) => values.set(value, (key * 3 + 1) * width));
  for (let key = 0; key + 1 < times.length; key++) {
    const span = times[key + 1] - times[key];
    const sample = (s: number): readonly number[] => valueAt(times[key] + s * span);
    const [a, b, c, d] = [keyed[key], sample(1 / 3), sample(2 / 3), keyed[key + 1]];
    const probed = PROBES.map(sample);
    for (let k = 0; k < width; k++) {
      const leaving = (18 * (b[k] - a[k]) - 9 * (c[k] - a[k]) + 2 * (d[k] - a[k])) / 2;
      const arriving = (18 * (d[k] - c[k]) - 9 * (d[k] - b[k]) + 2 * (d[k] - a[k])) / 2;
      const hermite = (s: number): number =>
        a[k] + s * s * (3 - 2 * s) * (d[k] - a[k]) + s * (1 - s) * ((1 - s) * leaving - s * arriving);
      if (!PROBES.every((s, probe) => Math.abs(hermite(s) - probed[probe][k]) <= slack)) return undefined;
      values[(key * 3 + 2) * width + k] = leaving / span;
      values[(key * 3 + 3) * width + k] = arriving / span;
    }
  }
  return values;
}

/** Adds to each clip the tracks that `convert` makes of its curves, and returns the record that links the two. */
export function addTracks(
  stack: Stack,
  reading: Reading,
  convert: (curves: Curve[], duration: number) => Track[],
): Omit<OriginalStack, "rest"> {
  const motions = Array.from(stack.motions, ([place, curves]) => {
    const clip = reading.scene.clips[place];
    const tracks = convert(curves, clip.duration);
    for (const track of tracks) {
      clip.tracks.push(track);
      spend(reading.context.limits, "keys", track.times.length, `keys of clip ${quote(clip.name)}`);
    }
    return { curves, keys: tracks.map(({ interpolation, times, values }) => ({ interpolation, times, values })) };
  });
  return { ...stack, motions };
}
