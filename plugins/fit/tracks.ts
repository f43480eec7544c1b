import { countedNames } from "../../core/internal.ts";
import {
  counted,
  type Holds,
  type PassContext,
  type Reporter,
  sampleTrack,
  type Scene,
  type Track,
} from "../../core/mod.ts";
import { linearFromCubic, linearFromStep } from "../edits/linear_keys.ts";
import { isTransformTrack, leavesRest, removeMotionTracks } from "../edits/tracks.ts";

// In radians, or as a share of a track's largest value.
const CURVE_TOLERANCE = 2e-4;

/** Removes the clips, or the tracks, that the target cannot store. `later` picks tracks that another step sees to. */
export function dropTracks(
  scene: Scene,
  format: string,
  { animation, nodes, skins }: Holds,
  report: Reporter,
  later: (track: Track) => boolean,
): void {
  if (!animation) {
    report.warn("lost-animation", `${format} has no animation; dropped ${countedNames(scene.clips, "clip")}`);
    scene.clips = [];
    return;
  }
  const isHeld = (track: Track): boolean =>
    animation.properties.includes(track.property) && !(isTransformTrack(track) && !nodes && !skins);
  const lost = removeMotionTracks(scene, (track) => !isHeld(track) && !later(track)).filter(leavesRest);
  if (lost.length === 0) return;
  const properties = [...new Set(lost.map(({ property }) => property))].join(" or ");
  report.warn("lost-animation", `${format} cannot animate ${properties}; dropped ${counted(lost.length, "track")}`);
}

/** Turns the kinds of track that the target lacks into linear ones that run the same way. */
export function fitInterpolations(
  scene: Scene,
  format: string,
  holds: Holds,
  context: Omit<PassContext, "options">,
): void {
  let changed = 0;
  for (const clip of scene.clips) {
    clip.tracks = clip.tracks.map((track) => {
      const { interpolation } = track;
      if (interpolation === "linear" || holds.animation!.interpolations.includes(interpolation)) return track;
      changed++;
      if (interpolation === "step") return { ...track, ...linearFromStep(track) };
      return { ...track, ...linearFromCubic(track, CURVE_TOLERANCE * reachOf(track), context.limits) };
    });
  }
  if (changed) context.note("resampled", `made ${counted(changed, "step or cubic track")} linear for ${format}`);
}

function reachOf(track: Track): number {
  let reach = 1e-6;
  track.times.forEach((time, key) => {
    // Between two keys of 0, a curve can still swing out.
    for (const at of [time, time - 0.3 * (time - track.times[Math.max(0, key - 1)])]) {
      reach = sampleTrack(track, at).reduce((most, value) => Math.max(most, Math.abs(value)), reach);
    }
  });
  return reach;
}
