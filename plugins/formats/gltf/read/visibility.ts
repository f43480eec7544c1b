// In glTF a hidden node hides all below it, lights too; in the scene each node's flag hides its own mesh.
import { descendantsOf, type Keys, type Node, type PropertyTrack } from "../../../../core/mod.ts";
import type { Fields } from "../file/fields.ts";
import { hiddenLight } from "../native.ts";
import { combineKeys, type Formula } from "../shared/combine_keys.ts";
import { OBJECT_BYTES } from "./meshes.ts";
import type { Source } from "./source.ts";

const BOTH: Formula = { of: ([[outer], [own]]) => [Number(outer !== 0 && own !== 0)], bends: true };

export function hideBranches(branches: Iterable<Node>): void {
  for (const node of descendantsOf([...branches])) {
    node.visible = false;
    if (node.light) hiddenLight.set(node, true);
  }
}

/** One clip's tracks for all nodes at or below those that it `switches`. The `hidden` ones are off unless switched. */
export function visibilityTracks(
  source: Source,
  animation: Fields,
  roots: Node[],
  hidden: ReadonlySet<Node>,
  switches: ReadonlyMap<object, Keys>,
): PropertyTrack[] {
  const tracks: PropertyTrack[] = [];
  const pending = roots.map((node): [Node, Keys | undefined] => [node, undefined]);
  for (const [node, outer] of pending) {
    const own = switches.get(node);
    if (!own && hidden.has(node)) continue;
    const keys = own ? combineKeys([outer ?? [1], own], BOTH, source.context.limits) : outer;
    for (const child of node.children) pending.push([child, keys]);
    if (!keys) continue;
    source.spend("decompressedBytes", OBJECT_BYTES + keys.times.byteLength, animation);
    if (node.light) hiddenLight.set(node, true);
    tracks.push({ ...keys, target: node, property: "visible" });
  }
  return tracks;
}
