import { quote, remembered } from "../../../../core/mod.ts";
import type { Curve } from "../shared/curve.ts";
import type { CustomStructure, Structure } from "../file/mod.ts";
import { type Factor, type FactorType, KINDS, mapStack, type Stack, stackOf } from "../shared/stack.ts";
import { childrenOf, isCustom } from "../shared/tree.ts";
import { quarterTurnsOf } from "./breaks.ts";
import { readSplines, recogniseSteps } from "./curves.ts";
import { ownExtension } from "./extensions.ts";
import { readMatrix, scaleTranslations } from "./matrices.ts";
import type { Reading } from "./reading.ts";
import type { Source } from "./source.ts";

/** What one node or texture holds, in the file's axes. */
export interface Stacks {
  own: Stack;
  /** The transforms that apply to the node's object alone. */
  object: Stack;
  weights: Stack;
}

/** Two keys can ask for any number of turns, and following each quarter costs as much as this many keys. */
const KEYS_IN_A_QUARTER_TURN = 16;

type Slots = Map<Structure, { stack: Stack; factor: number }>;

export function readStacks(owner: CustomStructure, reading: Reading): Stacks {
  const { source, metrics } = reading;
  const isTexture = owner.identifier === "Texture";
  const stacks: Stacks = { own: stackOf(), object: stackOf(), weights: stackOf() };
  const slots: Slots = new Map();
  for (const child of owner.children) {
    if (!isCustom(child) || !Object.hasOwn(KINDS, child.identifier)) continue;
    const factor = readFactor(child, source);
    const isObject = !isTexture && source.flag(child, "object");
    const stack = factor.type === "MorphWeight" ? stacks.weights : isObject ? stacks.object : stacks.own;
    slots.set(child, { stack, factor: stack.factors.push(factor) - 1 });
  }
  for (const animation of childrenOf(owner, "Animation")) addCurves(animation, slots, reading);
  for (const { motions } of Object.values(stacks) as Stack[]) {
    // Of two tracks on one target, the later one counts.
    for (const [clip, curves] of motions) {
      motions.set(clip, [...new Map(curves.map((curve) => [curve.factor, curve])).values()]);
    }
  }
  const distance = isTexture ? 1 : metrics.distance;
  const [own, object] = [stacks.own, stacks.object].map((stack) => inUnits(stack, distance, metrics.angle));
  source.spend("keys", (quarterTurnsOf(own) + quarterTurnsOf(object)) * KEYS_IN_A_QUARTER_TURN, owner);
  return { ...stacks, own, object };
}

function readFactor(structure: CustomStructure, source: Source): Factor {
  const type = structure.identifier as FactorType;
  const kinds = Object.keys(KINDS[type]);
  const kind = kinds.length > 1 ? source.choice(structure, "kind", kinds) : "";
  const value = type === "Transform" ? readMatrix(structure, source) : source.numbers(structure, KINDS[type][kind]);
  const factor: Factor = { type, kind, name: structure.name, value };
  if (type === "MorphWeight") factor.index = source.unsigned(structure, "index") ?? 0;
  return factor;
}

function addCurves(animation: CustomStructure, slots: Slots, reading: Reading): void {
  const { source, metrics, clips } = reading;
  for (const track of childrenOf(animation, "Track")) {
    if (ownExtension(track, "rest", reading) !== undefined && holdsStill(track, slots, source)) continue;
    const { place, start } = clips.get(source.unsigned(animation, "clip") ?? 0)!;
    const toSeconds = (time: number): number => time * metrics.time - start;
    const reference = targetOf(track);
    const slot = slots.get(source.resolve(reference, animation) ?? track);
    if (!slot) {
      const found = reference ? `the target ${quote(reference)}` : "no target";
      throw source.error(track, `has ${found}; expected a transform or morph weight beside its Animation`);
    }
    const { stack, factor } = slot;
    const curve: Curve = {
      factor,
      begin: toSeconds(source.float(animation, "begin") ?? -Infinity),
      end: toSeconds(source.float(animation, "end") ?? Infinity),
      ...readSplines(track, stack.factors[factor], source, toSeconds),
    };
    remembered(stack.motions, place, () => []).push(recogniseSteps(curve));
  }
}

function targetOf({ properties }: CustomStructure): string | null {
  const target = properties.get("target");
  return typeof target === "object" && "ref" in target ? target.ref : null;
}

/** Whether every key has the target's own value, as in the tracks that our writer adds for other readers. */
function holdsStill(track: CustomStructure, slots: Slots, source: Source): boolean {
  const slot = slots.get(source.resolve(targetOf(track), track) ?? track);
  if (!slot) return false;
  const factor = slot.stack.factors[slot.factor];
  const { shape, values } = readSplines(track, factor, source, (time) => time).value;
  return shape === "linear" && values.every((value, at) => value === factor.value[at % factor.value.length]);
}

function inUnits(stack: Stack, distance: number, angle: number): Stack {
  if (distance === 1 && angle === 1) return stack;
  return mapStack(stack, (values, { type, kind }) => {
    if (type === "Transform") scaleTranslations(values, distance);
    else if (type === "Translation") values.forEach((value, at) => values[at] = value * distance);
    else if (type === "Rotation" && kind !== "quaternion") {
      for (let at = 0; at < values.length; at += KINDS.Rotation[kind]) values[at] *= angle;
    }
  });
}
