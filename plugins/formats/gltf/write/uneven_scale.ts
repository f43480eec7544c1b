import { invert, type Mat4, type Primitive, primitivesOf, type Scene } from "../../../../core/mod.ts";
import { magnitudeOf } from "../../../edits/rigid_skeleton/rigid.ts";
import { placesOfMeshes } from "../../../edits/tolerance/mod.ts";

/**
 * For each primitive, about how many times larger an error in a normal can become where it is drawn at rest: the
 * longest axis of its world matrix over the shortest.
 */
export function unevenScalesOf(scene: Scene): Map<Primitive, number> {
  const ratioOf = (matrix: Mat4): number => {
    const inverse = invert(matrix);
    return inverse ? magnitudeOf(matrix) * magnitudeOf(inverse) : 1;
  };
  return new Map([...placesOfMeshes(scene)].flatMap(([mesh, places]) => {
    const ratio = places.reduce((most, matrix) => Math.max(most, ratioOf(matrix)), 1);
    return primitivesOf(mesh).map((primitive): [Primitive, number] => [primitive, ratio]);
  }));
}
