// In glTF a hidden node hides all below it, lights too; in the scene each node's flag hides its own mesh.
import { descendantsOf, type Keys, type Node, type PropertyTrack } from "../../../../core/mod.ts";
import { hiddenLight } from "../native.ts";
import { combineKeys, type Formula } from "../shared/combine_keys.ts";
import type { Source } from "./source.ts";

const BOTH: Formula = { of: ([[outer], [own]]) => [Number(outer !== 0 && own !== 0)], bends: true };

/** A node's place in a depth-first walk, the nodes in its branch, and whether an ancestor is hidden at rest. */
interface Entry {
  rank: number;
  size: number;
  isVeiled: boolean;
}

/** Turns channels that switch branches into tracks for each of their nodes. */
export class Switches {
  #outline?: Map<Node, Entry>;

  constructor(
    private readonly source: Source,
    private readonly hierarchy: { tops: ReadonlyMap<Node, Node>; hidden: ReadonlySet<Node> },
  ) {}

  /** The most tracks that a channel on this node makes. */
  reachOf(node: Node): number {
    return this.#outlined().get(node)!.size;
  }

  /** One clip's tracks. A node that is hidden at rest stays off with its branch, unless it is switched itself. */
  tracksOf(switches: ReadonlyMap<Node, Keys>): PropertyTrack[] {
    const tracks: PropertyTrack[] = [];
    const entryOf = (node: Node): Entry => this.#outlined().get(node)!;
    let end = 0;
    for (const top of [...switches.keys()].sort((a, b) => entryOf(a).rank - entryOf(b).rank)) {
      const { rank, size, isVeiled } = entryOf(top);
      if (rank < end || isVeiled) continue;
      end = rank + size;
      const pending: [Node, Keys | undefined][] = [[top, undefined]];
      for (const [node, outer] of pending) {
        const own = switches.get(node);
        if (!own && this.hierarchy.hidden.has(node)) continue;
        const keys = own ? combineKeys([outer ?? [1], own], BOTH, this.source.context.limits) : outer!;
        for (const child of node.children) pending.push([child, keys]);
        if (node.light) hiddenLight.set(node, true);
        tracks.push({ ...keys, target: node, property: "visible" });
      }
    }
    return tracks;
  }

  #outlined(): Map<Node, Entry> {
    if (this.#outline) return this.#outline;
    const { tops, hidden } = this.hierarchy;
    const nodes = descendantsOf([...new Set(tops.values())]);
    const outline = new Map<Node, Entry>(nodes.map((node, rank) => [node, { rank, size: 1, isVeiled: false }]));
    for (const [node, { isVeiled }] of outline) {
      for (const child of node.children) outline.get(child)!.isVeiled = isVeiled || hidden.has(node);
    }
    for (const node of nodes.reverse()) {
      for (const child of node.children) outline.get(node)!.size += outline.get(child)!.size;
    }
    return this.#outline = outline;
  }
}
