import { clamp } from "../../../../core/internal.ts";
import { compose, multiplyQuats, type Quat, type Vec3 } from "../../../../core/mod.ts";
import type { FbxObject } from "../file/objects.ts";

export const DEGREE = Math.PI / 180;
export const NO_TURN: Quat = [0, 0, 0, 1];

/** The axes in the order in which they act, for each value of RotationOrder. */
const ORDERS: Vec3[] = [[0, 1, 2], [0, 2, 1], [1, 2, 0], [1, 0, 2], [2, 0, 1], [2, 1, 0]];

export const inverseOf = ([x, y, z, w]: Quat): Quat => [-x, -y, -z, w];

/** Without this, a model's rotation order, pre-rotation and post-rotation have no effect. */
export function hasRotationSpace(model: FbxObject): boolean {
  return model.number("RotationActive", 1) !== 0 && model.number("RotationSpaceForLimitOnly", 0) === 0;
}

export function rotationOrderOf(model: FbxObject): Vec3 {
  return ORDERS[hasRotationSpace(model) ? model.number("RotationOrder", 0) : 0] ?? ORDERS[0];
}

export function quatFromEuler(degrees: readonly number[], order: Vec3 = ORDERS[0]): Quat {
  let turn = NO_TURN;
  for (const axis of order) {
    if (degrees[axis] === 0) continue;
    const half = degrees[axis] * DEGREE / 2, sine = Math.sin(half);
    turn = multiplyQuats([axis === 0 ? sine : 0, axis === 1 ? sine : 0, axis === 2 ? sine : 0, Math.cos(half)], turn);
  }
  return turn;
}

export function eulerFromQuat(rotation: Quat, [i, j, k]: Vec3): number[] {
  const matrix = compose({ rotation });
  const cell = (row: number, column: number): number => matrix[column * 4 + row];
  const sign = (i + 1) % 3 === j ? 1 : -1;
  const sine = clamp(-sign * cell(k, i), -1, 1);
  const isLocked = Math.abs(sine) > 1 - 1e-12;
  const angles = [0, 0, 0];
  angles[i] = isLocked ? Math.atan2(-sign * cell(j, k), cell(j, j)) : Math.atan2(sign * cell(k, j), cell(k, k));
  angles[j] = Math.asin(sine);
  angles[k] = isLocked ? 0 : Math.atan2(sign * cell(j, i), cell(i, i));
  return angles.map((angle) => angle / DEGREE);
}
