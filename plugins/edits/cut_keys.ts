import { lastKeyAtOrBefore } from "../../core/animation/mod.ts";
import { type Keys, sampleTrack, widthOf } from "../../core/mod.ts";

/** Keys that run from 0 as a track does from `start` to `end`. A cubic curve is split without changing its shape. */
export function cutKeys(track: Keys & { property: string }, start: number, end: number): Keys {
  const { interpolation, times, values } = track;
  const width = widthOf(track);
  const stride = interpolation === "cubic" ? 3 * width : width;
  // Key times are mostly float32, so one that is meant to lie on the cut can miss it by rounding.
  const snapped = (time: number): number => {
    const key = lastKeyAtOrBefore(times, time);
    return Math.abs(times[key] - time) <= 1.2e-7 * time ? times[key] : time;
  };
  // Outside its keys a track holds still, so the cut needs no key there.
  const [first, last] = [start, end].map((time) => Math.min(Math.max(snapped(time), times[0]), times.at(-1)!));
  const kept = [first, ...times.filter((time) => time > first && time < last), ...last > first ? [last] : []];
  const cut = new Float64Array(kept.length * stride);
  kept.forEach((time, at) => {
    const key = lastKeyAtOrBefore(times, time);
    const isStored = times[key] === time;
    cut.set(isStored ? values.subarray(key * stride, (key + 1) * stride) : keyBetween(track, key, time), at * stride);
  });
  const shifted = (time: number): number => time <= snapped(start) ? 0 : Math.min(time, end) - start;
  return {
    interpolation,
    times: kept.length === 1 ? new Float64Array(1) : Float64Array.from(kept, shifted),
    values: values instanceof Float32Array ? Float32Array.from(cut) : cut,
  };
}

/** The numbers of a new key at `time`, which lies after the key numbered `key`. */
function keyBetween(track: Keys & { property: string }, key: number, time: number): number[] {
  if (track.interpolation !== "cubic") return sampleTrack(track, time);
  const { times, values } = track;
  // A rotation is not normalized here: that would bend the curve on either side.
  const value = sampleTrack({ ...track, property: "" }, time);
  const width = value.length;
  const span = times[key + 1] - times[key];
  const s = (time - times[key]) / span;
  const slope = value.map((_, k) => {
    const from = (3 * key + 1) * width + k, to = from + 3 * width;
    return 6 * s * (1 - s) * (values[to] - values[from]) / span + (1 - s) * (1 - 3 * s) * values[from + width] +
      s * (3 * s - 2) * values[to - width];
  });
  return [...slope, ...value, ...slope];
}
