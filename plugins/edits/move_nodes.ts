import {
  createNode,
  DEFAULT_LIMITS,
  descendantsOf,
  IDENTITY,
  invert,
  localMatrix,
  type Mat4,
  MeshkilnError,
  multiply,
  type Node,
  parentsOf,
  poseOf,
  quote,
  type Scene,
  skinsOf,
} from "../../core/mod.ts";
import { changesNothing, MatrixBaker } from "./bake_matrix.ts";
import { clearTransform, editSiblings, moveLensesToChild, ownersOf, setTransform } from "./hierarchy.ts";
import { isTransformTrack, tracksOf } from "./tracks.ts";
import { pinsOf } from "./pins.ts";
import { bakeThickness } from "./thickness.ts";

function refuse(action: string, node: Node, why: string): never {
  throw new MeshkilnError("invalid-scene", `cannot ${action} ${quote(node.name)}: ${why}`);
}

/**
 * Hangs a node on `parent`, or among the roots without one, and keeps its place in the world at rest. A node that a
 * clip moves keeps its keys, under a new node that makes up the difference.
 */
export function moveNode(scene: Scene, node: Node, parent?: Node): void {
  const { world } = poseOf(scene);
  if (!world.has(node)) refuse("move", node, "it is not in the scene");
  if (parent && !world.has(parent)) refuse("move", node, `${quote(parent.name)} is not in the scene`);
  if (parent && descendantsOf([node]).includes(parent)) refuse("move", node, "it would be its own ancestor");
  const toParent = parent ? invert(world.get(parent)!) : IDENTITY;
  if (!toParent) refuse("move", node, `${quote(parent!.name)} is scaled to nothing`);
  const [oldParent, owners] = [parentsOf(scene).get(node), ownersOf(scene).get(node)!];
  editSiblings(scene, (siblings) => siblings.filter((sibling) => sibling !== node));
  const moved = carried(node, multiply(toParent, oldParent ? world.get(oldParent)! : IDENTITY), animatedNodes(scene));
  if (parent) parent.children.push(moved);
  else for (const owner of owners) owner.roots.push(moved);
}

/** Puts siblings under a new node with these `fields`, which takes the place of the first. Its transform moves them. */
export function wrapNodes(scene: Scene, nodes: Iterable<Node>, fields: Partial<Node> = {}): Node {
  const wrapped = new Set(nodes);
  const [parents, owners] = [parentsOf(scene), ownersOf(scene)];
  const [first] = wrapped;
  for (const node of wrapped) {
    if (!owners.has(node)) refuse("wrap", node, "it is not in the scene");
    if (parents.get(node) !== parents.get(first)) refuse("wrap", node, `it is no sibling of ${quote(first.name)}`);
  }
  const wrapper = createNode({ ...fields, children: [...wrapped] });
  if (!first) scene.roots.push(wrapper);
  else editSiblings(scene, (siblings) => [...new Set(siblings.map((node) => wrapped.has(node) ? wrapper : node))]);
  return wrapper;
}

/**
 * Leaves a node with no transform, and the scene looking and moving as it did. The transform goes into a copy of its
 * mesh, its children and its bind matrices, and a camera or light moves to a new child. No clip may move the node,
 * and no native data may pin it.
 */
export function bakeTransform(scene: Scene, node: Node): void {
  const matrix = localMatrix(node);
  if (changesNothing(matrix)) return;
  const animated = animatedNodes(scene);
  if (animated.has(node)) refuse("bake the transform of", node, "a clip moves it; remove its tracks first");
  if (pinsOf(scene).placed.has(node)) refuse("bake the transform of", node, "native data depends on it");
  if (node.mesh) bakeThickness(scene, new Map([[node, matrix]]), DEFAULT_LIMITS);
  node.mesh &&= new MatrixBaker(matrix).mesh(node.mesh);
  if (node.camera || node.light) moveLensesToChild(node);
  node.children = node.children.map((child) => carried(child, matrix, animated));
  for (const skin of skinsOf(scene)) {
    skin.inverseBinds = skin.inverseBinds.map((bind, at) => skin.joints[at] === node ? multiply(matrix, bind) : bind);
  }
  clearTransform(node);
}

function animatedNodes(scene: Scene): Set<Node> {
  return new Set(tracksOf(scene).filter(isTransformTrack).map(({ target }) => target));
}

/** The node with `matrix` put before its transform: in itself, or in a new parent where its keys would undo that. */
function carried(node: Node, matrix: Mat4, animated: ReadonlySet<Node>): Node {
  if (changesNothing(matrix)) return node;
  const carrier = animated.has(node)
    ? createNode({ name: node.name && `${node.name}_offset`, children: [node] })
    : node;
  setTransform(carrier, multiply(matrix, localMatrix(carrier)));
  return carrier;
}
