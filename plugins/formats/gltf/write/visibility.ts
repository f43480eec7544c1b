import {
  counted,
  type Keys,
  type Node,
  nodesOf,
  remembered,
  type Reporter,
  sampleTrack,
  type Scene,
} from "../../../../core/mod.ts";
import { hiddenLight } from "../native.ts";
import { childFor, redirectTracks } from "./carriers.ts";
import { motionPrints } from "./motion_prints.ts";

/** When something shows: at rest, and in each clip that has a track for it. */
interface Showing {
  atRest: boolean;
  tracks: Map<number, Keys>;
}

const ALWAYS: Showing = { atRest: true, tracks: new Map() };

/**
 * The nodes to mark with KHR_node_visibility, whose flags and tracks alone are to be written. That hides a whole branch
 * with its lights, where the model hides one mesh, so a hidden mesh above anything that shows moves to a child.
 */
export function hiddenBranches(scene: Scene, reporter: Reporter): Set<Node> {
  const nodes = nodesOf(scene);
  const marked = new Set<Node>();
  const showings = showingsOf(scene, nodes);

  const below = new Map<Node, Set<Showing>>();
  for (const node of nodes.toReversed()) {
    const found = new Set(node.children.flatMap((child) => [...below.get(child)!]));
    if (node.mesh) found.add(showings.get(node)!);
    if (node.light) found.add(hiddenLight.get(node) ? showings.get(node)! : ALWAYS);
    below.set(node, found);
  }
  const carriers = new Map<Node, Node[]>();
  const inherited = new Map<Node, Showing>();
  for (const node of nodes) {
    const own = showings.get(node)!;
    let outer = inherited.get(node) ?? ALWAYS;
    if (!showsOnlyWith(outer, own)) {
      if ([...below.get(node)!].every((inner) => showsOnlyWith(inner, own))) {
        marked.add(node);
        outer = own;
      } else if (node.mesh || (node.light && hiddenLight.get(node))) {
        const child = childFor(node);
        if (hiddenLight.get(node)) [child.light, node.light] = [node.light, undefined];
        node.mesh = undefined;
        node.children = [...node.children, child];
        carriers.set(node, [child]);
        marked.add(child);
      }
    }
    for (const child of node.children) inherited.set(child, outer);
  }
  redirectTracks(scene, carriers);
  if (carriers.size) {
    const added = counted(carriers.size, "child node");
    reporter.note("added-node", `added ${added} for hidden meshes: a hidden glTF node hides all below it`);
  }
  return marked;
}

/** Nodes that show at the same times get the same object. */
function showingsOf(scene: Scene, nodes: Node[]): Map<object, Showing> {
  const printOf = motionPrints(scene, "visible");
  const distinct = new Map([["true", ALWAYS]]);
  const showings = new Map<object, Showing>(nodes.map((node) => [
    node,
    remembered(distinct, node.visible + printOf(node), () => ({ atRest: node.visible, tracks: new Map() })),
  ]));
  scene.clips.forEach(({ propertyTracks = [] }, at) => {
    for (const track of propertyTracks) {
      if (track.property === "visible") showings.get(track.target)?.tracks.set(at, track);
    }
  });
  return showings;
}

/** Whether `outer` shows whenever `inner` does. */
function showsOnlyWith(inner: Showing, outer: Showing): boolean {
  if (inner === outer || outer === ALWAYS) return true;
  if (inner.atRest && !outer.atRest) return false;
  const shows = ({ atRest, tracks }: Showing, clip: number, time: number): boolean => {
    const keys = tracks.get(clip);
    return keys ? sampleTrack({ ...keys, interpolation: "step", property: "visible" }, time)[0] !== 0 : atRest;
  };
  return [...inner.tracks, ...outer.tracks].every(([clip, { times }]) =>
    times.every((time) => !shows(inner, clip, time) || shows(outer, clip, time))
  );
}
