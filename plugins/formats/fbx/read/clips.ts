import { fitCurve, isConstant } from "../../../../core/animation/mod.ts";
import { spend } from "../../../../core/internal.ts";
import { type Clip, type Keys, type PropertyTrack, quote, remembered, type Track } from "../../../../core/mod.ts";
import type { FbxObject } from "../file/objects.ts";
import { instantAt, isStepped } from "./curve.ts";
import type { Motion, Reading } from "./reading.ts";
import { type Sampling, type Take, takesSetting } from "./takes.ts";

/** For each TimeMode. A rate of 0 stands for CustomFrameRate. */
const FRAME_RATES = [30, 120, 100, 60, 50, 48, 30, 30, 29.97, 29.97, 25, 24, 1000, 23.976, 0, 96, 72, 59.94, 119.88];
const TRACK_PROPERTIES = /^(translation|rotation|scale|weights|yfov|uv\w+)$/;

/** One clip for each take that sets anything. */
export function readClips(takes: Take[], reading: Reading): Clip[] {
  const { settings, context, motions } = reading;
  const rate = FRAME_RATES[settings.number("TimeMode", -1)] || settings.number("CustomFrameRate", 0);
  reportUnread(takes, reading);
  // All tracks are counted against the limits before any is made.
  const plans = new Map(takes.map((take) => [take, new Map<Motion, Sampling>()]));
  const setting = takesSetting(takes);
  for (const motion of motions) {
    const { inputs, atRest } = motion;
    for (const take of setting(inputs)) plans.get(take)!.set(motion, take.reserve(inputs, atRest.length));
  }
  return [...plans].flatMap(([take, plan]) => {
    const clip: Clip = { ...take.stack.item, duration: Math.fround(take.duration), tracks: [] };
    if (rate > 0 && rate < Infinity) clip.frameRate = rate;
    for (const [motion, { breaks, keys }] of plan) {
      const track = { ...motion.aim, ...keysOf(motion, Array.from(breaks), take, reading) };
      const unforeseen = Math.max(0, track.values.length / 4 - keys, track.times.length - keys);
      spend(context.limits, "keys", Math.ceil(unforeseen), "keys in resampled tracks", take.stack.record);
      context.locate?.(track, motion.inputs[0][0].record);
      if (TRACK_PROPERTIES.test(track.property)) clip.tracks.push(track as Track);
      // Exporters key every property that can be keyed, and many formats would report each as lost.
      else if (!staysAtRest(track, motion)) (clip.propertyTracks ??= []).push(track as PropertyTrack);
    }
    context.locate?.(clip, take.stack.record);
    return clip.tracks.length || clip.propertyTracks ? [clip] : [];
  });
}

function keysOf({ aim, formula, inputs }: Motion, breaks: number[], take: Take, { context }: Reading): Keys {
  const valueAt = (time: number): readonly number[] => formula(take.at(time));
  const curves = inputs.flatMap((input) => take.curvesOf(input));
  if (curves.length && curves.every(isStepped)) return steppedKeys(valueAt, breaks);
  if (aim.property === "visible") {
    // A fade shows the mesh from its first instant.
    const withNextInstant = (time: number, at: number): number[] =>
      time + 2 * instantAt(time) < breaks[at + 1] ? [time, time + instantAt(time)] : [time];
    return steppedKeys(valueAt, breaks.flatMap(withNextInstant));
  }
  const property = aim.property === "rotation" ? "rotation" : "weights";
  const tolerance = context.options.tolerance * (property === "rotation" ? 1 : sizeOfMotion(valueAt, breaks));
  // A copy of the limits has its own total, and these keys are counted already.
  const keys = fitCurve(valueAt, { property, breaks, tolerance, limits: { ...context.limits } });
  if (keys.times.length <= 2 || !isConstant(keys)) return keys;
  const value = valueAt(0);
  return { ...keys, times: Float32Array.of(0, take.duration), values: Float32Array.from([...value, ...value]) };
}

function steppedKeys(valueAt: (time: number) => readonly number[], breaks: number[]): Keys {
  const all = breaks.map(valueAt);
  const kept = [...breaks.keys()].filter((at) => !at || all[at].some((value, k) => value !== all[at - 1][k]));
  // Rounded down, so that a player which asks for the very frame of a step gets the new value.
  const times = Float32Array.from(kept, (at) => breaks[at] * (Math.fround(breaks[at]) > breaks[at] ? 1 - 2 ** -24 : 1));
  return { interpolation: "step", times, values: Float32Array.from(kept.flatMap((at) => all[at])) };
}

/** How far any component strays from its start. A floor keeps rounding noise from passing for motion. */
function sizeOfMotion(valueAt: (time: number) => readonly number[], breaks: number[]): number {
  const start = valueAt(0);
  let size = start.reduce((most, value) => Math.max(most, Math.abs(value) / 100), 1e-4);
  for (let at = 1; at < breaks.length; at++) {
    for (const time of [breaks[at], (2 * breaks[at - 1] + breaks[at]) / 3]) {
      valueAt(time).forEach((value, k) => size = Math.max(size, Math.abs(value - start[k])));
    }
  }
  return size;
}

function staysAtRest({ values }: Keys, { atRest }: Motion): boolean {
  return values.every((value, at) => value === Math.fround(atRest[at % atRest.length]));
}

function reportUnread(takes: Take[], reading: Reading): void {
  const used = new Map<FbxObject, Set<string>>();
  const firstUse = (object: FbxObject, name: string): boolean => {
    const names = remembered(used, object, () => new Set());
    return !names.has(name) && Boolean(names.add(name));
  };
  for (const { inputs } of reading.motions) for (const input of inputs) firstUse(...input);
  for (const take of takes) {
    for (const [object, channels] of take.channels) {
      // A layer's weight acts through its curves, and a geometry's properties repeat the weights of its shapes.
      for (const name of /^(AnimationLayer|Geometry)$/.test(object.type) ? [] : channels.keys()) {
        // Visibility changes nothing on a model that has no mesh at or below it.
        if (name === "Visibility" || !take.curvesOf([object, name]).length || !firstUse(object, name)) continue;
        reading.lose("lost-animation", "object", object, `the animated property ${quote(name)} stays still`);
      }
    }
  }
}
