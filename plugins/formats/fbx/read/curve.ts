// One number over time.
import { lastKeyAtOrBefore } from "../../../../core/animation/mod.ts";
import { checkLimit, type ErrorPlace, type Limits, type NumberArray } from "../../../../core/mod.ts";

/** How a curve runs from a key to the next. `next` jumps at once to the next key's value. */
export const Span = { linear: 0, cubic: 1, held: 2, next: 3 } as const;

export interface Extrapolation {
  /** "K" keeps the slope, "R" repeats, "M" mirrors and "A" repeats from where it ended. Any other holds the value. */
  mode: string;
  repeats: number;
}

/** A few bytes can ask for any number of turns or cycles, and each break of theirs may be halved into this many keys. */
const KEYS_PER_BREAK = 16;

export interface Curve {
  place: ErrorPlace;
  times: Float64Array;
  values: NumberArray;
  spans: Uint8Array;
  /** Two for each key: arriving and leaving. */
  slopes: Float64Array;
  /** For each slope, the share of its span that its handle reaches. */
  weights: Float64Array;
  before: Extrapolation;
  after: Extrapolation;
  /** Whether it has one value throughout. */
  isFlat: boolean;
}

const cycles = ({ mode, repeats }: Extrapolation): boolean => /^[RMA]$/.test(mode) && repeats > 0;

export function isStepped({ spans, before, after }: Curve): boolean {
  return spans.subarray(0, -1).every((span) => span === Span.held) && !cycles(before) && !cycles(after);
}

export function valueAt(curve: Curve, time: number): number {
  const { times, values, slopes } = curve;
  const last = times.length - 1, period = times[last] - times[0];
  if (time >= times[0] && time <= times[last]) return valueWithin(curve, time);
  const isEarly = time < times[0];
  const [edge, direction, beyond] = isEarly ? [0, -1, curve.before] : [last, 1, curve.after];
  if (beyond.mode === "K" && period) return values[edge] + slopes[isEarly ? 1 : last * 2] * (time - times[edge]);
  if (!cycles(beyond) || !period) return values[edge];
  const travelled = Math.min(Math.abs(time - times[edge]) / period + 1e-12, beyond.repeats);
  const cycle = Math.min(Math.floor(travelled), beyond.repeats - 1);
  const runsBack = isEarly !== (beyond.mode === "M" && cycle % 2 === 0);
  const share = runsBack ? 1 - (travelled - cycle) : travelled - cycle;
  const gain = beyond.mode === "A" ? direction * (cycle + 1) * (values[last] - values[0]) : 0;
  return valueWithin(curve, times[0] + share * period) + gain;
}

function valueWithin({ times, values, spans, slopes, weights }: Curve, time: number): number {
  const key = lastKeyAtOrBefore(times, time);
  if (key === times.length - 1 || time === times[key] || spans[key] === Span.held) return values[key];
  const from = values[key], to = values[key + 1], length = times[key + 1] - times[key];
  if (spans[key] === Span.next) return to;
  const share = (time - times[key]) / length;
  if (spans[key] === Span.linear) return from + (to - from) * share;
  const out = key * 2 + 1, into = out + 1;
  const along = parameterAt(share, weights[out], 1 - weights[into]);
  const [rise, fall] = [slopes[out] * weights[out] * length, slopes[into] * weights[into] * length];
  return bezier(from, from + rise, to - fall, to, along);
}

function bezier(a: number, b: number, c: number, d: number, t: number): number {
  const s = 1 - t;
  return s * s * (s * a + 3 * t * b) + t * t * (3 * s * c + t * d);
}

/** Weighted handles make time itself a Bézier curve, which only rises. */
function parameterAt(share: number, first: number, second: number): number {
  if (first === 1 / 3 && second === 1 - 1 / 3) return share;
  let along = 0.5;
  for (let step = 0.25; step > 1e-10; step /= 2) along += bezier(0, first, second, 1, along) < share ? step : -step;
  return along;
}

/** The times at which curves change course, as they are found. */
export interface Breaks {
  times: number[];
  /** The keys that turns and cycles ask for. */
  added: number;
}

/**
 * Adds to `found` the times from 0 to `duration` at which a curve changes course, with one beside each jump. Between
 * two of them it moves by little more than `stride`, so that sampling an angle cannot miss a whole turn.
 */
export function addBreaks(curve: Curve, duration: number, stride: number, found: Breaks, limits: Limits): void {
  const { times, values, spans } = curve;
  const [first, last] = [times[0], times[times.length - 1]], period = last - first;
  checkLimit(limits, "keys", found.times.length + times.length, "keys in a resampled track", curve.place);
  const makeRoom = (breaks: number): void => {
    if (breaks <= 0) return;
    found.added += breaks * KEYS_PER_BREAK;
    checkLimit(limits, "keys", found.added, "keys for the turns and cycles of a curve", curve.place);
  };
  const own = [first];
  const divide = (start: number, end: number, change: number): void => {
    const pieces = Math.ceil(Math.abs(change) / stride);
    makeRoom(pieces - 1);
    for (let piece = 1; piece < pieces; piece++) own.push(start + (end - start) * piece / pieces);
  };
  for (let key = 1; key < times.length; key++) {
    const start = times[key - 1], end = times[key], change = values[key] - values[key - 1];
    if (spans[key - 1] < Span.held && end > start) divide(start, end, change);
    else if (change) own.push(spans[key - 1] === Span.next ? start + instantAt(start) : end - instantAt(end));
    own.push(end);
  }
  if (curve.before.mode === "K" && first > 0) divide(0, first, values[0] - valueAt(curve, 0));
  if (curve.after.mode === "K" && last < duration) divide(last, duration, valueAt(curve, duration) - values.at(-1)!);
  const reach = (beyond: Extrapolation, gap: number): number =>
    cycles(beyond) && period && gap > 0 ? Math.min(beyond.repeats, Math.ceil(gap / period)) : 0;
  const [early, late] = [reach(curve.before, first), reach(curve.after, duration - last)];
  makeRoom((early + late) * own.length);
  const add = (time: number): unknown => time > 0 && time < duration && found.times.push(time);
  for (let cycle = -early; cycle <= late; cycle++) {
    const isMirrored = (cycle < 0 ? curve.before : curve.after).mode === "M" && cycle % 2 !== 0;
    for (const time of own) add((isMirrored ? first + last - time : time) + cycle * period);
    const seam = first + cycle * period;
    if (cycle > -early) [seam - instantAt(seam), seam + instantAt(seam)].forEach(add);
  }
}

/** The keys that it takes to follow a value which turns a corner wherever the curve passes one of the rising `levels`. */
export function keysForCorners({ values }: Curve, levels: Float64Array): number {
  const stepOf = (value: number): number => value < levels[0] ? -1 : lastKeyAtOrBefore(levels, value);
  let corners = 0;
  for (let key = 1; key < values.length; key++) corners += Math.abs(stepOf(values[key]) - stepOf(values[key - 1]));
  return corners * KEYS_PER_BREAK;
}

/**
 * How far a curve moves, and how much it bends from 0 to `duration`. It takes at least `bend / sqrt(error)` linear keys
 * to follow it within `error`.
 */
export function measure(curve: Curve, duration: number): { size: number; bend: number } {
  const { times, values, spans } = curve;
  let [size, bend] = [0, 0];
  for (let key = 1; key < times.length; key++) {
    const start = times[key - 1], end = times[key], from = values[key - 1], to = values[key];
    const isBent = spans[key - 1] === Span.cubic && start >= 0 && end <= duration && end > start;
    const bulge = isBent ? Math.abs(valueWithin(curve, start + (end - start) / 4) - (from + (to - from) / 4)) : 0;
    size = Math.max(size, bulge, Math.abs(to - values[0]), Math.abs(to) / 100);
    bend += Math.sqrt(bulge);
  }
  return { size, bend };
}

/** The least gap that float32 times can still tell apart. */
export const instantAt = (time: number): number => Math.max(1.9e-6, time * 4e-7);
