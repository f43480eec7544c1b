import { angleBetween, type Keys, sampleTrack, widthOf } from "../../../../core/mod.ts";
import { type Curve, type Spline, stepGap, widthOfCurve } from "../shared/curve.ts";

// OpenGEX blends quaternions by component. Over this angle that strays less than 0.0002 radians from an even turn.
const LONGEST_BLEND = 0.36;

const linear = (values: ArrayLike<number>): Spline => ({
  shape: "linear",
  values: Float64Array.from(values),
  extras: [],
});

/** The curve for one factor. `pick` makes its value from the track's, and must be linear but for an offset. */
export function curveOf(
  keys: Keys,
  factor: number,
  pick: (value: number[]) => readonly number[] = (value) => value,
): Curve {
  const { times, values, interpolation } = keys;
  const width = widthOf(keys);
  const spline = (valueOf: (key: number, k: number) => number): Float64Array => {
    const picked: number[] = [];
    const value = new Array<number>(width).fill(0);
    for (let key = 0; key < times.length; key++) {
      for (let k = 0; k < width; k++) value[k] = valueOf(key, k);
      for (const part of pick(value)) picked.push(part);
    }
    return new Float64Array(picked);
  };
  const curve = { factor, begin: -Infinity, end: Infinity, time: linear(times) };
  if (interpolation !== "cubic") {
    const shape = interpolation === "step" ? "constant" : "linear";
    return { ...curve, value: { shape, values: spline((key, k) => values[key * width + k]), extras: [] } };
  }
  // A Bézier control point lies a third of the way along the tangent.
  const along = (side: -1 | 0 | 1): Float64Array =>
    spline((key, k) => {
      const span = (times[key + side] ?? times[key]) - times[key];
      return values[(key * 3 + 1) * width + k] + values[(key * 3 + 1 + side) * width + k] * span / 3;
    });
  return { ...curve, value: { shape: "bezier", values: along(0), extras: [along(-1), along(1)] } };
}

export function restingCurve(factor: number, value: readonly number[], duration: number): Curve {
  const times = Math.fround(duration) > 0 ? [0, duration] : [0];
  return { factor, begin: -Infinity, end: Infinity, time: linear(times), value: linear(times.flatMap(() => value)) };
}

/** Rotation keys that turn the same way when blended by component: close together, and in one hemisphere. */
export function blendableRotations(keys: Keys): Keys {
  if (keys.interpolation === "cubic") return keys;
  const track = { ...keys, property: "rotation" as const };
  const times: number[] = [];
  const values: number[] = [];
  let last: ArrayLike<number> = keys.values.subarray(0, 4);
  const add = (time: number, value: ArrayLike<number>): void => {
    if (Math.fround(time) === times.at(-1)) return;
    const sign = value[0] * last[0] + value[1] * last[1] + value[2] * last[2] + value[3] * last[3] < 0 ? -1 : 1;
    last = Array.from(value, (part) => sign * part);
    times.push(Math.fround(time));
    for (let k = 0; k < 4; k++) values.push(last[k]);
  };
  keys.times.forEach((time, key) => {
    const value = keys.values.subarray(key * 4, key * 4 + 4);
    const pieces = keys.interpolation === "linear" ? Math.ceil(angleBetween(last, value) / LONGEST_BLEND) : 1;
    for (let piece = 1; piece < pieces; piece++) {
      const between = Math.fround(keys.times[key - 1] + (time - keys.times[key - 1]) * piece / pieces);
      if (between < Math.fround(time)) add(between, sampleTrack(track, between));
    }
    add(time, value);
  });
  return { ...keys, times: new Float32Array(times), values: new Float32Array(values) };
}

/** A constant curve as a linear one that holds each value until just before the next key. */
export function withoutSteps(curve: Curve): Curve {
  if (curve.value.shape !== "constant") return curve;
  const width = widthOfCurve(curve);
  const times: number[] = [];
  const values: number[] = [];
  const add = (time: number, key: number): void => {
    times.push(time);
    for (let k = 0; k < width; k++) values.push(curve.value.values[key * width + k]);
  };
  curve.time.values.forEach((time, key) => {
    const justBefore = Math.fround(time - stepGap(time));
    if (justBefore > times[times.length - 1]) add(justBefore, key - 1);
    add(time, key);
  });
  return { ...curve, time: linear(times), value: linear(values) };
}
