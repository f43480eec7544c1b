import { type Attribute, type Mat4, type Primitive, valuesOf, vertexCount } from "../../core/mod.ts";
import { facingOtherWay } from "./bake_matrix.ts";

/** What `bakePalette` moves the vertices by. */
export interface Palette {
  /** One for each joint of the primitive's skin. */
  joints: readonly Mat4[];
  /** For vertices with no weight. */
  unweighted: Mat4;
  /** Whether to reverse the winding and the tangents' handedness. */
  mirrored: boolean;
}

type Floats = Float32Array | Float64Array;

/** A skinned primitive with each vertex, and its morph deltas, moved by the weighted mean of its joints' matrices. */
export function bakePalette(primitive: Primitive, palette: Palette): Primitive {
  const attributes = { ...primitive.attributes };
  const targets = primitive.targets.map((target) => ({ ...target }));
  const copy = (attribute: Attribute): Attribute => ({ array: valuesOf(attribute).slice(), size: attribute.size });
  const [positions, normals, tangents] = (["position", "normal", "tangent"] as const).map((name) =>
    attributes[name] && {
      base: (attributes[name] = copy(attributes[name])).array as Floats,
      deltas: targets.flatMap((target) => target[name] ? [(target[name] = copy(target[name])).array as Floats] : []),
    }
  );
  const blend = blender(primitive, palette);
  const matrix = new Float64Array(16), cofactors = new Float64Array(16);
  for (let vertex = 0, count = vertexCount(primitive); vertex < count; vertex++) {
    blend(vertex, matrix);
    turn(positions!.base, vertex * 3, matrix, 1);
    for (let k = 0; k < 3; k++) positions!.base[vertex * 3 + k] += matrix[12 + k];
    for (const delta of positions!.deltas) turn(delta, vertex * 3, matrix, 1);
    if (normals) turnDirection(normals, vertex, 3, cofactorsOf(matrix, cofactors));
    if (tangents) turnDirection(tangents, vertex, 4, matrix);
    if (tangents && palette.mirrored) tangents.base[vertex * 4 + 3] *= -1;
  }
  return { ...(palette.mirrored ? facingOtherWay(primitive) : primitive), attributes, targets };
}

function blender({ attributes }: Primitive, palette: Palette): (vertex: number, out: Float64Array) => void {
  const matrices = Float64Array.from(palette.joints.flat());
  const { array: joints, size } = attributes.joints!;
  const weights = valuesOf(attributes.weights!);
  return (vertex, out) => {
    let total = 0;
    out.fill(0);
    for (let at = vertex * size, end = at + size; at < end; at++) {
      if (!(weights[at] > 0)) continue;
      total += weights[at];
      for (let k = 0; k < 15; k++) out[k] += weights[at] * matrices[joints[at] * 16 + k];
    }
    for (let k = 0; k < 15; k++) out[k] = total > 0 ? out[k] / total : palette.unweighted[k];
  };
}

function turn(values: Floats, at: number, m: Float64Array, factor: number): void {
  const x = values[at] * factor, y = values[at + 1] * factor, z = values[at + 2] * factor;
  for (let k = 0; k < 3; k++) values[at + k] = m[k] * x + m[4 + k] * y + m[8 + k] * z;
}

/** Deltas shrink with their base, so that every blend keeps its direction. */
function turnDirection(
  stream: { base: Floats; deltas: Floats[] },
  vertex: number,
  size: number,
  m: Float64Array,
): void {
  const { base, deltas } = stream, at = vertex * size;
  let squared = 0;
  for (let k = 0; k < 3; k++) squared += (m[k] * base[at] + m[4 + k] * base[at + 1] + m[8 + k] * base[at + 2]) ** 2;
  if (!(squared > 0)) return;
  const factor = 1 / Math.sqrt(squared);
  turn(base, at, m, factor);
  for (const delta of deltas) turn(delta, vertex * 3, m, factor);
}

/** `normalMatrix` without an allocation, since a skin has another matrix at every vertex. */
function cofactorsOf(m: Float64Array, out: Float64Array): Float64Array {
  for (let column = 0; column < 3; column++) {
    const a = (column + 1) % 3 * 4, b = (column + 2) % 3 * 4;
    for (let k = 0; k < 3; k++) {
      out[column * 4 + k] = m[a + (k + 1) % 3] * m[b + (k + 2) % 3] - m[a + (k + 2) % 3] * m[b + (k + 1) % 3];
    }
  }
  if (m[0] * out[0] + m[1] * out[1] + m[2] * out[2] < 0) { for (let k = 0; k < 11; k++) out[k] *= -1; }
  return out;
}
