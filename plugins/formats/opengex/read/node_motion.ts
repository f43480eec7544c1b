import { animateByMatrices } from "../../../../core/animation/matrix_tracks.ts";
import { isConstant } from "../../../../core/animation/timing.ts";
import {
  angleBetween,
  createNode,
  decompose,
  decomposeSheared,
  hasShear,
  multiplyQuats,
  type Node,
  normalizeQuat,
  type Quat,
  sampleTrack,
  type Track,
  type Trs,
  type Vec3,
} from "../../../../core/mod.ts";
import { QUARTER_TURN_ANGLE, quarterTurnQuat, turnVectors } from "../shared/axes.ts";
import { type Curve, sampleCurves } from "../shared/curve.ts";
import { restOfNodes, TRANSFORMS } from "../native.ts";
import { movedFactors, quaternionOf, type Stack, stackMatrix, vectorOf } from "../shared/stack.ts";
import { breaksOf } from "./breaks.ts";
import { addTracks, keysFor } from "./keys.ts";
import type { Reading } from "./reading.ts";

const PROPERTIES = { Translation: "translation", Rotation: "rotation", Scale: "scale" } as const;
// Blending two matrices shears the result a little. A second node on every baked bone would be too dear a cure.
const SHEAR_BETWEEN_KEYS = 20;

type Values = readonly (readonly number[])[];

/**
 * Gives `node` the rest pose and tracks of a stack. Returns the node that has the stack's full matrix: `node` itself,
 * or a child of it where the stack shears as it moves.
 */
export function placeNode(node: Node, fileStack: Stack, reading: Reading): Node {
  const stack = withoutOpposedTurns(fileStack);
  if (stack.factors.length === 0 && !stack.before && !stack.after) return node;
  let inner: Node | undefined;
  let convert = (curves: Curve[], duration: number): Track[] => separateTracks(node, stack, curves, duration, reading);
  if (isSeparable(stack)) {
    Object.assign(node, {
      translation: translationOf(stack),
      rotation: normalizeQuat(rotationOf(stack)),
      scale: scaleOf(stack),
    });
  } else {
    inner = restByMatrix(node, stack, reading);
    convert = (curves, duration) => matrixTracks(node, inner, stack, curves, duration, reading);
  }
  TRANSFORMS.set(node, { ...addTracks(stack, reading, convert), rest: restOfNodes(node, inner), inner });
  return inner ?? node;
}

/** The writer spells the turns of cameras and lights as factors. Cancelling them here keeps their tracks exact. */
function withoutOpposedTurns(stack: Stack): Stack {
  if (!stack.before && !stack.after) return stack;
  const moved = movedFactors(stack);
  const opposes = (at: number, turn: number): boolean => {
    const factor = stack.factors[at];
    return turn !== 0 && factor?.type === "Rotation" && factor.kind === "x" && !moved.has(at) &&
      Math.abs(factor.value[0] + turn * QUARTER_TURN_ANGLE) < 1e-7;
  };
  const first = Number(opposes(0, stack.before));
  const last = stack.factors.length - 1;
  const endsOpposed = last >= first && opposes(last, stack.after);
  const renumber = (curve: Curve): Curve => ({ ...curve, factor: curve.factor - first });
  return {
    factors: stack.factors.slice(first, endsOpposed ? last : undefined),
    motions: new Map(Array.from(stack.motions, ([clip, curves]) => [clip, curves.map(renumber)])),
    before: first ? 0 : stack.before,
    after: endsOpposed ? 0 : stack.after,
  };
}

/** Whether the factors are translations, then rotations, then scales, so that each group makes one property. */
function isSeparable({ factors }: Stack): boolean {
  const ranks = factors.map(({ type }) => Object.keys(PROPERTIES).indexOf(type));
  return ranks.every((rank, at) => rank >= (ranks[at - 1] ?? 0));
}

function translationOf({ factors, before }: Stack, values: Values = []): Vec3 {
  const sum: [number, number, number] = [0, 0, 0];
  factors.forEach((factor, at) => {
    if (factor.type === "Translation") {
      vectorOf(factor, values[at] ?? factor.value).forEach((part, k) => sum[k] += part);
    }
  });
  turnVectors(sum, 3, before);
  return sum;
}

function rotationOf({ factors, before, after }: Stack, values: Values = []): Quat {
  let product: Quat = before ? quarterTurnQuat(before) : [0, 0, 0, 1];
  factors.forEach((factor, at) => {
    if (factor.type !== "Rotation") return;
    product = multiplyQuats(
      product,
      values[at] ? quaternionOf(factor, values[at]) : normalizeQuat(quaternionOf(factor, factor.value)),
    );
  });
  return after ? multiplyQuats(product, quarterTurnQuat(after)) : product;
}

function scaleOf({ factors, after }: Stack, values: Values = []): Vec3 {
  const product = [1, 1, 1];
  factors.forEach((factor, at) => {
    if (factor.type === "Scale") vectorOf(factor, values[at] ?? factor.value).forEach((part, k) => product[k] *= part);
  });
  return after ? [product[0], product[2], product[1]] : [product[0], product[1], product[2]];
}

function separateTracks(node: Node, stack: Stack, curves: Curve[], duration: number, reading: Reading): Track[] {
  return Object.entries(PROPERTIES).flatMap(([type, property]) => {
    const own = curves.filter((curve) => stack.factors[curve.factor].type === type);
    if (own.length === 0) return [];
    const combine = { translation: translationOf, rotation: rotationOf, scale: scaleOf }[property];
    const breaks = breaksOf(own, stack.factors, duration, reading.context.limits);
    return {
      target: node,
      property,
      ...keysFor(property, (time) => combine(stack, sampleCurves(own, time)), breaks, reading),
    };
  });
}

/** Returns the child that a moving shear needs, if it does. */
function restByMatrix(node: Node, stack: Stack, reading: Reading): Node | undefined {
  const matrix = stackMatrix(stack);
  if (stack.motions.size === 0 && hasShear(matrix)) node.matrix = matrix;
  else if (stack.motions.size === 0 || !shears(stack, reading)) Object.assign(node, decompose(matrix));
  else {
    const parts = hasShear(matrix) ? decomposeSheared(matrix) : { outer: decompose(matrix), inner: node.rotation };
    const inner = createNode({ name: node.name && `${node.name}.shear`, rotation: parts.inner });
    Object.assign(node, parts.outer).children.push(inner);
    return inner;
  }
}

function shears(stack: Stack, { scene, context: { limits, options: { tolerance } } }: Reading): boolean {
  return hasShear(stackMatrix(stack), tolerance) || stack.motions.entries().some(([clip, curves]) => {
    const { times } = breaksOf(curves, stack.factors, scene.clips[clip].duration, limits);
    const blendsMatrices = curves.some((curve) => stack.factors[curve.factor].type === "Transform");
    const between = tolerance * (blendsMatrices ? SHEAR_BETWEEN_KEYS : 1);
    const shearsAt = (time: number, slack: number): boolean =>
      hasShear(stackMatrix(stack, sampleCurves(curves, time)), slack);
    return times.some((time, key) =>
      shearsAt(time, tolerance) || (key > 0 && shearsAt((times[key - 1] + time) / 2, between))
    );
  });
}

function matrixTracks(
  node: Node,
  inner: Node | undefined,
  stack: Stack,
  curves: Curve[],
  duration: number,
  { context: { limits, options: { tolerance } } }: Reading,
): Track[] {
  const { times, isStepped } = breaksOf(curves, stack.factors, duration, limits);
  const matrixAt = (time: number): readonly number[] => stackMatrix(stack, sampleCurves(curves, time));
  const tracks = animateByMatrices(
    node,
    { times, matrixAt, between: isStepped ? "step" : "adaptive", tolerance },
    limits,
    inner,
  );
  const needed = tracks.filter((track) => !staysAtRest(track));
  // One track remains in any case, since it is what links the curves to their clip.
  return needed.length ? needed : tracks.slice(0, 1);
}

function staysAtRest(track: Track): boolean {
  const rest = (track.target as Node)[track.property as keyof Trs];
  const slack = 2e-6 * Math.hypot(...rest);
  if (!isConstant(track, slack)) return false;
  const value = sampleTrack(track, 0);
  return track.property === "rotation"
    ? angleBetween(value, rest) <= slack
    : value.every((part, k) => Math.abs(part - rest[k]) <= slack);
}
