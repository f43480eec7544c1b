import { boxOf } from "../../core/geometry/box.ts";
import type { Bounds, Vec3 } from "../../core/mod.ts";

/** From the lowest to the highest. */
export function cornersOf({ min, max }: Bounds): Vec3[] {
  const corner = (at: number): Vec3 => [(at & 1 ? max : min)[0], (at & 2 ? max : min)[1], (at & 4 ? max : min)[2]];
  return [0, 1, 2, 3, 4, 5, 6, 7].map(corner);
}

/** The box around boxes. Those around nothing do not count. */
export function boxAround(boxes: readonly Bounds[]): Bounds {
  return boxOf(boxes.flatMap(({ min, max }) => min[0] <= max[0] ? [...min, ...max] : []));
}
