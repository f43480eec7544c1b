import type { Clip, Keys } from "../scene/model.ts";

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

/** At most `most` times at which to compare `tracks` of a pair: their keys, points between them, and the ends. */
export function timesOf(pair: ClipPair, tracks: readonly Keys[], most: number = MOST_TIMES): number[] {
  const duration = Math.max(...pair.map((clip) => clip?.duration ?? 0));
  const keys = new Set([0, duration]);
  const steps = new Set<number>();
  for (const times of new Set(tracks.map((track) => track.times))) for (const time of times) keys.add(time);
  for (const { times, interpolation } of tracks) {
    for (let key = 1; key < times.length; key++) {
      // Two keys close together are how a step is written where a format has none.
      const isStep = interpolation === "step" || times[key] - times[key - 1] < STEP_MARGIN / 2;
      if (isStep) steps.add(Math.round(times[key] / STEP_MARGIN));
    }
  }
  const sorted = [...keys].sort((a, b) => a - b);
  const between = sorted.length * 4 <= most ? [0, 0.21, 0.5, 0.79] : [0, 0.5];
  const all = sorted.slice(1).flatMap((end, at) => between.map((share) => sorted[at] + (end - sorted[at]) * share));
  const clear = all.filter((time) => ![-1, 0, 1].some((near) => steps.has(Math.round(time / STEP_MARGIN) + near)));
  const stride = Math.max(1, clear.length / (most - 1));
  const chosen = Array.from({ length: Math.min(clear.length, most - 1) }, (_, at) => clear[Math.floor(at * stride)]);
  return [...chosen, steps.size ? duration + STEP_MARGIN : duration];
}
