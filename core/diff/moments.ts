import type { Clip, Keys } from "../scene/model.ts";
import { sharpestKeysOf, type Timed } from "./sharp_keys.ts";

/** A clip of each scene. Where one has no counterpart, the other scene stays at rest. */
export type ClipPair = [Clip | undefined, Clip | undefined];

// Formats round times to milliseconds or frames, so the instant of a step itself is not compared.
const STEP_MARGIN = 0.004;

/** AWD and M3D keep times in whole milliseconds, so what moves in this many seconds is let off. */
export const TIME_ROUNDING = 0.0005;

/** The most times at which one clip is compared. */
export const MOST_TIMES = 240;

/** Pairs clips by name, less the characters that formats change, and the remainder by their order. */
export function pairClips(own: readonly Clip[], other: readonly Clip[]): ClipPair[] {
  const plain = ({ name }: Clip): string => name.replace(/[^\p{L}\p{N}]/gu, "");
  const namesakes = Map.groupBy(other.toReversed(), plain);
  const named = own.map((clip) => namesakes.get(plain(clip))?.pop());
  const taken = new Set(named);
  const unpaired = other.filter((clip) => !taken.has(clip)).reverse();
  const pairs = own.map((clip, at): ClipPair => [clip, named[at] ?? unpaired.pop()]);
  return pairs.concat(unpaired.reverse().map((clip) => [undefined, clip]));
}

export const nameOf = (pair: ClipPair): string => (pair[0] ?? pair[1])!.name;

/** The work of looking through the keys of tracks, which may share them, where posing one triangle is 1. */
export function keyWorkOf(tracks: readonly Keys[]): number {
  return tracks.reduce((sum, { values }) => sum + values.length / 16, 0);
}

/**
 * Times at which to compare `tracks` of a pair: at most `most` spread over their keys, points between them and the
 * ends, and up to a quarter as many of the sharpest keys that those miss.
 */
export function timesOf(pair: ClipPair, tracks: readonly Timed[], most: number = MOST_TIMES): number[] {
  const duration = Math.max(...pair.map((clip) => clip?.duration ?? 0));
  const keys = new Set([0, duration]);
  for (const times of new Set(tracks.map((track) => track.times))) for (const time of times) keys.add(time);
  const sorted = [...keys].sort((a, b) => a - b), steps = stepsOf(tracks);
  const inSpans = (shares: number[], shortest: number): number[] =>
    sorted.slice(1).flatMap((end, at) =>
      end - sorted[at] > shortest ? shares.map((share) => sorted[at] + (end - sorted[at]) * share) : []
    );
  const isClear = (time: number): boolean =>
    ![-1, 0, 1].some((near) => steps.has(Math.round(time / STEP_MARGIN) + near));
  let clear = inSpans(sorted.length * 4 <= most ? [0, 0.21, 0.5, 0.79] : [0, 0.5], 0).filter(isClear);
  // Steps can follow so fast that no time is clear of them.
  if (clear.length < sorted.length / 8) clear = inSpans([0.5], 2 * TIME_ROUNDING);
  const stride = Math.max(1, clear.length / (most - 1));
  const chosen = new Set(
    Array.from({ length: Math.min(clear.length, most - 1) }, (_, at) => clear[Math.floor(at * stride)]),
  );
  const spikes = stride > 1 ? sharpestKeysOf(tracks).filter((time) => isClear(time) && !chosen.has(time)) : [];
  return [...chosen, ...spikes.slice(0, most >> 2), steps.size ? duration + STEP_MARGIN : duration];
}

/** The instants of steps, counted in margins. */
function stepsOf(tracks: readonly Keys[]): Set<number> {
  const steps = new Set<number>();
  for (const { times, interpolation } of tracks) {
    for (let key = 1; key < times.length; key++) {
      // Two keys close together are how a step is written where a format has none. A run of them is just a high rate.
      const span = times[key] - times[key - 1];
      const isStep = interpolation === "step" ||
        (span < STEP_MARGIN / 2 && !(4 * span > times[key + 1] - times[key - 2]));
      if (isStep) steps.add(Math.round(times[key] / STEP_MARGIN));
    }
  }
  return steps;
}
