import { clamp } from "../../../../core/internal.ts";
import { lastKeyAtOrBefore } from "../../../../core/scene/sample.ts";

export type Shape = "constant" | "linear" | "bezier" | "tcb";

/** The keys of a `Time` or a `Value`. */
export interface Spline {
  shape: Shape;
  values: Float64Array;
  /** The further keys that `EXTRA_KEYS` lists for its shape. */
  extras: Float64Array[];
}

/** One `Track`. Time is held between `begin` and `end`, which may be infinite. */
export interface Curve {
  /** The number of the factor that it replaces. */
  factor: number;
  begin: number;
  end: number;
  time: Spline;
  value: Spline;
}

export const EXTRA_KEYS: Readonly<Record<Shape, readonly string[]>> = {
  constant: [],
  linear: [],
  bezier: ["-control", "+control"],
  tcb: ["tension", "continuity", "bias"],
};

/** How far before a key its neighbour lies when two linear keys stand for a step. Float32 can tell the two apart. */
export const stepGap = (time: number): number => Math.max(1e-5, Math.abs(time) * 5e-7);

export const widthOfCurve = ({ time, value }: Curve): number => value.values.length / time.values.length;

/** A curve whose values and control points, but not its TCB parameters, have gone through `map`. */
export function mapValues(curve: Curve, map: (values: Float64Array) => Float64Array): Curve {
  const { shape, values, extras } = curve.value;
  return { ...curve, value: { shape, values: map(values), extras: shape === "bezier" ? extras.map(map) : extras } };
}

export function sampleCurve(curve: Curve, when: number): number[] {
  const times = curve.time.values;
  const time = clamp(when, curve.begin, curve.end);
  let key = lastKeyAtOrBefore(times, time);
  while (times[key + 1] <= time) key++;
  const { shape, values } = curve.value;
  const width = widthOfCurve(curve);
  const holds = shape === "constant" || key === times.length - 1 || time <= times[key];
  const s = holds ? 0 : parameterAt(curve.time, key, time);
  const sample: number[] = [];
  for (let at = key * width, end = at + width; at < end; at++) {
    if (holds) sample.push(values[at]);
    else if (shape === "linear") sample.push(values[at] + s * (values[at + width] - values[at]));
    else sample.push(bezier(controlPolygon(curve.value, width, at), s));
  }
  return sample;
}

/** The value of each factor at a time. Those that no curve moves are undefined. */
export function sampleCurves(curves: readonly Curve[], time: number): number[][] {
  const values: number[][] = [];
  for (const curve of curves) values[curve.factor] = sampleCurve(curve, time);
  return values;
}

type Polygon = [number, number, number, number];

/** The four Bézier points of one component, from the value at `at` to that of the next key. */
export function controlPolygon({ shape, values, extras }: Spline, width: number, at: number): Polygon {
  const [from, to] = [values[at], values[at + width]];
  if (shape === "bezier") return [from, extras[1][at], extras[0][at + width], to];
  if (shape !== "tcb") return [from, (2 * from + to) / 3, (from + 2 * to) / 3, to];
  const [tension, continuity, bias] = extras;
  const tangent = (key: number, side: 1 | -1, arriving: number, leaving: number): number => {
    const corner = side * continuity[key];
    return (1 - tension[key]) / 2 *
      ((1 + corner) * (1 + bias[key]) * arriving + (1 - corner) * (1 - bias[key]) * leaving);
  };
  const key = Math.floor(at / width);
  const [earlier, later] = [values[at - width] ?? from, values[at + 2 * width] ?? to];
  return [
    from,
    from + tangent(key, 1, from - earlier, to - from) / 3,
    to - tangent(key + 1, -1, to - from, later - to) / 3,
    to,
  ];
}

function bezier([a, b, c, d]: Polygon, s: number): number {
  const r = 1 - s;
  return r * r * (r * a + 3 * s * b) + s * s * (3 * r * c + s * d);
}

/** Solves a Bézier time curve by Newton's method, falling back on halving wherever a step would leave the bracket. */
function parameterAt(spline: Spline, key: number, time: number): number {
  const span = spline.values[key + 1] - spline.values[key];
  let s = (time - spline.values[key]) / span;
  if (spline.shape !== "bezier") return s;
  const polygon = controlPolygon(spline, 1, key);
  const [a, b, c, d] = polygon;
  for (let step = 0, low = 0, high = 1; step < 50; step++) {
    const error = bezier(polygon, s) - time;
    if (Math.abs(error) <= 1e-11 * span) break;
    if (error < 0) low = s;
    else high = s;
    const next = s - error / (3 * ((1 - s) ** 2 * (b - a) + 2 * s * (1 - s) * (c - b) + s * s * (d - c)));
    s = next > low && next < high ? next : (low + high) / 2;
  }
  return s;
}
