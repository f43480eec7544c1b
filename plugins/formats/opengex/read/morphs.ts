// OpenGEX draws the sum of each weight times its target, where a relative target counts as its difference from a
// base. The scene draws target 0 plus weighted deltas. The two agree while the weights of the absolute targets sum to
// 1. Otherwise one more delta, target 0 itself, makes up the remainder.

import { type Curve, sampleCurves } from "../shared/curve.ts";
import { WEIGHTS } from "../native.ts";
import type { CustomStructure } from "../file/mod.ts";
import type { Stack } from "../shared/stack.ts";
import { childrenOf } from "../shared/tree.ts";
import { breaksOf } from "./breaks.ts";
import { addTracks, keysFor } from "./keys.ts";
import type { Instance } from "./nodes.ts";
import type { Reading } from "./reading.ts";
import type { Streams } from "./vertex_arrays.ts";

export interface MorphPlan {
  /** The file's targets that become the scene's, in order. */
  targets: { index: number; base?: number; name: string }[];
  /** By the file's index, a target's place among `targets`. */
  places: Map<number, number>;
  absolute: Set<number>;
  hasRemainder: boolean;
}

export function planMorphs(
  object: CustomStructure,
  levels: Streams[],
  instances: readonly Instance[],
  reading: Reading,
): MorphPlan {
  const { source } = reading;
  const described = new Map(childrenOf(object, "Morph").map((morph) => [source.unsigned(morph, "index") ?? 0, morph]));
  const indices = new Set([
    0,
    ...levels.flatMap((streams) => [...streams.values()].flatMap((byMorph) => [...byMorph.keys()])),
  ]);
  const all = [...indices].sort((a, b) => a - b).map((index) => {
    const morph = described.get(index);
    return { index, base: morph && source.unsigned(morph, "base"), name: morph ? source.nameOf(morph) : "" };
  });
  const targets = all.filter(({ index, base }) => index !== 0 || base !== undefined);
  const plan: MorphPlan = {
    targets,
    places: new Map(targets.map(({ index }, place) => [index, place])),
    absolute: new Set(all.filter(({ base }) => base === undefined).map(({ index }) => index)),
    hasRemainder: false,
  };
  plan.hasRemainder = instances.some(({ weights }) => leavesRemainder(plan, weights, reading));
  return plan;
}

export const morphNamesOf = ({ targets, hasRemainder }: MorphPlan): string[] =>
  targets.map(({ name }) => name).concat(hasRemainder ? ["remainder"] : []);

/** Weights for targets that have no data are ignored. A node with no others draws target 0. */
function hasWeights({ places, absolute }: MorphPlan, { factors }: Stack): boolean {
  return factors.some(({ index }) => places.has(index!) || absolute.has(index!));
}

function remainderOf({ absolute }: MorphPlan, { factors }: Stack, values: number[][] = []): number {
  return factors.reduce((sum, { index, value }, at) => absolute.has(index!) ? sum + (values[at] ?? value)[0] : sum, -1);
}

function leavesRemainder(plan: MorphPlan, stack: Stack, { scene, context }: Reading): boolean {
  if (!hasWeights(plan, stack)) return false;
  const isOff = (values?: number[][]): boolean => Math.abs(remainderOf(plan, stack, values)) > 1e-5;
  return isOff() || stack.motions.entries().some(([clip, all]) => {
    const curves = all.filter((curve) => plan.absolute.has(stack.factors[curve.factor].index!));
    const { times } = breaksOf(curves, stack.factors, scene.clips[clip].duration, context.limits);
    return times.some((time, key) =>
      [0, 0.3, 0.7].some((share) => isOff(sampleCurves(curves, time + share * ((times[key + 1] ?? time) - time))))
    );
  });
}

/** Gives an instance, which has its mesh by now, its weights at rest and in motion. */
export function applyWeights({ node, weights: stack, structure }: Instance, plan: MorphPlan, reading: Reading): void {
  const { limits } = reading.context;
  const count = plan.targets.length + Number(plan.hasRemainder);
  if (count === 0 || !hasWeights(plan, stack)) return;
  reading.source.spend("decompressedBytes", count * 8, structure);
  const weightsOf = (values: number[][] = []): number[] => {
    const weights = new Array<number>(count).fill(0);
    stack.factors.forEach(({ index, value }, at) => {
      if (plan.places.has(index!)) weights[plan.places.get(index!)!] += (values[at] ?? value)[0];
    });
    if (plan.hasRemainder) weights[count - 1] = remainderOf(plan, stack, values);
    return weights;
  };
  node.weights = weightsOf();
  const original = addTracks(stack, reading, (curves, duration) => {
    const breaks = breaksOf(curves, stack.factors, duration, limits);
    reading.source.spend("keys", breaks.times.length * count, structure);
    return [{
      target: node,
      property: "weights",
      ...keysFor("weights", (time) => weightsOf(sampleCurves(curves, time)), breaks, reading),
    }];
  });
  if (plan.hasRemainder || stack.motions.size === 0) return;

  // The writer makes every target relative to target 0, which keeps the weight 1, and numbers them from 1.
  const factors = node.weights.map((weight, place) => ({
    type: "MorphWeight" as const,
    kind: "",
    index: place + 1,
    value: [weight],
  }));
  const placeOf = (curve: Curve): number | undefined => plan.places.get(stack.factors[curve.factor].index!);
  const motions = original.motions.map(({ keys, curves }) => ({
    keys,
    curves: curves.filter((curve) => placeOf(curve) !== undefined).map((curve) => ({
      ...curve,
      factor: placeOf(curve)!,
    })),
  }));
  const hasRepeats = new Set(stack.factors.map(({ index }) => index)).size < stack.factors.length;
  if (hasRepeats || motions.some(({ curves }) => curves.length === 0)) return;
  WEIGHTS.set(node, { ...original, factors, motions, rest: [...node.weights] });
}
