import { type Keys, sampleTrack, widthOf } from "../../core/mod.ts";
import { lastKeyAtOrBefore } from "../../core/scene/sample.ts";

// A cubic rotation is shorter than 1 between its keys, but a key must not be. So a span that a cut runs through becomes
// this many, which follow the normalized curve to a millionth of a radian or so.
const PIECES = 32;
const SHORTEST_PIECE = 1e-3;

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
  let kept = [first, ...times.filter((time) => time > first && time < last), ...last > first ? [last] : []];
  const isStored = (time: number): boolean => times[lastKeyAtOrBefore(times, time)] === time;
  const turnsOnCurve = interpolation === "cubic" && track.property === "rotation";
  if (turnsOnCurve) {
    kept = kept.flatMap((time, at) => {
      const next = kept[at + 1] ?? time;
      const pieces = isStored(time) && isStored(next) ? 1 : Math.min(PIECES, Math.ceil((next - time) / SHORTEST_PIECE));
      return Array.from(
        { length: Math.max(1, pieces) },
        (_, piece) => time + (next - time) * piece / Math.max(1, pieces),
      );
    });
  }
  const cut = new Float64Array(kept.length * stride);
  kept.forEach((time, at) => {
    const key = lastKeyAtOrBefore(times, time);
    cut.set(
      isStored(time) ? values.subarray(key * stride, (key + 1) * stride) : keyBetween(track, key, time),
      at * stride,
    );
  });
  for (let at = 0; turnsOnCurve && at < kept.length; at++) {
    const isNew = (other: number): boolean => !isStored(kept[at]) || (other in kept && !isStored(kept[other]));
    normalizeKey(cut.subarray(at * stride, (at + 1) * stride), isNew(at - 1), isNew(at + 1));
  }
  const shifted = (time: number): number => time <= snapped(start) ? 0 : Math.min(time, end) - start;
  return {
    interpolation,
    times: kept.length === 1 ? new Float64Array(1) : Float64Array.from(kept, shifted),
    values: values instanceof Float32Array ? Float32Array.from(cut) : cut,
  };
}

/** Makes a cubic key's quaternion a unit one, and the chosen tangents those of the normalized curve. */
function normalizeKey(key: Float64Array, entering: boolean, leaving: boolean): void {
  const value = key.subarray(4, 8);
  const length = Math.hypot(...value);
  if (!(entering || leaving) || length === 0) return;
  value.set(value.map((part) => part / length));
  for (const tangent of [...entering ? [key.subarray(0, 4)] : [], ...leaving ? [key.subarray(8)] : []]) {
    const along = tangent.reduce((sum, part, k) => sum + part * value[k], 0);
    tangent.set(tangent.map((part, k) => (part - along * value[k]) / length));
  }
}

/** The numbers of a new key at `time`, which lies after the key numbered `key`. */
function keyBetween(track: Keys & { property: string }, key: number, time: number): number[] {
  if (track.interpolation !== "cubic") return sampleTrack(track, time);
  const { times, values } = track;
  // The value before any normalizing, which is what the slope belongs to.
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
