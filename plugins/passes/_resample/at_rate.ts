import { angleBetween, type Keys, type PropertyTrack, sampleTrack, type Track, widthOf } from "../../../core/mod.ts";

const QUARTER_TURN = Math.PI / 2 + 1e-4;

/** About how many keys `sampleAtRate` makes, a wide one counting as several. */
export function weightAtRate(track: Keys, rate: number): number {
  return (1 + Math.ceil((track.times.at(-1)! - track.times[0]) * rate)) * Math.ceil(widthOf(track) / 4);
}

/** Linear keys on every frame from a track's first key to its last, and at those two. */
export function sampleAtRate(track: Track | PropertyTrack, rate: number): Keys {
  let times = frameTimes(track.times, rate);
  if (track.property === "rotation") times = withFastTurns(track, times);
  const width = widthOf(track);
  const values = new Float32Array(times.length * width);
  const value: number[] = [];
  times.forEach((time, key) => {
    sampleTrack(track, time, value);
    // Some players blend components, which takes the long way round unless neighbours share a hemisphere.
    const flips = track.property === "rotation" && key > 0 &&
      value.reduce((sum, part, k) => sum + part * values[(key - 1) * width + k], 0) < 0;
    for (let k = 0; k < width; k++) values[key * width + k] = flips ? -value[k] : value[k];
  });
  return { interpolation: "linear", times: Float32Array.from(times), values };
}

function frameTimes(keyTimes: Keys["times"], rate: number): number[] {
  const [start, end] = [keyTimes[0], keyTimes[keyTimes.length - 1]];
  const frames: number[] = [];
  // A frame that only rounding parts from an end would be a second key there.
  for (let frame = Math.ceil(start * rate + 1e-3); frame < end * rate - 1e-3; frame++) frames.push(frame / rate);
  return distinctTimes([start, ...frames, end]);
}

/** Adds keys between frames wherever more than a quarter turn passes, so that no turn is cut short or reversed. */
function withFastTurns(track: Track | PropertyTrack, frames: number[]): number[] {
  const probes = Array.from(track.times).flatMap((time, key, all) =>
    key ? [0.25, 0.5, 0.75, 1].map((share) => all[key - 1] + share * (time - all[key - 1])) : []
  );
  const isFrame = new Set(frames);
  const times: number[] = [];
  let [arc, previous, before] = [0, frames[0], sampleTrack(track, frames[0])];
  for (const time of Float64Array.from(new Set(frames.concat(probes))).sort()) {
    const now = sampleTrack(track, time);
    const step = angleBetween(before, now);
    if (arc + step > QUARTER_TURN) [arc, times[times.length]] = [0, previous];
    arc += step;
    if (isFrame.has(time)) [arc, times[times.length]] = [0, time];
    [previous, before] = [time, now];
  }
  return distinctTimes(times);
}

/** Of times that float32 cannot tell apart, the last. */
function distinctTimes(times: number[]): number[] {
  return times.filter((time, at) => Math.fround(time) !== Math.fround(times[at + 1]));
}
