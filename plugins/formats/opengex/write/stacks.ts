// The stack of a node, a texture or a node's morph weights: the source's while that still holds, or else a new one.

import { isConstant } from "../../../../core/animation/timing.ts";
import {
  IDENTITY,
  type Keys,
  localMatrix,
  matricesMatch,
  type Node,
  type Texture,
  type Track,
} from "../../../../core/mod.ts";
import type { Curve } from "../shared/curve.ts";
import { type OriginalStack, restOfNodes, restOfTexture, TRANSFORMS, WEIGHTS } from "../native.ts";
import { type Factor, type Stack, stackMatrix, stackOf } from "../shared/stack.ts";
import { blendableRotations, curveOf } from "./curves.ts";
import type { ClipTrack, Writing } from "./writing.ts";

export const matrixFactor = (value: readonly number[]): Factor => ({ type: "Transform", kind: "", value });

const staticStack = (matrix: readonly number[]): Stack =>
  stackOf(matricesMatch(matrix, IDENTITY) ? [] : [matrixFactor(matrix)]);

function restore(original: OriginalStack | undefined, rest: readonly number[], tracks: ClipTrack[]): Stack | undefined {
  if (original?.rest.length !== rest.length || !rest.every((value, at) => value === original.rest[at])) {
    return undefined;
  }
  const byValues = new Map(
    original.motions.flatMap((motion) => motion.keys.map((keys) => [keys.values, motion] as const)),
  );
  const motions = new Map<number, Curve[]>();
  for (const [clip, entries] of Map.groupBy(tracks, ({ clip }) => clip)) {
    const motion = byValues.get(entries[0].track.values);
    const isThere = (keys: Keys): boolean =>
      entries.some(({ track }) =>
        track.values === keys.values && track.times === keys.times && track.interpolation === keys.interpolation
      );
    if (motion?.keys.length !== entries.length || !motion.keys.every(isThere)) return undefined;
    motions.set(clip, motion.curves);
  }
  return { factors: original.factors, motions, before: original.before, after: original.after };
}

function animated(factors: Factor[], tracks: ClipTrack[], curvesOf: (track: Track) => Curve[]): Stack {
  const stack = stackOf(factors);
  for (const [clip, entries] of Map.groupBy(tracks, ({ clip }) => clip)) {
    stack.motions.set(
      clip,
      entries.flatMap(({ track }) => curvesOf(track)),
    );
  }
  return stack;
}

function tracksOf(target: object, { tracks }: Writing, ofWeights: boolean = false): ClipTrack[] {
  return tracks.get(target)?.filter(({ track }) => (track.property === "weights") === ofWeights) ?? [];
}

export const carriesNothing = (node: Node): boolean => !node.mesh && !node.camera && !node.light;

/** Whether a node that the reader added for `owner` is still only that, so that it can be folded away again. */
export function isBareHelper(node: Node, owner: Node, suffix: string): boolean {
  return node.name === (owner.name && `${owner.name}.${suffix}`) && node.extras === undefined;
}

/** `frame` is the node that has the stack's full matrix: the child made for a moving shear, or else the node itself. */
export function stackOfNode(node: Node, writing: Writing): { stack: Stack; frame: Node } {
  const original = TRANSFORMS.get(node);
  const tracks = tracksOf(node, writing);
  const inner = original?.inner;
  const canFold = !inner || (node.children.length === 1 && node.children[0] === inner && carriesNothing(node) &&
    !writing.joints.has(node) && isBareHelper(inner, node, "shear"));
  const stack = canFold &&
    restore(original, restOfNodes(node, inner), inner ? tracks.concat(tracksOf(inner, writing)) : tracks);
  if (stack) return { stack, frame: inner ?? node };
  if (tracks.length === 0) return { stack: staticStack(localMatrix(node)), frame: node };

  const properties = ["translation", "rotation", "scale"];
  const factors: Factor[] = [
    { type: "Translation", kind: "xyz", value: node.translation },
    { type: "Rotation", kind: "quaternion", value: node.rotation },
    { type: "Scale", kind: "xyz", value: node.scale },
  ];
  const curvesOf = (track: Track): Curve[] => [
    curveOf(track.property === "rotation" ? blendableRotations(track) : track, properties.indexOf(track.property)),
  ];
  return { stack: animated(factors, tracks, curvesOf), frame: node };
}

/** Every target is relative to target 0, the mesh itself, whose weight is therefore 1. */
export function stackOfWeights(node: Node, writing: Writing): Stack {
  const tracks = tracksOf(node, writing, true);
  const weights = node.weights ?? node.mesh!.morphNames.map(() => 0);
  if (tracks.length === 0 && weights.every((weight) => weight === 0)) return stackOf();
  const factor = (weight: number, index: number): Factor => ({ type: "MorphWeight", kind: "", index, value: [weight] });
  const curvesOf = (track: Track): Curve[] =>
    weights.flatMap((rest, target) => {
      const values = new Float64Array(track.values.length / weights.length).map((_, at) =>
        track.values[at * weights.length + target]
      );
      const keys = { ...track, values };
      // The first target always has a curve, so that the clip keeps its length.
      const staysAtRest = target > 0 && isConstant(keys) && values[track.interpolation === "cubic" ? 1 : 0] === rest;
      return staysAtRest ? [] : curveOf(keys, target);
    });
  const stack = restore(WEIGHTS.get(node), weights, tracks) ??
    animated(weights.map((weight, target) => factor(weight, target + 1)), tracks, curvesOf);
  return { ...stack, factors: [...stack.factors, factor(1, 0)] };
}

/** The scene's transform with a change of UV origin on either side, which the first and last factors take up. */
export function stackOfTexture(texture: Texture, writing: Writing): Stack {
  const tracks = tracksOf(texture, writing);
  const restored = restore(TRANSFORMS.get(texture), restOfTexture(texture), tracks);
  if (restored) return restored;
  const { offset = [0, 0], rotation = 0, scale = [1, 1] } = texture.transform ?? {};
  const properties = ["uvOffset", "uvRotation", "uvScale"];
  const picks: ((value: readonly number[]) => readonly number[])[] = [
    ([u, v]) => [u, 1 - v, 0],
    (angle) => angle,
    ([u, v]) => [u, v, 1],
  ];
  const factors: Factor[] = [
    { type: "Translation", kind: "xyz", value: picks[0](offset) },
    { type: "Rotation", kind: "z", value: [rotation] },
    { type: "Scale", kind: "xyz", value: picks[2](scale) },
    { type: "Translation", kind: "y", value: [-1] },
  ];
  if (tracks.length === 0) return staticStack(stackMatrix(stackOf(factors)));
  return animated(factors, tracks, (track) => {
    const factor = properties.indexOf(track.property);
    return [curveOf(track, factor, picks[factor])];
  });
}
