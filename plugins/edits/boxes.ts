import { boxOf } from "../../core/geometry/mod.ts";
import { type Bounds, type Mat4, transformPoint, type Vec3 } from "../../core/mod.ts";

/** From the lowest to the highest. */
export function cornersOf({ min, max }: Bounds): Vec3[] {
  return [0, 1, 2, 3, 4, 5, 6, 7].map((
    at,
  ) => [(at & 1 ? max : min)[0], (at & 2 ? max : min)[1], (at & 4 ? max : min)[2]]);
}

/** The box around a box that went through a matrix. */
export function boxAfter(box: Bounds, matrix: Mat4): Bounds {
  const points: number[] = [];
  for (const corner of cornersOf(box)) points.push(...transformPoint(matrix, corner));
  return boxOf(points);
}

/** The box around boxes. Those around nothing do not count. */
export function boxAround(boxes: readonly Bounds[]): Bounds {
  return boxOf(boxes.flatMap(({ min, max }) => min[0] <= max[0] ? [...min, ...max] : []));
}
