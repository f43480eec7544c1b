import { boxOf } from "../../../../core/geometry/box.ts";
import { type Primitive, valuesOf } from "../../../../core/mod.ts";

/** The diagonal of the box round some points, or 0 if there are none. */
export function sizeOfPoints(points: ArrayLike<number>): number {
  const { min, max } = boxOf(points);
  return points.length ? Math.hypot(max[0] - min[0], max[1] - min[1], max[2] - min[2]) : 0;
}

/** The diagonal of the box round primitives that share a space. */
export function sizeOf(primitives: readonly Primitive[]): number {
  const boxes = primitives.map(({ attributes }) => boxOf(valuesOf(attributes.position)));
  return sizeOfPoints(boxes.flatMap(({ min, max }) => [...min, ...max]));
}

/** Whether float32 would visibly move the vertices, as it does those of a small thing far from the origin. */
export function needsDoubles({ attributes: { position } }: Primitive): boolean {
  if (!(position.array instanceof Float64Array)) return false;
  const values = valuesOf(position);
  const allowed = 1e-5 * sizeOfPoints(values);
  return allowed > 0 && values.some((value) => Math.abs(Math.fround(value) - value) > allowed);
}
