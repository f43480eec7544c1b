// A node's world matrix is written as bone x stretch: a rigid transform that moves, and a constant that holds all the
// scale, mirror and shear above it. The stretch goes into the vertices and into the translations of the bones below.

import {
  compose,
  IDENTITY,
  localMatrix,
  type Mat4,
  multiply,
  multiplyQuats,
  type Node,
  normalizeQuat,
  type Quat,
  transformPoint,
} from "../../../core/mod.ts";
import { nearestRigid, type Rigid, stretchOf } from "./rigid.ts";

/** One joint of the rigid skeleton. */
export interface Bone {
  node: Node;
  parent?: Bone;
  /** The node's own transform as it was: `own x ownStretch`. */
  own: Rigid;
  ownStretch: Mat4;
  /** The product of the still nodes between the parent and this one. */
  between: Mat4;
  /** From the space that the node's keys are in to the parent bone's. */
  frame: Mat4;
  /** The rotation in `frame`. */
  turn: Quat;
  stretch: Mat4;
  /** Where it is, relative to its parent, when no track moves it. */
  idle: Rigid;
  /** The same in the scene's space. */
  idleWorld: Mat4;
  /** Where it is in the bind pose, in the scene's space, once that is settled. */
  bind?: Mat4;
}

/** A node's world matrix is `bone x offset`, or `offset` alone when no bone is at or above it. */
export interface Placement {
  bone?: Bone;
  offset: Mat4;
}

/** Places `nodes`, which come parents first, and makes a bone of each that is in `chosen`. */
export function placeNodes(nodes: readonly Node[], chosen: ReadonlySet<Node>): Map<Node, Placement> {
  const placements = new Map<Node, Placement>();
  const inherited = new Map<Node, { parent?: Bone; between: Mat4 }>();
  for (const node of nodes) {
    const { parent, between } = inherited.get(node) ?? { between: IDENTITY };
    const bone = chosen.has(node) ? createBone(node, parent, between) : parent;
    const below = chosen.has(node) ? IDENTITY : multiply(between, localMatrix(node));
    placements.set(node, { bone, offset: bone ? multiply(bone.stretch, below) : below });
    for (const child of node.children) inherited.set(child, { parent: bone, between: below });
  }
  return placements;
}

/** A bone for `node`, whose transform applies after `parent`'s and then `between`. */
export function createBone(node: Node, parent: Bone | undefined, between: Mat4): Bone {
  const { matrix, translation, rotation, scale } = node;
  const own = matrix ? nearestRigid(matrix) : { translation, rotation: normalizeQuat(rotation) };
  const ownStretch = matrix ? stretchOf(matrix, own.rotation) : compose({ scale });
  const frame = parent ? multiply(parent.stretch, between) : between;
  const turn = nearestRigid(frame).rotation;
  const idle = { translation: transformPoint(frame, own.translation), rotation: multiplyQuats(turn, own.rotation) };
  const stretch = stretchOf(multiply(frame, multiply(compose(own), ownStretch)), idle.rotation);
  const idleWorld = multiply(parent?.idleWorld ?? IDENTITY, compose(idle));
  return { node, parent, own, ownStretch, between, frame, turn, stretch, idle, idleWorld };
}

/** The bones in the order given, except that each comes after its parent. */
export function parentsFirst(bones: Iterable<Bone>): Bone[] {
  const listed = new Set<Bone>();
  for (const bone of bones) {
    const missing: Bone[] = [];
    for (let next: Bone | undefined = bone; next && !listed.has(next); next = next.parent) missing.push(next);
    for (const next of missing.reverse()) listed.add(next);
  }
  return [...listed];
}
