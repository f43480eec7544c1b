import { isConstant } from "../../../core/animation/timing.ts";
import {
  counted,
  type PassContext,
  type PropertyTrack,
  sampleTrack,
  type Scene,
  type Track,
} from "../../../core/mod.ts";
import { reduceKeys } from "../_resample/reduce.ts";
import { serialOf } from "../../edits/sharing.ts";
import { trackTolerances } from "../../edits/tolerance/mod.ts";
import {
  countKeys,
  isTransformTrack,
  mapTracks,
  propertyTracksOf,
  staysAt,
  tracksOf,
  widestArc,
} from "../../edits/tracks.ts";
import { roundedTo } from "../_shared/rounding.ts";

// A track with times of its own costs a file about as much as this many keys.
const COST_OF_OWN_TIMES = 16;

// Moving each of a quaternion's four components by this share of an error turns it by that error at most.
const SLACK = 1 / 4;
const ONE_KEY = Float32Array.of(0);

/** Within `keyError`, drops needless keys and the tracks of what never leaves its rest, and rounds the other keys. */
export function shrinkKeys(scene: Scene, keyError: number, context: Omit<PassContext, "options">): void {
  const count = (): string => {
    const tracks = [...tracksOf(scene), ...propertyTracksOf(scene)];
    return `${counted(countKeys(tracks), "key")} in ${counted(tracks.length, "track")}`;
  };
  const before = count(), toleranceOf = trackTolerances(scene, context.limits, keyError);
  const rests = (track: Track): boolean =>
    isTransformTrack(track) && staysAt(track, track.target[track.property], SLACK * toleranceOf(track));
  // An engine may leave a property as the last clip set it, so a track at rest matters if another clip moves it.
  const subjectOf = ({ target, property }: Track): string => `${serialOf(target)} ${property}`;
  const moved = new Set(tracksOf(scene).filter((track) => !rests(track)).map(subjectOf));
  for (const clip of scene.clips) {
    clip.tracks = clip.tracks.filter((track) => moved.has(subjectOf(track)));
    mapTracks(clip, (track) => shrunk(track, toleranceOf(track)));
  }
  const after = count();
  if (scene.clips.length) {
    context.note("resampled", after === before ? `rounded ${after}` : `turned ${before} into ${after}`);
  }
}

function shrunk<Kind extends Track | PropertyTrack>(track: Kind, maxError: number): Kind {
  const slack = SLACK * maxError;
  if (isConstant(track, slack)) {
    const values = Float32Array.from(sampleTrack(track, 0));
    return { ...track, interpolation: track.property === "visible" ? "step" : "linear", times: ONE_KEY, values };
  }
  if (track.interpolation === "cubic" || maxError === 0) return track;
  const reduced = reduceKeys(track, maxError / 2);
  const keys = track.times.length - reduced.times.length > COST_OF_OWN_TIMES ? reduced : track;
  const mayReverse = track.property === "rotation" && widestArc(keys.values) > Math.PI - 4 * maxError;
  // Rounding could take a small cone, range or distance to a 0 that is not allowed.
  const staysExact = mayReverse || !(isTransformTrack(track) || track.property === "weights");
  // Rounding takes the half of the error that dropping keys left.
  const step = track.property === "rotation" ? slack : maxError / 2;
  return { ...track, times: keys.times, values: staysExact ? keys.values : roundedTo(keys.values, step) };
}
