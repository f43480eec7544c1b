import {
  angleBetween,
  type Clip,
  descendantsOf,
  type Keys,
  type Node,
  type PropertyTrack,
  type Scene,
  type Track,
  widthOf,
} from "../../core/mod.ts";
import { allItemsOf } from "./native_pointers.ts";

/** A track that moves a node. */
export type TransformTrack = Track & { target: Node; property: "translation" | "rotation" | "scale" };

export function isTransformTrack(track: Track | PropertyTrack): track is TransformTrack {
  return track.property === "translation" || track.property === "rotation" || track.property === "scale";
}

export function tracksOf(scene: Scene): Track[] {
  return scene.clips.flatMap((clip) => clip.tracks);
}

export function propertyTracksOf(scene: Scene): PropertyTrack[] {
  return scene.clips.flatMap((clip) => clip.propertyTracks ?? []);
}

export function countKeys(tracks: readonly Keys[]): number {
  return tracks.reduce((sum, { times }) => sum + times.length, 0);
}

/** Passes every track of a clip, of either kind, through `change`. */
export function mapTracks(clip: Clip, change: <Kind extends Track | PropertyTrack>(track: Kind) => Kind): void {
  clip.tracks = clip.tracks.map((track) => change(track));
  clip.propertyTracks &&= clip.propertyTracks.map((track) => change(track));
}

/** Removes the tracks of either kind that `unwanted` picks, and any clip that this leaves empty. Returns the tracks. */
export function removeTracks(
  scene: Scene,
  unwanted: (track: Track | PropertyTrack) => boolean,
): (Track | PropertyTrack)[] {
  return removeListed(scene, [...tracksOf(scene), ...propertyTracksOf(scene)].filter(unwanted));
}

/** Like `removeTracks`, but it leaves property tracks alone. */
export function removeMotionTracks(scene: Scene, unwanted: (track: Track) => boolean): Track[] {
  return removeListed(scene, tracksOf(scene).filter(unwanted));
}

function removeListed<Kind extends Track | PropertyTrack>(scene: Scene, tracks: Kind[]): Kind[] {
  if (tracks.length === 0) return [];
  const removed = new Set<unknown>(tracks);
  const countIn = (clip: Clip): number => clip.tracks.length + (clip.propertyTracks?.length ?? 0);
  scene.clips = scene.clips.filter((clip) => {
    if (countIn(clip) === 0) return true;
    clip.tracks = clip.tracks.filter((track) => !removed.has(track));
    clip.propertyTracks &&= clip.propertyTracks.filter((track) => !removed.has(track));
    return countIn(clip) > 0;
  });
  return tracks;
}

/** Removes the clips that `unwanted` picks, and returns them. Whatever they moved stays at rest. */
export function removeClips(scene: Scene, unwanted: (clip: Clip) => boolean): Clip[] {
  const removed = new Set(scene.clips.filter((clip) => unwanted(clip)));
  scene.clips = scene.clips.filter((clip) => !removed.has(clip));
  return [...removed];
}

/** Removes the tracks whose target has left the scene, or has no morph targets left to weigh. */
export function removeOrphanTracks(scene: Scene): void {
  if (scene.clips.length === 0) return;
  const present = allItemsOf(scene);
  removeTracks(
    scene,
    (track) => !present.has(track.target) || (track.property === "weights" && !track.target.mesh?.morphNames.length),
  );
}

/** Whether a track stays within `tolerance` of `value` throughout. A rotation and its negative are the same. */
export function staysAt(track: Track | PropertyTrack, value: ArrayLike<number>, tolerance: number): boolean {
  const { values, times } = track;
  const width = widthOf(track);
  const cubic = track.interpolation === "cubic";
  const near = (start: number, factor: number): boolean => {
    for (let k = 0; k < width; k++) {
      if (Math.abs(values[start + k] - factor * (value[k] ?? 0)) > tolerance) return false;
    }
    return true;
  };
  for (let key = 0; key < times.length; key++) {
    const start = (cubic ? 3 * key + 1 : key) * width;
    if (!near(start, 1) && !(track.property === "rotation" && near(start, -1))) return false;
    if (cubic && !(near(start - width, 0) && near(start + width, 0))) return false;
  }
  return true;
}

/** The largest turn between neighbouring keys. At half a turn, rounding the keys can reverse it. */
export function widestArc(rotations: Keys["values"]): number {
  let widest = 0;
  for (let at = 4; at < rotations.length; at += 4) {
    widest = Math.max(widest, angleBetween(rotations.subarray(at - 4, at), rotations.subarray(at, at + 4)));
  }
  return widest;
}

/** Whether a track ever takes its target away from where it rests. */
export function leavesRest(track: Track): boolean {
  if (track.property === "yfov") return !staysAt(track, [track.target.yfov], 1e-6);
  if (track.property === "weights") return !staysAt(track, track.target.weights ?? [], 1e-6);
  if (!isTransformTrack(track)) return true;
  const rest = track.target[track.property];
  return !staysAt(track, rest, 1e-5 * Math.hypot(...rest));
}

/** The nodes that some clip takes away from where they rest, by their own tracks or an ancestor's. */
export function movingNodes(scene: Scene): Set<Node> {
  return new Set(
    descendantsOf(tracksOf(scene).filter(isTransformTrack).filter(leavesRest).map(({ target }) => target)),
  );
}

/** A track whose every value and cubic tangent went through `change`, which must be linear or affine. */
export function mapKeys<Kind extends Keys>(
  track: Kind,
  change: (value: number[], isTangent: boolean) => ArrayLike<number>,
): Kind {
  const width = widthOf(track);
  const values = track.values.slice();
  const value: number[] = [];
  for (let slot = 0, at = 0; at < values.length; slot++, at += width) {
    for (let k = 0; k < width; k++) value[k] = values[at + k];
    values.set(change(value, track.interpolation === "cubic" && slot % 3 !== 1), at);
  }
  return { ...track, values };
}
