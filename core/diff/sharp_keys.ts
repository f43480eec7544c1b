// Evenly spread times can all miss a short spike, so the keys that turn most sharply are compared as well.
import type { Keys } from "../scene/model.ts";
import { widthOf } from "../scene/sample.ts";

/** Keys, with what they are of. */
export type Timed = Keys & { property: string };

/** Key times by how far a key there lies off the line between its neighbours, for the range of its property. */
export function sharpestKeysOf(tracks: readonly Timed[]): number[] {
  const sharpness = new Map<number, number>();
  for (const [property, alike] of Map.groupBy(tracks, ({ property }) => property)) {
    const range = property === "rotation" ? 1 : alike.reduce((most, track) => Math.max(most, rangeOf(track)), 0);
    for (const track of range ? alike : []) {
      for (let key = 1; key < track.times.length - 1; key++) {
        const time = track.times[key], bend = bendAt(track, key) / range;
        if (bend > (sharpness.get(time) ?? 1e-3)) sharpness.set(time, bend);
      }
    }
  }
  return [...sharpness].sort(([, a], [, b]) => b - a).map(([time]) => time);
}

/** Where the value of a key starts. */
const startOf = (track: Keys, key: number): number =>
  (track.interpolation === "cubic" ? 3 * key + 1 : key) * widthOf(track);

/** The furthest that a component gets from its first value. */
function rangeOf(track: Keys): number {
  const { values, times } = track, width = widthOf(track), first = startOf(track, 0);
  let most = 0;
  for (let key = 1; key < times.length; key++) {
    for (let k = 0, at = startOf(track, key); k < width; k++) {
      most = Math.max(most, Math.abs(values[at + k] - values[first + k]));
    }
  }
  return most;
}

function bendAt(track: Timed, key: number): number {
  const { values, times } = track, width = widthOf(track);
  const before = startOf(track, key - 1), at = startOf(track, key), after = startOf(track, key + 1);
  const share = (times[key] - times[key - 1]) / (times[key + 1] - times[key - 1]);
  let withBefore = 0, withAfter = 0, most = 0;
  // A rotation and its negative are the same.
  for (let k = 0; track.property === "rotation" && k < 4; k++) {
    withBefore += values[at + k] * values[before + k];
    withAfter += values[at + k] * values[after + k];
  }
  const ofBefore = withBefore < 0 ? share - 1 : 1 - share, ofAfter = withAfter < 0 ? -share : share;
  for (let k = 0; k < width; k++) {
    most = Math.max(most, Math.abs(values[at + k] - ofBefore * values[before + k] - ofAfter * values[after + k]));
  }
  return most;
}
