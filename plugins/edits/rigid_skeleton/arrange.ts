import {
  descendantsOf,
  localMatrix,
  multiply,
  type Node,
  nodesOf,
  primitivesOf,
  type Scene,
  skinsOf,
} from "../../../core/mod.ts";
import { changesNothing } from "../bake_matrix.ts";
import {
  carriesSomething,
  clearTransform,
  detachMeshes,
  moveLensesToChild,
  ownersOf,
  setTransform,
} from "../hierarchy.ts";
import { isAnnotated } from "../native_pointers.ts";
import { isTransformTrack, tracksOf } from "../tracks.ts";
import type { Bone, Placement } from "./bones.ts";

/** What each node is to become. */
export interface Roles {
  bones: Set<Node>;
  /** The nodes whose meshes go into the bind pose, on roots with no transform. */
  rebound: Set<Node>;
}

/**
 * Chooses the bones, and moves whatever they carry to children of theirs. Meshes of `loose` nodes are left unskinned.
 */
export function assignRoles(scene: Scene, loose: ReadonlySet<Node>): Roles {
  const nodes = nodesOf(scene);
  const bones = new Set(skinsOf(scene).flatMap((skin) => skin.joints));
  const animated = new Set(tracksOf(scene).filter(isTransformTrack).map(({ target }) => target));
  for (const node of bones.size ? animated : [...bareSkeletons(scene, animated), ...animated]) bones.add(node);
  let below = new Set(descendantsOf([...bones]));
  const isRebound = (node: Node): boolean =>
    node.mesh !== undefined && !loose.has(node) &&
    (below.has(node) || primitivesOf(node.mesh).some(({ skin }) => skin));
  if (bones.size && !nodes.some(isRebound)) {
    // A skeleton is stored with a skin, so one mesh has to wear it.
    const wearer = nodes.findLast((node) => node.mesh && !loose.has(node));
    if (wearer) below = new Set(descendantsOf([...bones.add(wearer)]));
  }
  // Empty leaves mark places, such as where a sword goes, and must go on following their joint.
  for (const node of below) {
    if (!carriesSomething(node) && (node.children.length === 0 || isAnnotated(node))) bones.add(node);
  }
  const rebound = new Set(nodes.filter(isRebound));
  const roots = new Set(scene.roots);
  const placesOthers = (node: Node): boolean =>
    !below.has(node) && node.children.some((child) => !bones.has(child)) &&
    !(roots.has(node) && changesNothing(localMatrix(node)));
  const crowded = nodes.filter((node) =>
    node.mesh && (bones.has(node) || (rebound.has(node) && (node.camera || node.light || placesOthers(node))))
  );
  for (const [node, holder] of detachMeshes(scene, crowded)) {
    node.children.push(holder);
    if (rebound.delete(node)) rebound.add(holder);
  }
  for (const node of bones) if (node.camera || node.light) moveLensesToChild(node);
  return { bones, rebound };
}

/** With no skin to list its joints, a tree that is animated and carries nothing is taken to be joints throughout. */
function bareSkeletons(scene: Scene, animated: ReadonlySet<Node>): Node[] {
  return scene.roots.map((root) => descendantsOf([root]))
    .filter((tree) => tree.some((node) => animated.has(node)) && !tree.some(carriesSomething)).flat();
}

/** Hangs bones on bones, and everything that they carried on roots. Returns the groups that this made needless. */
export function rearrange(
  scene: Scene,
  { rebound }: Roles,
  bones: readonly Bone[],
  placements: ReadonlyMap<Node, Placement>,
): Node[] {
  const owners = ownersOf(scene);
  const isBone = (node: Node): boolean => placements.get(node)!.bone?.node === node;
  const leaving = new Set(
    [...placements].filter(([node, { bone }]) => bone || rebound.has(node)).map(([node]) => node),
  );
  const roots = new Set<Node>();
  const dissolved = new Set<Node>();
  for (const [node, { bone, offset }] of [...placements].reverse()) {
    const hadChildren = node.children.length > 0;
    node.children = node.children.filter((child) => !leaving.has(child) && !dissolved.has(child));
    if (isBone(node)) {
      if (!bone!.parent) roots.add(node);
    } else if (leaving.has(node) && carriesSomething(node)) {
      if (rebound.has(node)) clearTransform(node);
      else setTransform(node, multiply(bone!.idleWorld, offset));
      roots.add(node);
    } else if (hadChildren && !node.children.length && !carriesSomething(node) && !isAnnotated(node)) {
      dissolved.add(node);
    }
  }
  for (const { node, parent } of bones) parent?.node.children.push(node);
  const lifted = [...roots].reverse();
  for (const owner of [scene, ...scene.alternates]) {
    const staying = owner.roots.filter((root) => !dissolved.has(root));
    owner.roots = [...new Set(staying.concat(lifted.filter((node) => owners.get(node)!.includes(owner))))];
  }
  return [...dissolved];
}
