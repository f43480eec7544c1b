import { transformPrimitive } from "../../../core/geometry/transform.ts";
import { boxAfter, countedNames, VERTICES_IN_AN_OBJECT } from "../../../core/internal.ts";
import {
  checkLimit,
  compactVertices,
  createMesh,
  createNode,
  determinant,
  IDENTITY,
  type Limits,
  localMatrix,
  type Mat4,
  type Mesh,
  multiply,
  type Node,
  nodesOf,
  type PassContext,
  type Primitive,
  remembered,
  type Scene,
  skinsOf,
  type Vec3,
} from "../../../core/mod.ts";
import { changesNothing, facingOtherWay, hasUnweighted } from "../../edits/bake_matrix.ts";
import { boxAround } from "../../edits/boxes.ts";
import { ownersOf, type RootOwner } from "../../edits/hierarchy.ts";
import { isAnnotated } from "../../edits/native_pointers.ts";
import { demandRoomForCopies } from "../../edits/room.ts";
import { serialOf } from "../../edits/sharing.ts";
import { isSeeThrough, materialsOn } from "../../edits/materials_in_use.ts";
import { pinsOf } from "../../edits/pins.ts";
import { magnitudeOf } from "../../edits/rigid_skeleton/rigid.ts";
import { scalesEvenly, thickMaterialsOn, thicknessFactorOf } from "../../edits/thickness.ts";
import { MAX_ERROR, type PositionTolerance, positionTolerances, survivesFloat32 } from "../../edits/tolerance/mod.ts";
import { isTransformTrack, propertyTracksOf, tracksOf } from "../../edits/tracks.ts";
import type { Batcher } from "./batches.ts";
import { clustersOf, type Extent } from "./clusters.ts";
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

type Measured = Member & Extent & { tolerance: PositionTolerance };

export interface NodeSettings {
  instances: boolean;
  keepNamed: boolean;
  /** The steps of the finest grid that joined meshes will get. They stay floats when absent. */
  gridSteps?: number;
}

/**
 * Joins the primitives of nodes that never move against each other, on new nodes. Returns each new mesh with the size
 * of its smallest part.
 */
export function joinAcrossNodes(
  scene: Scene,
  batch: Batcher,
  settings: NodeSettings,
  context: Omit<PassContext, "options">,
): Map<Mesh, number> {
  const owners = ownersOf(scene), toleranceOf = positionTolerances(scene, context.limits);
  const groupKey = ({ anchor, node }: Member): string =>
    `${serialOf(anchor)} ${node.visible} ${owners.get(node)!.map(serialOf)}`;
  const joinable = <One extends Member>(members: One[]): One[][] => batch(members).filter(({ length }) => length > 1);
  const measured = (member: Member): Measured => {
    const tolerance = toleranceOf(member.node.mesh!), matrix = member.primitive.skin ? IDENTITY : member.matrix;
    return { ...member, tolerance, box: boxAfter(tolerance.box, matrix), error: tolerance.error * magnitudeOf(matrix) };
  };
  const apart = new Set<Mesh>();
  const plans = [...Map.groupBy(membersOf(scene, settings, context.limits), groupKey).values()].flatMap((group) => {
    const clusters = clustersOf(joinable(group).flat().map(measured), settings.gridSteps);
    for (const { node } of clusters.slice(1).flat()) apart.add(node.mesh!);
    return clusters.map(joinable).filter(({ length }) => length);
  });
  if (apart.size) {
    const meshes = countedNames(apart, "mesh", "meshes");
    context.note("kept-detail", `kept ${meshes} apart from larger or distant ones, whose precision is too coarse`);
  }
  const taken = new Map<Node, Set<Primitive>>();
  for (const { node, primitive } of plans.flat(2)) remembered(taken, node, () => new Set()).add(primitive);
  demandRoomForCopies(taken.keys(), context.limits);
  const joined = new Map(plans.map((batches) => [
    addJoinedNode(batches, owners.get(batches[0][0].node)!),
    batches.flat().reduce((least, { error }) => Math.min(least, error), Infinity) / MAX_ERROR,
  ]));
  leaveTheRest(taken);
  return joined;
}

/** The primitives that may leave their nodes. */
function membersOf(scene: Scene, { instances, keepNamed }: NodeSettings, limits: Limits): Member[] {
  const { placed } = pinsOf(scene), places = placesOf(scene, placed);
  const [materialsOf, thickOn] = [materialsOn(scene), thickMaterialsOn(scene)];
  const blinking = new Set<object>(propertyTracksOf(scene).map(({ target }) => target));
  const nodes = nodesOf(scene).filter(({ mesh }) => mesh);
  const users = Map.groupBy(nodes, ({ mesh }) => mesh!);
  const repeats = instances
    ? [...users].reduce((sum, [mesh, { length }]) => sum + (length - 1) * mesh.primitives.length, 0)
    : 0;
  checkLimit(limits, "vertices", repeats * VERTICES_IN_AN_OBJECT, "vertices in copies of instanced meshes");
  return nodes.flatMap((node) => {
    const mesh = node.mesh!, place = places.get(node)!;
    const stays = mesh.morphNames.length || mesh.lods.length || isAnnotated(mesh) || isAnnotated(node) ||
      placed.has(node) || blinking.has(node) || determinant(place.matrix) === 0 || (keepNamed && node.name) ||
      (!instances && users.get(mesh)!.length > 1);
    // Engines sort see-through meshes by their node, a vertex with no weight follows it, and it scales a thickness.
    const needsNode = (primitive: Primitive): boolean =>
      materialsOf(primitive).some(isSeeThrough) || (primitive.skin !== undefined && hasUnweighted(primitive)) ||
      (thickOn(primitive).length > 0 && !(scalesEvenly(place.matrix) && thicknessFactorOf(place.matrix) === 1));
    return stays
      ? []
      : mesh.primitives.filter((one) => !needsNode(one)).map((primitive) => ({ ...place, node, primitive }));
  });
}

function placesOf(scene: Scene, pinned: ReadonlySet<object>): Map<Node, Place> {
  const anchors = new Set<Node>(skinsOf(scene).flatMap(({ joints }) => joints));
  for (const { target } of tracksOf(scene).filter(isTransformTrack)) anchors.add(target);
  const places = new Map<Node, Place>();
  const placeUnder = (node: Node, parent: Place): Place =>
    anchors.has(node) || pinned.has(node) || isAnnotated(node)
      ? { anchor: node, matrix: IDENTITY }
      : { anchor: parent.anchor, matrix: multiply(parent.matrix, localMatrix(node)) };
  for (const node of nodesOf(scene)) {
    const place = remembered(places, node, () => placeUnder(node, { matrix: IDENTITY }));
    for (const child of node.children) places.set(child, placeUnder(child, place));
  }
  return places;
}

/** Where vertices count from, to keep their precision: the first mesh's origin if that is near enough, or the middle. */
function originOf(members: Measured[]): Vec3 {
  const first = members[0].matrix.slice(12, 15) as unknown as Vec3;
  const suits = ({ primitive, tolerance, matrix }: Measured): boolean =>
    primitive.skin !== undefined || survivesFloat32(tolerance, relativeTo(first, matrix));
  if (members.every(suits)) return first;
  const { min, max } = boxAround(members.map(({ box }) => box));
  return [(min[0] + max[0]) / 2, (min[1] + max[1]) / 2, (min[2] + max[2]) / 2];
}

function relativeTo(origin: Vec3, matrix: Mat4): Mat4 {
  return matrix.map((value, at) => value - (origin[at - 12] ?? 0));
}

function addJoinedNode(batches: Measured[][], owners: RootOwner[]): Mesh {
  const [{ anchor, node: first }] = batches[0], translation = originOf(batches.flat());
  const bake = ({ primitive, matrix }: Member): Primitive => {
    if (primitive.skin) return determinant(matrix) < 0 ? facingOtherWay(primitive) : primitive;
    const local = relativeTo(translation, matrix);
    return changesNothing(local) ? primitive : transformPrimitive(compactVertices(primitive), local);
  };
  const name = `${first.mesh!.name || first.name || "mesh"}_joined`;
  const mesh = createMesh({ name, primitives: batches.map((members) => concatenatePrimitives(members.map(bake))) });
  const node = createNode({ name, mesh, translation, visible: first.visible });
  if (anchor) anchor.children.push(node);
  else for (const { roots } of owners) roots.push(node);
  return mesh;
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
