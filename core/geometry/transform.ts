import { determinant, normalMatrix } from "../math/matrix.ts";
import type { Mat4 } from "../math/types.ts";
import { arrayLike, valuesOf } from "../scene/attribute.ts";
import type { Attribute, IndexArray, Primitive } from "../scene/model.ts";

/** The same triangles facing the other way. */
export function reverseWinding(triangles: IndexArray): IndexArray {
  const reversed = arrayLike(triangles, triangles.length);
  for (let at = 0; at < triangles.length; at += 3) {
    reversed[at] = triangles[at];
    reversed[at + 1] = triangles[at + 2];
    reversed[at + 2] = triangles[at + 1];
  }
  return reversed;
}

/**
 * A primitive with `matrix` baked into its positions, normals, tangents and their morph deltas, which become floats.
 * A mirror reverses the winding and the tangents' handedness. Bind matrices are left to the caller.
 */
export function transformPrimitive(primitive: Primitive, matrix: Mat4): Primitive {
  const mirrors = determinant(matrix) < 0;
  const linear = [...matrix.slice(0, 12), 0, 0, 0, 1];
  const attributes = { ...primitive.attributes, position: transformed(primitive.attributes.position, matrix) };
  const targets = primitive.targets.map((target) =>
    target.position ? { ...target, position: transformed(target.position, linear) } : { ...target }
  );
  for (const [name, turn] of [["normal", normalMatrix(matrix)], ["tangent", linear]] as const) {
    if (!attributes[name]) continue;
    const base = attributes[name] = transformed(attributes[name], turn);
    const deltas = targets.flatMap((target) => target[name] ? [target[name] = transformed(target[name], turn)] : []);
    toUnitLength(base, deltas);
    if (name === "tangent" && mirrors) { for (let at = 3; at < base.array.length; at += 4) base.array[at] *= -1; }
  }
  const indices = mirrors && primitive.mode === "triangles" ? reverseWinding(primitive.indices) : primitive.indices;
  return { ...primitive, attributes, targets, indices };
}

function transformed(attribute: Attribute, m: Mat4): Attribute {
  const { size } = attribute;
  const array = valuesOf(attribute).slice();
  for (let at = 0; at < array.length; at += size) {
    const x = array[at], y = array[at + 1], z = array[at + 2];
    array[at] = m[0] * x + m[4] * y + m[8] * z + m[12];
    array[at + 1] = m[1] * x + m[5] * y + m[9] * z + m[13];
    array[at + 2] = m[2] * x + m[6] * y + m[10] * z + m[14];
  }
  return { array, size };
}

/** Works on fresh arrays. Deltas shrink with their base, so that every blend keeps its direction. */
function toUnitLength({ array, size }: Attribute, deltas: Attribute[]): void {
  for (let vertex = 0, at = 0; at < array.length; vertex++, at += size) {
    const length = Math.sqrt(array[at] ** 2 + array[at + 1] ** 2 + array[at + 2] ** 2);
    if (!(length > 0)) continue;
    for (let k = 0; k < 3; k++) array[at + k] /= length;
    for (const delta of deltas) for (let k = 0; k < 3; k++) delta.array[vertex * 3 + k] /= length;
  }
}
