import { type Node, sampleTrack, type Scene, type Track, type Vec3 } from "../../../core/mod.ts";
import { isTransformTrack, staysAt, tracksOf } from "../tracks.ts";

/** A share of a scale by which exporters' keys wander without anyone meaning them to. */
export const SCALE_NOISE = 1e-4;

export function holdsScale(track: Track, scale: readonly number[]): boolean {
  return staysAt(track, scale, SCALE_NOISE * Math.hypot(...scale));
}

/**
 * Gives each node with scale tracks the one scale that it will keep: that which all clips agree on, or else its own,
 * unless that is a vanishing point from which it grows. Returns the nodes that changed.
 */
export function settleScales(scene: Scene): Node[] {
  const scaling = tracksOf(scene).filter(isTransformTrack).filter(({ property }) => property === "scale");
  const changed: Node[] = [];
  for (const [node, tracks] of Map.groupBy(scaling, ({ target }) => target)) {
    const first = sampleTrack(tracks[0], 0);
    const agreed = tracks.length === scene.clips.length && tracks.every((track) => holdsScale(track, first));
    const scale = agreed ? first : visibleScale(node, tracks);
    if (scale === node.scale || (agreed && holdsScale(tracks[0], node.scale))) continue;
    node.scale = scale as Vec3;
    changed.push(node);
  }
  return changed;
}

function visibleScale(node: Node, tracks: Track[]): readonly number[] {
  const volumeOf = ([x, y, z]: readonly number[]): number => Math.abs(x * y * z);
  let largest: readonly number[] = node.scale;
  for (const track of tracks) {
    for (const time of track.times) {
      const scale = sampleTrack(track, time);
      if (volumeOf(scale) > volumeOf(largest)) largest = scale;
    }
  }
  return volumeOf(node.scale) < 1e-4 * volumeOf(largest) ? largest : node.scale;
}
