import { isConstant } from "../../../core/animation/mod.ts";
import {
  angleBetween,
  type Clip,
  counted,
  type Keys,
  type Reporter,
  sampleTrack,
  type Scene,
  type Track,
} from "../../../core/mod.ts";
import { reduceKeys } from "../_resample/reduce.ts";
import { isTransformTrack, staysAt, tracksOf } from "../../edits/tracks.ts";
import { roundedTo } from "./floats.ts";

// An error in a place or size shows more than one in a turn, and units differ, so those get a share of their magnitude.
const RELATIVE_SHARE = 1 / 16;
// A track with times of its own costs a file about as much as this many keys.
const COST_OF_OWN_TIMES = 16;

/** Within `maxError`, drops needless keys and tracks that hold the rest pose, and rounds the other keys. */
export function shrinkKeys(scene: Scene, maxError: number, reporter: Reporter): void {
  const count = (): string => {
    const tracks = tracksOf(scene);
    return `${counted(tracks.reduce((sum, { times }) => sum + times.length, 0), "key")} in ${
      counted(tracks.length, "track")
    }`;
  };
  const before = count();
  for (const clip of scene.clips) {
    const boneLength = usualTranslation(clip);
    clip.tracks = clip.tracks.flatMap((track) => {
      const magnitude = Math.max(magnitudeOf(track), track.property === "translation" ? boneLength : 0);
      const isRelative = track.property !== "rotation" && track.property !== "weights";
      return shrunk(track, isRelative ? maxError * RELATIVE_SHARE * magnitude : maxError);
    });
  }
  if (scene.clips.length) reporter.note("resampled", `turned ${before} into ${count()}`);
}

function magnitudeOf({ values }: Track): number {
  let largest = 0;
  for (let at = 0; at < values.length; at++) largest = Math.max(largest, Math.abs(values[at]));
  return largest;
}

/** The yardstick for translations that are nothing but an exporter's noise around zero. */
function usualTranslation({ tracks }: Clip): number {
  const magnitudes = Float64Array.from(tracks.filter(({ property }) => property === "translation"), magnitudeOf).sort();
  return magnitudes[magnitudes.length - 1 >> 1] ?? 0;
}

function shrunk(track: Track, maxError: number): Track[] {
  // Moving each of a quaternion's four components this far turns it by `maxError` at most.
  const slack = maxError / 4;
  const rest = isTransformTrack(track) ? track.target[track.property] : undefined;
  if (rest && staysAt(track, rest, slack)) return [];
  if (isConstant(track, slack)) {
    const values = Float32Array.from(sampleTrack(track, 0));
    return [{ ...track, interpolation: "linear", times: Float32Array.of(0), values }];
  }
  if (track.interpolation === "cubic" || maxError === 0) return [track];
  const reduced = reduceKeys(track, maxError / 2);
  const keys = track.times.length - reduced.times.length > COST_OF_OWN_TIMES ? reduced : track;
  const step = 2 ** Math.floor(Math.log2(slack));
  const mayReverse = track.property === "rotation" && widestArc(keys) > Math.PI - 4 * maxError;
  return [{ ...track, times: keys.times, values: mayReverse ? keys.values : roundedTo(keys.values, step) }];
}

/** Keys half a turn apart leave the way round to their last bits, so rounding them can reverse the turn. */
function widestArc({ values }: Keys): number {
  let widest = 0;
  for (let at = 4; at < values.length; at += 4) {
    widest = Math.max(widest, angleBetween(values.subarray(at - 4, at), values.subarray(at, at + 4)));
  }
  return widest;
}
