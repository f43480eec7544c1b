import {
  createNode,
  decompose,
  descendantsOf,
  hasShear,
  type Mat4,
  type Node,
  nodesOf,
  remembered,
  type Scene,
} from "../../core/mod.ts";

/** The scene and its alternates: everything that has roots. */
export type RootOwner = { roots: Node[] };

/** For each node, the scenes that draw it, so that a node lifted out of its tree can be a root of the same ones. */
export function ownersOf(scene: Scene): Map<Node, RootOwner[]> {
  const owners = new Map<Node, RootOwner[]>();
  for (const owner of [scene, ...scene.alternates]) {
    for (const node of descendantsOf(owner.roots)) remembered(owners, node, () => []).push(owner);
  }
  return owners;
}

export function withAncestors(nodes: Iterable<Node>, parents: Map<Node, Node>): Set<Node> {
  const found = new Set(nodes);
  for (const node of found) if (parents.has(node)) found.add(parents.get(node)!);
  return found;
}

/** Passes each list of roots or children through `change`. */
export function editSiblings(scene: Scene, change: (siblings: Node[]) => Node[]): void {
  for (const node of nodesOf(scene)) node.children = change(node.children);
  for (const owner of [scene, ...scene.alternates]) owner.roots = change(owner.roots);
}

/**
 * Hands the mesh of each node, with its morph weights and their tracks, to a new node that is not yet in the scene.
 * Returns the new node for each old one.
 */
export function detachMeshes(scene: Scene, nodes: Iterable<Node>): Map<Node, Node> {
  const holders = new Map<Node, Node>();
  for (const node of nodes) {
    const { name, mesh, weights, visible } = node;
    holders.set(node, createNode({ name: name && `${name}_mesh`, mesh, weights, visible }));
    Object.assign(node, { mesh: undefined, weights: undefined, visible: true });
  }
  for (const track of scene.clips.flatMap((clip) => clip.tracks)) {
    if (track.property === "weights") track.target = holders.get(track.target) ?? track.target;
  }
  for (const track of scene.clips.flatMap((clip) => clip.propertyTracks ?? [])) {
    if (track.property === "visible") track.target = holders.get(track.target) ?? track.target;
  }
  return holders;
}

/** Takes away a node's own transform. */
export function clearTransform(node: Node): void {
  Object.assign(node, { translation: [0, 0, 0], rotation: [0, 0, 0, 1], scale: [1, 1, 1] });
  delete node.matrix;
}

/** Hands a node's camera and light to a new child, and returns it. */
export function moveLensesToChild(node: Node): Node {
  const { name, camera, light } = node;
  const child = createNode({ name: name && `${name}_${camera ? "camera" : "light"}`, camera, light });
  node.camera = node.light = undefined;
  node.children.push(child);
  return child;
}

/** Whether a node draws, sees or shines. */
export function carriesSomething({ mesh, camera, light }: Node): boolean {
  return Boolean(mesh || camera || light);
}

/** Sets a node's transform, as translation, rotation and scale unless it shears. */
export function setTransform(node: Node, matrix: Mat4): void {
  clearTransform(node);
  Object.assign(node, hasShear(matrix) ? { matrix } : decompose(matrix));
}

/** Runs `action` while each spare mesh hangs on a root of a scene of its own, so that code for nodes reaches it. */
export function withSpareMeshesDrawn<Result>(scene: Scene, action: () => Result): Result {
  if (scene.spareMeshes.length === 0) return action();
  const roots = scene.spareMeshes.map((mesh) => createNode({ name: mesh.name, mesh }));
  scene.alternates.push({ name: "", roots });
  scene.spareMeshes = [];
  try {
    return action();
  } finally {
    scene.spareMeshes = descendantsOf(scene.alternates.pop()!.roots).flatMap(({ mesh }) => mesh ?? []);
  }
}
