// A quarter turn of 1 takes Z-up coordinates to the scene's: (x, y, z) becomes (x, z, -y). One of -1 takes them back.
//
// Every vertex and local transform is turned, so that no extra root is needed. Cameras and lights look down -Z under
// either convention, so their nodes keep the file's axes: such a node gets a turn on the right of its stack, and each
// of its children gets the opposite turn on the left.

import type { Mat4, Quat } from "../../../../core/mod.ts";

type Numbers = { length: number; [index: number]: number };

/** The rotation about X, in radians, of a quarter turn of 1. */
export const QUARTER_TURN_ANGLE = -Math.PI / 2;

/** This one also takes two turns, which a camera that looked along +Y can come to need. */
export function quarterTurnMatrix(turn: number): Mat4 {
  const [cos, sin] = [1 - Math.abs(turn), turn % 2];
  return [1, 0, 0, 0, 0, cos, -sin, 0, 0, sin, cos, 0, 0, 0, 0, 1];
}

export const quarterTurnQuat = (turn: number): Quat => [-turn * Math.SQRT1_2, 0, 0, Math.SQRT1_2];

/** Zero keeps its own sign, so that turning makes no -0 and turning back restores every bit. */
export const signed = (sign: number, value: number): number => value === 0 ? value : sign * value;

/** Turns, in place, the vectors that start at `first` and at every `stride` values from there. */
export function turnVectors(values: Numbers, stride: number, turn: number, first: number = 0): void {
  if (turn === 0) return;
  for (let at = first; at < values.length; at += stride) {
    const y = values[at + 1];
    values[at + 1] = signed(turn, values[at + 2]);
    values[at + 2] = signed(-turn, y);
  }
}

/** Turns 4 x 4 matrices in place: both the space that they map from and the one that they map to. */
export function turnMatrices(values: Numbers, turn: number): void {
  if (turn === 0) return;
  turnVectors(values, 4, turn);
  for (let start = 0; start < values.length; start += 16) {
    for (let at = start + 4; at < start + 7; at++) {
      const y = values[at];
      values[at] = signed(turn, values[at + 4]);
      values[at + 4] = signed(-turn, y);
    }
  }
}

/** The name of an axis, such as "-y", after a turn. */
export function turnAxisName(name: string, turn: number): string {
  const axis = [..."xyz"].map((letter) => Number(name.endsWith(letter)) * (name[0] === "-" ? -1 : 1));
  turnVectors(axis, 3, turn);
  const at = axis.findIndex((component) => component !== 0);
  return (axis[at] < 0 ? "-" : "") + "xyz"[at];
}
