// Some properties of the scene are made of several of glTF's, and the other way round.
import { fitCurve } from "../../../../core/animation/fit_curve.ts";
import { spend } from "../../../../core/internal.ts";
import { type Keys, type Limits, sampleTrack, widthOf } from "../../../../core/mod.ts";

/** A value that moves, or one that stays. */
export type Operand = Keys | readonly number[];

/** How operands make one value. Unless it `bends`, it is a straight line in any one of them. */
export interface Formula {
  of(values: (readonly number[])[]): number[];
  bends?: boolean;
}

/** As a share of the largest value. */
const TOLERANCE = 5e-4;

const moves = (operand: Operand): operand is Keys => "times" in operand;

/** Keys for what a formula makes of its operands, of which at least one moves. */
export function combineKeys(operands: Operand[], formula: Formula, limits: Limits): Keys {
  const moving = operands.filter(moves);
  const count = (keys: number): void => spend(limits, "keys", keys * operands.length, "keys to combine channels");
  if (moving.length === 1 && !formula.bends) {
    count(moving[0].times.length);
    return mapped(moving[0], (value) => formula.of(operands.map((operand) => moves(operand) ? value : operand)));
  }
  const tracks = operands.map((operand) => moves(operand) ? { ...operand, property: "" } : operand);
  const sample = (time: number): number[] =>
    formula.of(tracks.map((track) => "times" in track ? sampleTrack(track, time) : track));
  const isStep = moving.every(({ interpolation }) => interpolation === "step");
  const breaks = new Set<number>();
  for (const { times, interpolation } of moving) {
    for (const time of times) {
      breaks.add(Math.fround(time));
      if (interpolation === "step" && !isStep) breaks.add(Math.fround(time * (1 - 1e-5)));
    }
  }
  count(breaks.size);
  const times = Float32Array.from(breaks).sort();
  const width = sample(0).length;
  const values = new Float32Array(times.length * width);
  times.forEach((time, key) => values.set(sample(time), key * width));
  if (isStep) return { interpolation: "step", times, values };
  const tolerance = TOLERANCE * values.reduce((most, value) => Math.max(most, Math.abs(value)), 1e-6);
  return fitCurve(sample, { property: "weights", breaks: times, tolerance, limits });
}

function mapped(keys: Keys, line: (value: number[]) => number[]): Keys {
  const { interpolation, times } = keys;
  const width = widthOf(keys);
  const origin = line(new Array(width).fill(0));
  const values = new Float32Array(keys.values.length / width * origin.length);
  for (let slot = 0; slot * width < keys.values.length; slot++) {
    const value = line([...keys.values.subarray(slot * width, (slot + 1) * width)]);
    const isTangent = interpolation === "cubic" && slot % 3 !== 1;
    values.set(isTangent ? value.map((component, k) => component - origin[k]) : value, slot * origin.length);
  }
  return { interpolation, times, values };
}
