import {
  counted,
  createNode,
  descendantsOf,
  type Node,
  nodesOf,
  remembered,
  type Reporter,
  type Scene,
  type Skin,
  skinsOf,
} from "../../../../core/mod.ts";
import { unplacedNodes } from "../native.ts";

/** glTF wants a skin's joints under one root, and that root in every scene which draws the skin. */
export function gatherJoints(scene: Scene, reporter: Reporter): void {
  const skins = skinsOf(scene);
  if (skins.length === 0) return;
  const arrangements = [scene, ...scene.alternates];
  // Many scenes may share one large tree.
  const trees = new Map<Node, ReturnType<typeof drawnBy>>();
  const treeAt = (root: Node): ReturnType<typeof drawnBy> => remembered(trees, root, () => drawnBy(root));
  const drawnCount = (roots: Node[]): number => roots.reduce((sum, root) => sum + treeAt(root).meshes, 0);
  const drawnBefore = arrangements.map(({ roots }) => drawnCount(roots));
  let tops = topsOf(scene);

  // All scattered skins go under one node, so that skins which share some joints need no further care.
  const scattered = new Set(skins.flatMap(({ joints }) => {
    const roots = new Set(joints.map((joint) => tops.get(joint)!));
    return roots.size > 1 ? [...roots] : [];
  }));
  if (scattered.size) {
    const children = [...tops.keys()].filter((node) => scattered.has(node));
    const skeleton = createNode({ name: "skeleton", children });
    for (const arrangement of arrangements) {
      arrangement.roots = [...new Set(arrangement.roots.map((root) => scattered.has(root) ? skeleton : root))];
    }
    tops = topsOf(scene);
    reporter.note("added-node", `added the node "skeleton" above ${counted(scattered.size, "root")} of joints`);
  }
  if (arrangements.length === 1) return;

  arrangements.forEach((arrangement, at) => {
    if (unplacedNodes.get(arrangement)) return;
    const roots = new Set(arrangement.roots);
    // A set's iterator also visits the roots added meanwhile, which may draw further skins.
    for (const root of roots) for (const skin of treeAt(root).skins) roots.add(tops.get(skin.joints[0])!);
    arrangement.roots = [...roots];
    if (drawnCount(arrangement.roots) === drawnBefore[at]) return;
    reporter.warn("lost-scene", "a scene now also draws meshes of another, because they hang with joints it needs");
  });
}

/** The meshes and skins that a tree draws. */
function drawnBy(root: Node): { meshes: number; skins: Set<Skin> } {
  const meshes = descendantsOf([root]).flatMap(({ mesh }) => mesh ?? []);
  return { meshes: meshes.length, skins: new Set(meshes.flatMap(({ primitives }) => primitives[0].skin ?? [])) };
}

/** The root of each node's tree. */
function topsOf(scene: Scene): Map<Node, Node> {
  const tops = new Map<Node, Node>();
  for (const node of nodesOf(scene)) {
    if (!tops.has(node)) tops.set(node, node);
    for (const child of node.children) tops.set(child, tops.get(node)!);
  }
  return tops;
}
