import { countedNames, restValueOf } from "../../core/internal.ts";
import {
  type Holds,
  type Item,
  type PassContext,
  type PropertyTrack,
  type Reporter,
  type Scene,
  type Track,
  widthOf,
} from "../../core/mod.ts";
import { cutKeys } from "../edits/cut_keys.ts";
import {
  isTransformTrack,
  leavesRest,
  propertyTracksOf,
  removeMotionTracks,
  removeOrphanTracks,
  removeTracks,
  staysAt,
} from "../edits/tracks.ts";
import { labelsOf } from "./labels.ts";
import type { Target } from "./target.ts";

// In seconds. Too short to see, and no usual frame rate has a frame that ends there.
const OVERHANG = 3e-4;

/** Removes what property tracks hold to no effect: those whose target has gone, and keys beyond the clip's end. */
export function trimPropertyTracks(scene: Scene): void {
  if (propertyTracksOf(scene).length) removeOrphanTracks(scene);
  for (const clip of scene.clips) {
    if (!clip.propertyTracks?.length) delete clip.propertyTracks;
    clip.propertyTracks &&= clip.propertyTracks.map((track) =>
      track.times.at(-1)! > clip.duration * (1 + 1e-6) ? { ...track, ...cutKeys(track, 0, clip.duration) } : track
    );
  }
}

/** Removes the clips, or the tracks, that the target cannot store. `later` picks tracks that another step sees to. */
export function dropTracks(
  scene: Scene,
  { format, own, holds }: Target,
  report: Reporter,
  later: (track: Track) => boolean,
): void {
  const { animation, nodes, skins } = holds;
  if (!animation) {
    const clips = countedNames(scene.clips, "clip");
    report.warn("lost-animation", `${format} has no animation; dropped ${clips}, so all stays at rest`);
    scene.clips = [];
    return;
  }
  const isHeld = (track: Track): boolean =>
    animation.properties.includes(track.property) && !(isTransformTrack(track) && !nodes && !skins);
  const lost = removeMotionTracks(scene, (track) => !isHeld(track) && !later(track)).filter(leavesRest);
  trimPropertyTracks(scene);
  const unheld = propertyTracksOf(scene).filter((track) => !holdsProperty(own, holds, track));
  const unwanted = new Set<unknown>(unheld);
  removeTracks(scene, (track) => unwanted.has(track));
  const moving = [...lost, ...unheld.filter(changesValue)];
  if (moving.length === 0) return;
  const properties = [...new Set(moving.map(({ property }) => property))].join(" or ");
  const labels = labelsOf(scene);
  const targets = new Set(moving.map(({ target }) => labels.get(target) ?? target as Item));
  report.warn(
    "lost-animation",
    `${format} cannot animate ${properties}; that stays at rest in ${countedNames(targets, "object")}`,
  );
}

/** Whether the target stores a property track, and the term that it moves. */
function holdsProperty(format: string, { animation, materials, nodes }: Holds, { property }: PropertyTrack): boolean {
  if (property.startsWith(`${format}:`)) return true;
  if (!animation?.otherProperties?.includes(property)) return false;
  const [term] = property.split(".");
  if (term === "visible") return Boolean(nodes?.visibility);
  if (term === "emissive") return Boolean(materials?.emissive);
  if (term === "alphaCutoff") return Boolean(materials?.alphaMask);
  if (term === "metalRough") return Boolean(materials?.terms.includes(term));
  const isPhysical = term === "ior" || term === "transmission" || term === "specularStrength" || term === "sheen" ||
    term === "volume";
  return !isPhysical || Boolean(materials?.physicalTerms?.includes(term));
}

function changesValue(track: PropertyTrack): boolean {
  const rest = restValueOf(track);
  return !rest || !staysAt(track, rest, 1e-6);
}

/** Turns the kinds of track that the target lacks into linear ones that run the same way. */
export async function fitInterpolations(
  scene: Scene,
  format: string,
  holds: Holds,
  context: Omit<PassContext, "options">,
): Promise<void> {
  // Visibility is stepped by nature: whatever animates it can step it.
  const isUnheld = ({ interpolation, property }: Track | PropertyTrack): boolean =>
    interpolation !== "linear" && property !== "visible" && !holds.animation!.interpolations.includes(interpolation);
  const changed = scene.clips.filter(({ tracks, propertyTracks }) =>
    tracks.some(isUnheld) || propertyTracks?.some(isUnheld)
  );
  if (changed.length === 0) return;
  (await import("./linear_tracks.ts")).makeLinear(changed, isUnheld, context.limits);
  context.note("resampled", `made the step or cubic tracks of ${countedNames(changed, "clip")} linear for ${format}`);
}

/** Holds each track's first value back to time 0, and its last until just after the clip's end. */
export function extendTracks({ clips }: Scene): void {
  for (const clip of clips) {
    const end = clip.duration += Math.max(OVERHANG, clip.duration * 1e-5);
    clip.tracks = clip.tracks.map((track) => {
      const width = widthOf(track);
      const cubic = track.interpolation === "cubic";
      const stride = cubic ? 3 * width : width;
      const lead = Number(track.times[0] > 0);
      const times = new Float64Array(lead + track.times.length + 1).fill(end).fill(0, 0, 1);
      const values = new Float32Array(times.length * stride);
      times.set(track.times, lead);
      values.set(track.values, lead * stride);
      values.copyWithin(0, lead * stride, (lead + 1) * stride).copyWithin(-stride, -2 * stride, -stride);
      if (cubic) {
        // The tangents on either side of an added span.
        values.fill(0, -4 * width, -2 * width);
        if (lead) values.fill(0, 2 * width, 4 * width);
      }
      return { ...track, times, values };
    });
  }
}
