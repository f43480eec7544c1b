import { KEYS_IN_A_TRACK, spend } from "../../../../core/internal.ts";
import { checkLimit, IDENTITY, matricesMatch } from "../../../../core/mod.ts";
import { TRANSFORMS } from "../native.ts";
import { QUARTER_TURN_ANGLE } from "../shared/axes.ts";
import { type Curve, EXTRA_KEYS, type Spline, widthOfCurve } from "../shared/curve.ts";
import type { CustomStructure } from "../file/mod.ts";
import { shortestForFloat } from "../file/rounding.ts";
import { type Factor, factorMatrix, KINDS, movedFactors, type Stack, stackMatrix, stackOf } from "../shared/stack.ts";
import { custom, floats } from "./build.ts";
import { restingCurve, withoutSteps } from "./curves.ts";
import { ownExtension } from "./extensions.ts";
import { matrixFactor } from "./stacks.ts";
import type { Writing } from "./writing.ts";

const RESTING_KEYS = "keys that hold nodes at rest";

/** Refuses, before any is made, more tracks at rest than the limit allows. Each clip gets all that others move. */
export function checkRestingTracks({ scene: { clips }, tracks, context }: Writing): void {
  let missing = 0;
  for (const own of tracks.values()) {
    const properties = Map.groupBy(own, ({ track }) => track.property).size;
    const isStackKept = TRANSFORMS.get(own[0].track.target) !== undefined;
    // A stack from the source may move several properties by one matrix.
    missing += isStackKept
      ? clips.length - new Set(own.map(({ clip }) => clip)).size
      : properties * clips.length - own.length;
  }
  checkLimit(context.limits, "keys", missing * KEYS_IN_A_TRACK, RESTING_KEYS);
}

/** Whether a stack can be an object transform. Readers take `object` only on a matrix. */
export function canBeObjectTransform(stack: Stack): boolean {
  return movedFactors(stack).values().every((factor) => stack.factors[factor].type === "Transform");
}

/** The transforms, weights and animations of one node or texture. The stacks are in the file's axes. */
export function stackStructures(
  stacks: { own: Stack; object?: Stack; weights?: Stack },
  writing: Writing,
): CustomStructure[] {
  const structures: CustomStructure[] = [];
  const tracks: { clip: number; curve: Curve; target: string; isRest?: boolean }[] = [];
  const names = new Set(Object.values(stacks).flatMap((stack) => stack?.factors.map(({ name }) => name) ?? []));
  for (const [role, given] of Object.entries(stacks)) {
    if (!given) continue;
    const stack = withTurnsAsFactors(given);
    const moved = movedFactors(stack);
    const targets = stack.factors.map((factor, at) => {
      let name = factor.name?.startsWith("%") ? factor.name : undefined;
      if (!name && moved.has(at)) {
        name = `%${factor.type.toLowerCase()}${factor.index ?? ""}`;
        for (const stem = name, count = names.size; names.has(name);) {
          name = name === stem ? `${stem}_${count}` : `${name}_`;
        }
        names.add(name);
      }
      structures.push(factorStructure(factor, role === "object", name));
      return name!;
    });
    const stated = stack.motions.values().reduce((sum, curves) => sum + curves.length, 0);
    const missing = moved.size * writing.scene.clips.length - stated;
    spend(writing.context.limits, "keys", missing * KEYS_IN_A_TRACK, RESTING_KEYS);
    for (const [clip, { duration }] of moved.size ? writing.scene.clips.entries() : []) {
      const curves = stack.motions.get(clip) ?? [];
      for (const curve of curves) tracks.push({ clip, curve, target: targets[curve.factor] });
      // The templates leave a transform as the last clip left it, so every clip keys all that any clip moves.
      for (const factor of moved.difference(new Set(curves.map((curve) => curve.factor)))) {
        const curve = restingCurve(factor, stack.factors[factor].value, duration);
        tracks.push({ clip, curve, target: targets[factor], isRest: true });
      }
    }
  }

  const animations = new Map<string, CustomStructure>();
  for (const { clip, curve, target, isRest } of tracks) {
    const [begin, end] = rangeOf(curve, writing.scene.clips[clip].duration).map(shortestForFloat);
    const key = `${clip} ${begin} ${end}`;
    if (!animations.has(key)) animations.set(key, custom("Animation", { clip: clip || undefined, begin, end }, []));
    const track = trackStructure(writing.context.options.version < 3 ? withoutSteps(curve) : curve, target);
    if (isRest) track.children.push(ownExtension("rest", ""));
    animations.get(key)!.children.push(track);
  }
  return structures.concat([...animations.values()]);
}

function withTurnsAsFactors(stack: Stack): Stack {
  const { factors, motions, before, after } = stack;
  if (!before && !after) return stack;
  if (motions.size === 0 && factors.length <= 1 && factors.every(({ type }) => type === "Transform")) {
    const matrix = stackMatrix(stack);
    return stackOf(matricesMatch(matrix, IDENTITY) ? [] : [matrixFactor(matrix)]);
  }
  const turned = (turn: number): Factor[] =>
    turn ? [{ type: "Rotation", kind: "x", value: [turn * QUARTER_TURN_ANGLE] }] : [];
  const renumber = (curve: Curve): Curve => ({ ...curve, factor: curve.factor + Number(before !== 0) });
  return {
    ...stackOf([...turned(before), ...factors, ...turned(after)]),
    motions: new Map(Array.from(motions, ([clip, curves]) => [clip, curves.map(renumber)])),
  };
}

function factorStructure(factor: Factor, isObject: boolean, name?: string): CustomStructure {
  if (isObject) return custom("Transform", { object: true }, [floats(factorMatrix(factor))], name);
  const { type, kind, index, value } = factor;
  const isDefault = kind === Object.keys(KINDS[type])[0];
  return custom(type, { kind: isDefault ? undefined : kind, index }, [floats(value)], name);
}

/** The whole clip, unless a narrower range holds the curve still where its keys would move it. */
function rangeOf({ begin, end, time: { values: times } }: Curve, duration: number): [number, number] {
  return [
    begin > Math.max(0, times[0]) ? begin : 0,
    end < Math.min(duration, times[times.length - 1]) ? end : duration,
  ];
}

function trackStructure(curve: Curve, target: string): CustomStructure {
  const spline = (identifier: string, { shape, values, extras }: Spline, width: number): CustomStructure =>
    custom(identifier, { curve: shape === "linear" ? undefined : shape }, [
      custom("Key", {}, [floats(values, width)]),
      ...EXTRA_KEYS[shape].map((kind, at) =>
        custom("Key", { kind }, [floats(extras[at], shape === "tcb" ? 1 : width)])
      ),
    ]);
  return custom("Track", { target: { ref: target } }, [
    spline("Time", curve.time, 1),
    spline("Value", curve.value, widthOfCurve(curve)),
  ]);
}
