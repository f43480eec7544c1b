import type { Clip } from "../scene/model.ts";

/** A clip of each scene. Where one has no counterpart, the other scene stays at rest. */
export type ClipPair = [Clip | undefined, Clip | undefined];

// Formats round times to milliseconds or frames, so the instant of a step itself is not compared.
const STEP_MARGIN = 0.004;

/** Pairs clips by name, less the characters that formats change, and the remainder by their order. */
export function pairClips(own: readonly Clip[], other: readonly Clip[]): ClipPair[] {
  const plain = ({ name }: Clip): string => name.replace(/[^\p{L}\p{N}]/gu, "");
  const unpaired = [...other];
  const take = (at: number): Clip | undefined => at < 0 ? undefined : unpaired.splice(at, 1)[0];
  const named = own.map((clip) => take(unpaired.findIndex((candidate) => plain(candidate) === plain(clip))));
  const pairs = own.map((clip, at): ClipPair => [clip, named[at] ?? take(0)]);
  return pairs.concat(unpaired.map((clip) => [undefined, clip]));
}

/** At most `most` times at which to compare a pair: its keys, points between them, and its ends. */
export function timesOf(pair: ClipPair, most: number): number[] {
  const clips = pair.filter((clip) => clip !== undefined);
  const duration = Math.max(...clips.map((clip) => clip.duration));
  const keys = new Set([0, duration]);
  const steps = new Set<number>();
  const tracks = clips.flatMap((clip) => clip.tracks);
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
