import { type Node, type PropertyTrack, remembered, type Scene, type Track } from "../../../../core/mod.ts";
import { Fingerprints } from "../../../edits/fingerprints.ts";

/** For each node, a text that is equal for nodes whose tracks of one property are equal in every clip. */
export function motionPrints(scene: Scene, property: "weights" | "visible"): (node: Node) => string {
  const prints = new Fingerprints(new Set());
  const byNode = new Map<object, string[]>();
  scene.clips.forEach((clip, at) => {
    const tracks: (Track | PropertyTrack)[] = property === "weights" ? clip.tracks : clip.propertyTracks ?? [];
    for (const { target, times, values, interpolation } of tracks.filter((track) => track.property === property)) {
      remembered(byNode, target, () => []).push(`${at} ${prints.of(times)} ${prints.of(values)} ${interpolation}`);
    }
  });
  return (node) => byNode.get(node)?.join() ?? "";
}
