import { counted, type Node, nodesOf, type Reporter, type Scene } from "../../../../core/mod.ts";
import { hiddenLight } from "../native.ts";
import { childFor, redirectWeights } from "./drawings.ts";

/**
 * The nodes to mark with KHR_node_visibility. That hides a whole branch with its lights, where the model hides one
 * mesh, so a hidden mesh above anything that shows moves to a child of its own.
 */
export function hiddenBranches(scene: Scene, reporter: Reporter): Set<Node> {
  const nodes = nodesOf(scene);
  const showing = new Set<Node>();
  const marked = new Set<Node>();
  const carriers = new Map<Node, Node[]>();
  if (nodes.every(({ visible }) => visible)) return marked;
  for (const node of nodes.toReversed()) {
    const shows = (node.visible && node.mesh) || (node.light && !hiddenLight.get(node));
    if (shows || node.children.some((child) => showing.has(child))) showing.add(node);
  }
  const covered = new Set<Node>();
  for (const node of nodes) {
    if (!node.visible && !covered.has(node) && !showing.has(node)) marked.add(node);
    if (marked.has(node) || covered.has(node)) node.children.forEach((child) => covered.add(child));
    else if (!node.visible && node.mesh) {
      const child = childFor(node);
      node.mesh = undefined;
      node.children = [...node.children, child];
      carriers.set(node, [child]);
      marked.add(child);
    }
  }
  redirectWeights(scene, carriers);
  if (carriers.size) {
    const added = counted(carriers.size, "child node");
    reporter.note("added-node", `added ${added} for hidden meshes: a hidden glTF node hides all below it`);
  }
  return marked;
}
