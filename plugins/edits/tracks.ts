import { descendantsOf, type Node, type Scene, type Track, widthOf } from "../../core/mod.ts";

/** A track that moves a node. */
export type TransformTrack = Track & { target: Node; property: "translation" | "rotation" | "scale" };

export function isTransformTrack(track: Track): track is TransformTrack {
  return track.property === "translation" || track.property === "rotation" || track.property === "scale";
}

export function tracksOf(scene: Scene): Track[] {
  return scene.clips.flatMap((clip) => clip.tracks);
}

/** Removes the tracks that `unwanted` picks, and any clip that this leaves empty. Returns the tracks. */
export function removeTracks(scene: Scene, unwanted: (track: Track) => boolean): Track[] {
  const removed = new Set(tracksOf(scene).filter(unwanted));
  if (removed.size === 0) return [];
  scene.clips = scene.clips.filter((clip) => {
    if (clip.tracks.length === 0) return true;
    clip.tracks = clip.tracks.filter((track) => !removed.has(track));
    return clip.tracks.length > 0;
  });
  return [...removed];
}

/** Whether a track stays within `tolerance` of `value` throughout. A rotation and its negative are the same. */
export function staysAt(track: Track, value: ArrayLike<number>, tolerance: number): boolean {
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
export function mapKeys<Kind extends Track>(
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
