import { boxOf } from "../../core/geometry/mod.ts";
import type { Bounds, Mat4, Vec3 } from "../../core/mod.ts";

/** From the lowest to the highest. */
export function cornersOf({ min, max }: Bounds): Vec3[] {
  return [0, 1, 2, 3, 4, 5, 6, 7].map((
    at,
  ) => [(at & 1 ? max : min)[0], (at & 2 ? max : min)[1], (at & 4 ? max : min)[2]]);
}

/** The box around a box that went through a matrix. */
export function boxAfter(box: Bounds, m: Mat4): Bounds {
  const { min, max } = box;
  if (!(min[0] <= max[0])) return box;
  const low = [0, 0, 0], high = [0, 0, 0];
  for (let row = 0; row < 3; row++) {
    for (let axis = 0; axis < 3; axis++) {
      const a = m[4 * axis + row] * min[axis], b = m[4 * axis + row] * max[axis];
      low[row] += Math.min(a, b);
      high[row] += Math.max(a, b);
    }
  }
  return {
    min: [low[0] + m[12], low[1] + m[13], low[2] + m[14]],
    max: [high[0] + m[12], high[1] + m[13], high[2] + m[14]],
  };
}

/** The box around boxes. Those around nothing do not count. */
export function boxAround(boxes: readonly Bounds[]): Bounds {
  return boxOf(boxes.flatMap(({ min, max }) => min[0] <= max[0] ? [...min, ...max] : []));
}
