import { allocateIndices, type Attribute, type Primitive, remapVertices, valuesOf } from "../../../core/mod.ts";

/** A solid in the frame of its element, whose Z runs along a line. */
interface Shape {
  /** For each vertex: the corner of the element that it belongs to, and its unit direction from there. */
  vertices: [corner: number, x: number, y: number, z: number][];
  triangles: number[];
}

const OCTAHEDRON: Shape = {
  vertices: [[0, 1, 0, 0], [0, 0, 1, 0], [0, -1, 0, 0], [0, 0, -1, 0], [0, 0, 0, 1], [0, 0, 0, -1]],
  triangles: [0, 1, 2, 3].flatMap((side) => [side, (side + 1) % 4, 4, (side + 1) % 4, side, 5]),
};

const ROD: Shape = {
  vertices: [0, 1].flatMap((end) =>
    OCTAHEDRON.vertices.slice(0, 4).map(([, x, y, z]): Shape["vertices"][0] => [end, x, y, z])
  ),
  triangles: [0, 1, 2, 3].flatMap((
    side,
  ) => [side, (side + 1) % 4, (side + 1) % 4 + 4, side, (side + 1) % 4 + 4, side + 4])
    .concat(0, 2, 1, 0, 3, 2, 4, 5, 6, 4, 6, 7),
};

/** How many vertices `solidify` would make. */
export function solidVertexCount({ mode, indices }: Primitive): number {
  return mode === "points" ? indices.length * OCTAHEDRON.vertices.length : indices.length / 2 * ROD.vertices.length;
}

/** Points as octahedra and lines as square rods, `thickness` across. Each vertex keeps its source's other streams. */
export function solidify(primitive: Primitive, thickness: number): Primitive {
  const [shape, corners] = primitive.mode === "points" ? [OCTAHEDRON, 1] : [ROD, 2];
  const { indices } = primitive;
  const centres = valuesOf(primitive.attributes.position);
  const count = solidVertexCount(primitive);
  const sources = new Uint32Array(count);
  const triangles = allocateIndices(indices.length / corners * shape.triangles.length, count);
  const positions = centres instanceof Float64Array ? new Float64Array(count * 3) : new Float32Array(count * 3);
  const normals = new Float32Array(count * 3);
  const frame = Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1);
  for (let at = 0, vertex = 0, index = 0; at < indices.length; at += corners) {
    if (corners === 2) alignFrame(frame, centres, indices[at] * 3, indices[at + 1] * 3);
    for (const corner of shape.triangles) triangles[index++] = vertex + corner;
    for (const [corner, x, y, z] of shape.vertices) {
      const source = sources[vertex] = indices[at + corner];
      for (let k = 0; k < 3; k++) {
        const outward = normals[vertex * 3 + k] = x * frame[k] + y * frame[3 + k] + z * frame[6 + k];
        positions[vertex * 3 + k] = centres[source * 3 + k] + outward * thickness / 2;
      }
      vertex++;
    }
  }
  const solid = remapVertices(primitive, sources, triangles);
  const { tangent: _, ...kept } = solid.attributes;
  const [position, normal]: Attribute[] = [{ array: positions, size: 3 }, { array: normals, size: 3 }];
  const targets = solid.targets.map(({ normal: _normal, tangent: _tangent, ...deltas }) => deltas);
  return { ...solid, mode: "triangles", attributes: { ...kept, position, normal }, targets };
}

/** Makes `frame` right-handed, with its Z from one point to another. */
function alignFrame(frame: Float64Array, points: ArrayLike<number>, from: number, to: number): void {
  let x = points[to] - points[from], y = points[to + 1] - points[from + 1], z = points[to + 2] - points[from + 2];
  const length = Math.sqrt(x * x + y * y + z * z);
  [x, y, z] = length > 0 ? [x / length, y / length, z / length] : [0, 0, 1];
  // This frame has no direction at which it breaks down, unlike a cross product with a fixed axis.
  const sign = z < 0 ? -1 : 1, a = -1 / (sign + z), b = x * y * a;
  frame.set([1 + sign * x * x * a, sign * b, -sign * x, b, sign + y * y * a, -y, x, y, z]);
}
