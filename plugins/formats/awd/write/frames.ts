// Chooses a clip's frames. The file counts whole milliseconds, and Away3D spaces the frames evenly over their total.
import { frameRateOf, isConstant } from "../../../../core/animation/timing.ts";
import {
  angleBetween,
  type Clip,
  MeshkilnError,
  normalizeQuat,
  quote,
  sampleTrack,
  type Track,
  type WriteContext,
} from "../../../../core/mod.ts";
import { lastKeyAtOrBefore } from "../../../../core/scene/sample.ts";
import { LARGEST_U16 } from "../file/blocks/field_writer.ts";
import { frameTimes, sourceFrames, type StoredFrames } from "../shared/bookkeeping.ts";
import type { AwdWriteOptions } from "../options.ts";

// All in milliseconds. A looping clip blends its last interval towards frame 0, so even plain motion gets short frames.
const LONGEST_FRAME = 50;
// A jump takes one frame, which should pass between two pictures on a display.
const LONGEST_JUMP = 5;
// Frames that fall on the keys are taken at once unless they are shorter than this.
const SHORTEST_EXACT_FRAME = 16;
// An error of this many times the tolerance is reported as a loss.
const NOTICEABLE = 8;

/** A track and how closely frames must follow it. */
export interface Signal {
  track: Track;
  /** In radians for a rotation, and otherwise in the units of the values. */
  tolerance: number;
  /** Turns the track's values into those whose error counts. It must be linear. */
  measure?(values: number[]): ArrayLike<number>;
}

export interface Frames extends StoredFrames {
  times: Float64Array;
  /** How far ahead, in seconds, step tracks are sampled, so that each jump is over by the time of its key. */
  lead: number;
}

export interface FrameNeeds {
  tracks: readonly Track[];
  signals(): Signal[];
  /** The shortest frame that is worth its size. */
  shortest: number;
  /** The number of frames beyond which they are made longer, if they are not at their longest. */
  affordable: number;
}

export function sampleFrame(track: Track, { times, lead }: Frames, frame: number, out?: number[]): number[] {
  return sampleTrack(track, times[frame] + (track.interpolation === "step" && frame > 0 ? lead : 0), out);
}

export function framesFor(clip: Clip, needs: FrameNeeds, context: WriteContext<AwdWriteOptions>): Frames {
  const { frameRate } = context.options;
  const { loop, stitch } = sourceFrames.get(clip)?.find((frames) => "loop" in frames || "stitch" in frames) ?? {};
  const even = (duration: number): Frames => ({ ...evenFrames(clip, duration), loop, stitch });
  if (frameRate) return even(1000 / frameRate);
  const kept = framesOfSource(clip, needs.tracks);
  if (kept) return kept;

  const signals = needs.signals().filter(({ track }) => !isConstant(track));
  const smooth = signals.filter(({ track }) => track.interpolation !== "step");
  const jumps = smooth.length < signals.length;
  if (jumps) context.note("resampled", "AWD blends between frames, so each step key is reached within one short frame");
  const durations = durationsToTry(clip, signals, needs, jumps);
  for (const duration of durations) {
    const frames = even(duration);
    const failed = smooth.findIndex((signal) => errorOf(signal, frames, 1) > 1);
    if (failed < 0) return frames;
    // What failed at one duration will most likely fail at the next, so it is tried first.
    smooth.unshift(...smooth.splice(failed, 1));
  }
  const frames = even(durations.at(-1)!);
  if (smooth.some((signal) => errorOf(signal, frames, NOTICEABLE) > NOTICEABLE)) {
    const message = `frames of ${durations.at(-1)} ms blur the fastest motion of ${quote(clip.name)}`;
    context.warn("lost-precision", `${message}; a higher frameRate would keep it`);
  }
  return frames;
}

/** The frames that the clip was read with, while its keys are all still on them. */
function framesOfSource(clip: Clip, tracks: readonly Track[]): Frames | undefined {
  const sources = (sourceFrames.get(clip) ?? []).map((stored) => ({
    ...stored,
    // Rounded as the keys were, so that a frame beside a jump takes nothing of it.
    times: frameTimes(stored.durations).map(Math.fround),
    lead: 0,
  }));
  const isNear = (a: number, b: number): boolean => Math.abs(a - b) <= 2e-7 * Math.max(a, 1);
  if (!sources.some(({ times }) => isNear(times.at(-1)!, clip.duration))) return undefined;
  if (tracks.some((track) => track.interpolation !== "linear" && !isConstant(track))) return undefined;
  const keyLists = [...new Set(tracks.map(({ times }) => times))];
  return sources.find(({ times }) =>
    keyLists.every((keys) => keys.every((key) => isNear(key, times[lastKeyAtOrBefore(times, key)])))
  );
}

function evenFrames({ name, duration: seconds }: Clip, duration: number): Frames {
  const count = Math.max(Number(seconds > 0), Math.ceil((seconds * 1000 - 0.5) / duration)) + 1;
  if (count > LARGEST_U16 || duration > LARGEST_U16) {
    const needed = `${quote(name)} needs ${count} frames of ${Math.round(duration)} ms`;
    throw new MeshkilnError("unsupported", `clip ${needed}, and AWD holds at most ${LARGEST_U16} of either`);
  }
  // Where `duration` is not whole, rounding each frame's time keeps the clip's length, over which Away3D spaces them.
  const durations = Array.from(
    { length: count },
    (_, at) => Math.round((at + 1) * duration) - Math.round(at * duration),
  );
  const times = Float64Array.from(durations, (_, at) => at * duration / 1000);
  times[count - 1] = Math.max(times[count - 1], seconds);
  return { durations, times, lead: (duration - 0.01) / 1000 };
}

/** Best first: those that put a frame on every key, then from long to short those that keep the clip's length. */
function durationsToTry(clip: Clip, signals: Signal[], needs: FrameNeeds, jumps: boolean): number[] {
  const length = clip.duration * 1000;
  const afforded = Math.min(Math.ceil(length / needs.affordable), LONGEST_FRAME);
  const shortest = Math.max(needs.shortest, afforded, Math.ceil(length / (LARGEST_U16 - 1)));
  const longest = Math.max(jumps ? LONGEST_JUMP : LONGEST_FRAME, shortest);
  const whole = Array.from({ length: longest - shortest + 1 }, (_, step) => longest - step);
  // A reader that adds up the durations meets an uneven frame a little late, and a jump must not be late.
  const uneven = jumps ? [] : framesOfRate({ ...clip, tracks: signals.map(({ track }) => track) }, shortest, longest);
  const all = [...new Set([...whole, ...uneven])].sort((a, b) => b - a);
  const overshoot = (duration: number): number => Math.ceil((length - 0.5) / duration) * duration - length;
  const fitting = all.filter((duration) => duration === shortest || overshoot(duration) <= Math.max(1, length / 500));
  const keyLists = [...new Set(signals.map(({ track }) => track.times))];
  const exact = fitting.filter((duration) =>
    (jumps || duration >= SHORTEST_EXACT_FRAME) &&
    keyLists.every((times) => times.every((time) => Math.abs((time * 1000 / duration + 0.5) % 1 - 0.5) < 0.002))
  );
  return [...exact, ...fitting];
}

/** The frame of the rate at which a clip was keyed, and its halves, thirds and so on, in milliseconds. */
function framesOfRate(clip: Clip, shortest: number, longest: number): number[] {
  const rate = frameRateOf([clip]);
  if (!rate) return [];
  return Array.from({ length: Math.floor(1000 / rate / shortest) }, (_, at) => 1000 / (rate * (at + 1)))
    .filter((duration) => duration <= longest);
}

/** The largest error, in tolerances, at and between the track's keys. It stops once that is beyond `enough`. */
function errorOf({ track, tolerance, measure = (values) => values }: Signal, frames: Frames, enough: number): number {
  const { times: keys } = track;
  const { times } = frames;
  const isRotation = track.property === "rotation";
  // Between the keys of a straight line, the error is never larger than at them.
  const steps = isRotation || track.interpolation === "cubic" ? 4 : 1;
  const [from, to, truth, blend]: number[][] = [[], [], [], []];
  let worst = 0;
  for (let point = 0; point <= (keys.length - 1) * steps && worst <= enough; point++) {
    const key = Math.floor(point / steps);
    const time = point % steps ? keys[key] + (keys[key + 1] - keys[key]) * (point % steps) / steps : keys[key];
    const frame = Math.min(lastKeyAtOrBefore(times, time), times.length - 2);
    const share = (time - times[frame]) / (times[frame + 1] - times[frame]);
    sampleFrame(track, frames, frame, from);
    sampleFrame(track, frames, frame + 1, to);
    sampleTrack(track, time, truth);
    const sign = isRotation && from.reduce((dot, value, k) => dot + value * to[k], 0) < 0 ? -1 : 1;
    for (let k = 0; k < from.length; k++) blend[k] = from[k] + (sign * to[k] - from[k]) * share;
    const error = isRotation ? angleBetween(normalizeQuat(blend), truth) : distance(measure(blend), measure(truth));
    worst = Math.max(worst, error / tolerance);
  }
  return worst;
}

function distance(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let largest = 0;
  for (let k = 0; k < a.length; k++) largest = Math.max(largest, Math.abs(a[k] - b[k]));
  return largest;
}
