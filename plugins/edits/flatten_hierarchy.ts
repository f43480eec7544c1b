import {
  descendantsOf,
  IDENTITY,
  type Limits,
  localMatrix,
  type Mat4,
  type Mesh,
  multiply,
  type Node,
  nodesOf,
  parentsOf,
  type Scene,
  skinsOf,
} from "../../core/mod.ts";
import { changesNothing, MatrixBaker } from "./bake_matrix.ts";
import { carriesSomething, clearTransform, detachMeshes, setTransform, withAncestors } from "./hierarchy.ts";
import { isAnnotated } from "./native_pointers.ts";
import { pinsOf } from "./pins.ts";
import { demandRoomForCopies } from "./room.ts";
import { bakeThickness } from "./thickness.ts";
import { isTransformTrack, propertyTracksOf, tracksOf } from "./tracks.ts";

/** Splits a matrix into what stays on the node and what is baked, which acts first. */
export type BakeChoice = (mesh: Mesh, matrix: Mat4) => { kept?: Mat4; baked: Mat4 };

/**
 * Bakes into each mesh every transform between it and the nearest joint, animated or pinned node, and hangs it there or
 * on a root. Cameras, lights, empty leaves and annotated nodes keep their place. Returns the groups that were removed.
 */
export function flattenHierarchy(scene: Scene, limits: Limits, choose: BakeChoice = (_, baked) => ({ baked })): Node[] {
  const { placed } = pinsOf(scene);
  const anchors = new Set(skinsOf(scene).flatMap((skin) => skin.joints));
  for (const track of tracksOf(scene)) if (isTransformTrack(track)) anchors.add(track.target);
  for (const node of nodesOf(scene)) if (placed.has(node)) anchors.add(node);
  const pinned = withAncestors(anchors, parentsOf(scene));
  const crowded = nodesOf(scene).filter((node) =>
    node.mesh && !anchors.has(node) && (pinned.has(node) || node.camera || node.light)
  );
  for (const [node, holder] of detachMeshes(scene, crowded)) node.children.push(holder);

  const nodes = nodesOf(scene);
  demandRoomForCopies(nodes, limits);
  const owned = [scene, ...scene.alternates].map((owner) => [owner, descendantsOf(owner.roots)] as const);
  const inherited = new Map<Node, { parent: Node; anchor?: Node; between: Mat4 }>();
  const steps = nodes.map((node) => {
    const { parent, anchor, between = IDENTITY } = inherited.get(node) ?? {};
    const matrix = multiply(between, localMatrix(node));
    const below = anchors.has(node) ? { anchor: node, between: IDENTITY } : { anchor, between: matrix };
    for (const child of node.children) inherited.set(child, { parent: node, ...below });
    return {
      node,
      parent,
      anchor,
      between,
      matrix,
      bake: node.mesh && !pinned.has(node) ? choose(node.mesh, matrix) : undefined,
    };
  });
  bakeThickness(scene, new Map(steps.flatMap(({ node, bake }) => bake ? [[node, bake.baked]] : [])), limits);

  const blinking = new Set<object>(propertyTracksOf(scene).map(({ target }) => target));
  const roots = new Set<Node>();
  const dissolved: Node[] = [];
  for (const { node, parent, anchor, between, matrix, bake } of steps) {
    const { children } = node;
    node.children = [];
    if (bake) {
      node.mesh = new MatrixBaker(bake.baked).mesh(node.mesh!);
      if (bake.kept) setTransform(node, bake.kept);
      else clearTransform(node);
    } else if (!pinned.has(node)) {
      if (children.length && !carriesSomething(node) && !isAnnotated(node) && !blinking.has(node)) {
        dissolved.push(node);
        continue;
      }
      if (!changesNothing(between)) setTransform(node, matrix);
    }
    const newParent = pinned.has(node) ? parent : anchor;
    if (newParent) newParent.children.push(node);
    else roots.add(node);
  }
  for (const [owner, drawn] of owned) owner.roots = drawn.filter((node) => roots.has(node));
  return dissolved;
}
