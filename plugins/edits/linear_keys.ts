import { fitCurve } from "../../core/animation/fit_curve.ts";
import { type Keys, type Limits, type PropertyTrack, sampleTrack, type Track, widthOf } from "../../core/mod.ts";

/** Linear keys that stay within `tolerance` of a cubic track, and keep all of its key times. */
export function linearFromCubic(track: Track | PropertyTrack, tolerance: number, limits: Limits): Keys {
  // Only a rotation is fitted otherwise than number by number.
  const { times } = track, property = track.property === "rotation" ? "rotation" : "weights";
  return fitCurve((time) => sampleTrack(track, time), { property, breaks: times, tolerance, limits });
}

/** Linear keys that hold each value of a step track until a tenth of a millisecond before the next. */
export function linearFromStep(track: Keys): Keys {
  const width = widthOf(track);
  const times = new Float64Array(2 * track.times.length);
  const values = new Float64Array(times.length * width);
  let count = 0;
  const add = (time: number, key: number): void => {
    values.set(track.values.subarray(key * width, (key + 1) * width), count * width);
    times[count++] = time;
  };
  track.times.forEach((time, key) => {
    // The gap has to outlive rounding to float32.
    const before = time - Math.max(1e-4, time * 1e-6);
    if (key > 0 && Math.fround(before) > Math.fround(times[count - 1])) add(before, key - 1);
    add(time, key);
  });
  return { interpolation: "linear", times: times.slice(0, count), values: values.slice(0, count * width) };
}
