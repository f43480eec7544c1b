import { angleBetween, type Keys, type PropertyTrack, sampleTrack, type Track, widthOf } from "../../../core/mod.ts";

// Well short of a half turn, beyond which players would take the other way round.
const LONGEST_ARC = 0.75 * Math.PI;

/** A step or linear track without the keys that its neighbours imply to within `maxError`. Both ends stay. */
export function reduceKeys(track: Track | PropertyTrack, maxError: number): Keys {
  const { times, values, interpolation, property } = track;
  const width = widthOf(track);
  const valueOf = (key: number): Keys["values"] => values.subarray(key * width, (key + 1) * width);
  const span = { property, interpolation, times: new Float64Array(2), values: new Float64Array(2 * width) };
  const [guess, truth]: number[][] = [[], []];
  const arcs = property === "rotation" && interpolation === "linear" ? arcsOf(track) : undefined;
  const strays = (time: number): boolean => {
    sampleTrack(span, time, guess);
    sampleTrack(track, time, truth);
    if (property === "rotation") return angleBetween(truth, guess) > maxError;
    if (property === "translation") {
      return Math.hypot(truth[0] - guess[0], truth[1] - guess[1], truth[2] - guess[2]) > maxError;
    }
    return truth.some((value, k) => Math.abs(value - guess[k]) > maxError);
  };
  const canJoin = (first: number, last: number): boolean => {
    if (arcs && arcs[last] - arcs[first] > LONGEST_ARC) return false;
    span.times.set([times[first], times[last]]);
    span.values.set(valueOf(first));
    span.values.set(valueOf(last), width);
    for (let key = first + 1; key < last; key++) if (strays(times[key])) return false;
    // Two arcs that are close at both ends can still part in between.
    if (arcs) { for (let key = first; key < last; key++) if (strays((times[key] + times[key + 1]) / 2)) return false; }
    return true;
  };

  const kept = [0];
  for (let first = 0; first < times.length - 1;) kept.push(first = farthestJoin(first, times.length - 1, canJoin));
  if (kept.length === times.length) return { interpolation, times, values };
  const reduced = { interpolation, times: times.slice(0, kept.length), values: values.slice(0, kept.length * width) };
  kept.forEach((key, at) => {
    reduced.times[at] = times[key];
    reduced.values.set(valueOf(key), at * width);
  });
  return reduced;
}

/** Doubles the reach and then halves the gap, so that a long still stretch does not cost its length squared. */
function farthestJoin(first: number, end: number, canJoin: (first: number, last: number) => boolean): number {
  let [good, bad] = [first + 1, end + 1];
  while (bad - good > 1) {
    const next = bad > end ? Math.min(end, 2 * good - first) : (good + bad) >>> 1;
    if (canJoin(first, next)) good = next;
    else bad = next;
  }
  return good;
}

/** The angle turned through, up to each key. */
function arcsOf({ times, values }: Keys): Float64Array {
  const arcs = new Float64Array(times.length);
  for (let key = 1, at = 4; key < times.length; key++, at += 4) {
    arcs[key] = arcs[key - 1] + angleBetween(values.subarray(at - 4, at), values.subarray(at, at + 4));
  }
  return arcs;
}
