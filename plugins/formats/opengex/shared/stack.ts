// A stack is the list of transforms, or of morph weights, in one node or texture, with the curves that move them.
// Its values are in metres, radians and seconds from the start of the clip.

import {
  compose,
  IDENTITY,
  type Mat4,
  multiply,
  normalizeQuat,
  type Quat,
  quatFromAxisAngle,
  type Vec3,
} from "../../../../core/mod.ts";
import { quarterTurnMatrix, signed, turnMatrices, turnVectors } from "./axes.ts";
import { type Curve, mapValues } from "./curve.ts";

export type FactorType = "Transform" | "Translation" | "Rotation" | "Scale" | "MorphWeight";

export interface Factor {
  type: FactorType;
  /** Its `kind` property, or "" for a type that has none. */
  kind: string;
  /** The morph target of a weight. */
  index?: number;
  /** Its OpenDDL name. */
  name?: string;
  value: readonly number[];
}

export interface Stack {
  factors: Factor[];
  /** The curves of each clip, by the clip's place in the scene. */
  motions: Map<number, Curve[]>;
  /** Quarter turns, as in `axes.ts`, on the left and on the right of the factors. */
  before: number;
  after: number;
}

/** For each type, the number of values in each of its kinds. The first kind is the default. */
export const KINDS: Readonly<Record<FactorType, Readonly<Record<string, number>>>> = {
  Transform: { "": 16 },
  Translation: { xyz: 3, x: 1, y: 1, z: 1 },
  Rotation: { axis: 4, quaternion: 4, x: 1, y: 1, z: 1 },
  Scale: { xyz: 3, x: 1, y: 1, z: 1 },
  MorphWeight: { "": 1 },
};

export const stackOf = (factors: Factor[] = []): Stack => ({ factors, motions: new Map(), before: 0, after: 0 });

/** The numbers of the factors that some curve moves. */
export function movedFactors({ motions }: Stack): Set<number> {
  return new Set([...motions.values()].flat().map((curve) => curve.factor));
}

/** A translation's or a scale's three components. */
export function vectorOf({ type, kind }: Factor, value: readonly number[]): Vec3 {
  if (kind === "xyz") return [value[0], value[1], value[2]];
  const other = type === "Scale" ? 1 : 0;
  return [kind === "x" ? value[0] : other, kind === "y" ? value[0] : other, kind === "z" ? value[0] : other];
}

/** A rotation's quaternion. One that is given as such is not normalized, so that a cubic curve stays cubic. */
export function quaternionOf(factor: Factor, value: readonly number[]): Quat {
  if (factor.kind === "quaternion") return [value[0], value[1], value[2], value[3]];
  return quatFromAxisAngle(factor.kind === "axis" ? [value[1], value[2], value[3]] : vectorOf(factor, [1]), value[0]);
}

export function factorMatrix(factor: Factor, value: readonly number[] = factor.value): Mat4 {
  if (factor.type === "Translation") return compose({ translation: vectorOf(factor, value) });
  if (factor.type === "Scale") return compose({ scale: vectorOf(factor, value) });
  return factor.type === "Rotation" ? compose({ rotation: normalizeQuat(quaternionOf(factor, value)) }) : value;
}

/** The product of a stack, with `values` in place of those that its factors have at rest. */
export function stackMatrix({ factors, before, after }: Stack, values?: readonly (readonly number[])[]): Mat4 {
  const matrices = factors.map((factor, at) => factorMatrix(factor, values?.[at]));
  if (before) matrices.unshift(quarterTurnMatrix(before));
  if (after) matrices.push(quarterTurnMatrix(after));
  return matrices.length ? matrices.reduce((product, matrix) => multiply(product, matrix)) : IDENTITY;
}

/** A stack whose values, at rest and in curves, are copies that `change` has worked on in place. */
export function mapStack(stack: Stack, change: (values: Float64Array | number[], factor: Factor) => void): Stack {
  const changed = <Values extends Float64Array | number[]>(values: Values, factor: Factor): Values => {
    change(values, factor);
    return values;
  };
  const mapCurve = (curve: Curve): Curve =>
    mapValues(curve, (values) => changed(values.slice(), stack.factors[curve.factor]));
  return {
    ...stack,
    factors: stack.factors.map((factor) => ({ ...factor, value: changed(factor.value.slice(), factor) })),
    motions: new Map(Array.from(stack.motions, ([clip, curves]) => [clip, curves.map(mapCurve)])),
  };
}

/** The same motion told in axes that are a quarter turn away. Values only swap and change sign, so this is exact. */
export function turnStack(stack: Stack, turn: number): Stack {
  if (turn === 0) return stack;
  const turned = mapStack(stack, (values, { type, kind }) => {
    if (type === "Transform") turnMatrices(values, turn);
    else if (type === "Scale") {
      for (let at = 0; kind === "xyz" && at < values.length; at += 3) {
        [values[at + 1], values[at + 2]] = [values[at + 2], values[at + 1]];
      }
    } else if (kind.length > 1) turnVectors(values, KINDS[type][kind], turn, kind === "axis" ? 1 : 0);
    else if (kind === (turn > 0 ? "y" : "z")) values.forEach((value, at) => values[at] = signed(-1, value));
  });
  for (const factor of turned.factors) factor.kind = { y: "z", z: "y" }[factor.kind] ?? factor.kind;
  return turned;
}
