import { transformPrimitive } from "../../../core/geometry/mod.ts";
import {
  compactVertices,
  createMesh,
  createNode,
  determinant,
  IDENTITY,
  localMatrix,
  type Mat4,
  type Mesh,
  multiply,
  type Node,
  nodesOf,
  type Primitive,
  remembered,
  type Scene,
  skinsOf,
} from "../../../core/mod.ts";
import { changesNothing, facingOtherWay, hasUnweighted } from "../../edits/bake_matrix.ts";
import { ownersOf, type RootOwner } from "../../edits/hierarchy.ts";
import { isAnnotated } from "../../edits/native_pointers.ts";
import { serialOf } from "../../edits/sharing.ts";
import { isTransformTrack, tracksOf } from "../../edits/tracks.ts";
import type { Batcher } from "./batches.ts";
import { concatenatePrimitives } from "./concatenate.ts";

/** Where a node stands under the nearest node, itself included, that may move on its own. */
interface Place {
  /** Undefined for a node that never moves. */
  anchor?: Node;
  matrix: Mat4;
}

interface Member extends Place {
  node: Node;
  primitive: Primitive;
}

/** Joins the primitives of nodes that never move against each other, on one new node for each such group. */
export function joinAcrossNodes(
  scene: Scene,
  batch: Batcher,
  options: { instances: boolean; keepNamed: boolean },
): number {
  const places = placesOf(scene), owners = ownersOf(scene);
  const nodes = nodesOf(scene).filter(({ mesh }) => mesh);
  const users = Map.groupBy(nodes, ({ mesh }) => mesh!);
  const members = nodes.flatMap((node) => {
    const mesh = node.mesh!, place = places.get(node)!;
    const stays = mesh.morphNames.length || mesh.lods.length || isAnnotated(mesh) || isAnnotated(node) ||
      determinant(place.matrix) === 0 || (options.keepNamed && node.name) ||
      (!options.instances && users.get(mesh)!.length > 1);
    return stays ? [] : mesh.primitives.filter(canLeaveNode).map((primitive) => ({ ...place, node, primitive }));
  });
  const groupKey = ({ anchor, node }: Member): string =>
    `${serialOf(anchor)} ${node.visible} ${owners.get(node)!.map(serialOf)}`;
  const taken = new Map<Node, Set<Primitive>>();
  let added = 0;
  for (const group of Map.groupBy(members, groupKey).values()) {
    const batches = batch(group).filter(({ length }) => length > 1);
    if (batches.length === 0) continue;
    for (const { node, primitive } of batches.flat()) remembered(taken, node, () => new Set()).add(primitive);
    addJoinedNode(batches, owners.get(group[0].node)!);
    added++;
  }
  leaveTheRest(taken);
  return added;
}

/** Engines sort see-through meshes by their node, and a vertex with no weight follows it. */
function canLeaveNode(primitive: Primitive): boolean {
  return primitive.material?.alphaMode !== "blend" && !(primitive.skin && hasUnweighted(primitive));
}

function placesOf(scene: Scene): Map<Node, Place> {
  const anchors = new Set<Node>(skinsOf(scene).flatMap(({ joints }) => joints));
  for (const { target } of tracksOf(scene).filter(isTransformTrack)) anchors.add(target);
  const places = new Map<Node, Place>();
  const placeUnder = (node: Node, parent: Place): Place =>
    anchors.has(node) || isAnnotated(node)
      ? { anchor: node, matrix: IDENTITY }
      : { anchor: parent.anchor, matrix: multiply(parent.matrix, localMatrix(node)) };
  for (const node of nodesOf(scene)) {
    const place = remembered(places, node, () => placeUnder(node, { matrix: IDENTITY }));
    for (const child of node.children) places.set(child, placeUnder(child, place));
  }
  return places;
}

function addJoinedNode(batches: Member[][], owners: RootOwner[]): void {
  const [{ anchor, node: first, matrix }] = batches[0];
  // Measured from the first mesh, so that vertices far from the origin keep their precision.
  const translation = [matrix[12], matrix[13], matrix[14]] as const;
  const bake = ({ primitive, matrix }: Member): Primitive => {
    if (primitive.skin) return determinant(matrix) < 0 ? facingOtherWay(primitive) : primitive;
    const local = matrix.map((value, at) => value - (translation[at - 12] ?? 0));
    return changesNothing(local) ? primitive : transformPrimitive(compactVertices(primitive), local);
  };
  const name = `${first.mesh!.name || first.name || "mesh"}_joined`;
  const mesh = createMesh({ name, primitives: batches.map((members) => concatenatePrimitives(members.map(bake))) });
  const node = createNode({ name, mesh, translation, visible: first.visible });
  if (anchor) anchor.children.push(node);
  else for (const { roots } of owners) roots.push(node);
}

/** Instances that gave up the same primitives go on sharing what is left. */
function leaveTheRest(taken: Map<Node, Set<Primitive>>): void {
  const rests = new Map<string, Mesh>();
  for (const [node, gone] of taken) {
    const mesh = node.mesh!;
    const left = mesh.primitives.filter((primitive) => !gone.has(primitive));
    const copy = (): Mesh => ({ ...mesh, primitives: left.map((primitive) => ({ ...primitive })), lods: [] });
    if (left.length) node.mesh = remembered(rests, `${left.map(serialOf)}`, copy);
    else delete node.mesh;
  }
}
