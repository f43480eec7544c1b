import {
  checkLimit,
  descendantsOf,
  IDENTITY,
  type Limits,
  localMatrix,
  type Mat4,
  multiply,
  type Node,
  nodesOf,
  parentsOf,
  primitivesOf,
  type Scene,
  skinsOf,
} from "../../core/mod.ts";
import { changesNothing, MatrixBaker } from "./bake_matrix.ts";
import { carriesSomething, clearTransform, detachMeshes, setTransform, withAncestors } from "./hierarchy.ts";
import { isAnnotated } from "./native_pointers.ts";
import { isTransformTrack, tracksOf } from "./tracks.ts";

/**
 * Bakes into each mesh every transform between it and the nearest joint or animated node, and hangs it there or on a
 * root. Cameras, lights, empty leaves and annotated nodes keep their place. Returns the groups that were removed.
 */
export function flattenHierarchy(scene: Scene, limits: Limits): Node[] {
  const anchors = new Set(skinsOf(scene).flatMap((skin) => skin.joints));
  for (const track of tracksOf(scene)) if (isTransformTrack(track)) anchors.add(track.target);
  const pinned = withAncestors(anchors, parentsOf(scene));
  const crowded = nodesOf(scene).filter((node) =>
    node.mesh && !anchors.has(node) && (pinned.has(node) || node.camera || node.light)
  );
  for (const [node, holder] of detachMeshes(scene, crowded)) node.children.push(holder);

  const nodes = nodesOf(scene);
  const owned = [scene, ...scene.alternates].map((owner) => [owner, descendantsOf(owner.roots)] as const);
  const inherited = new Map<Node, { parent: Node; anchor?: Node; between: Mat4 }>();
  const roots = new Set<Node>();
  const dissolved: Node[] = [];
  demandRoomForCopies(nodes, limits);
  for (const node of nodes) {
    const { parent, anchor, between = IDENTITY } = inherited.get(node) ?? {};
    const matrix = multiply(between, localMatrix(node));
    const { children } = node;
    const below = anchors.has(node) ? { anchor: node, between: IDENTITY } : { anchor, between: matrix };
    for (const child of children) inherited.set(child, { parent: node, ...below });
    node.children = [];
    if (!pinned.has(node)) {
      if (node.mesh) {
        node.mesh = new MatrixBaker(matrix).mesh(node.mesh);
        clearTransform(node);
      } else if (children.length && !carriesSomething(node) && !isAnnotated(node)) {
        dissolved.push(node);
        continue;
      } else if (!changesNothing(between)) setTransform(node, matrix);
    }
    const newParent = pinned.has(node) ? parent : anchor;
    if (newParent) newParent.children.push(node);
    else roots.add(node);
  }
  for (const [owner, drawn] of owned) owner.roots = drawn.filter((node) => roots.has(node));
  return dissolved;
}

/** A small file can draw one mesh so often that a copy for each node would not fit in memory. */
export function demandRoomForCopies(nodes: Iterable<Node>, limits: Limits): void {
  let vertices = 0;
  for (const [mesh, users] of Map.groupBy(nodes, (node) => node.mesh)) {
    const arrays = new Set((mesh ? primitivesOf(mesh) : []).map(({ attributes }) => attributes.position.array));
    for (const { length } of arrays) vertices += (users.length - 1) * length / 3;
  }
  checkLimit(limits, "vertices", vertices, "vertices in copies of instanced meshes");
}
