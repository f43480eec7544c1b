import { float32Of, morphedValues, type Primitive, vertexCount } from "../../../core/mod.ts";
import { classify } from "../../edits/equal_vertices.ts";
import { concatenated } from "../../edits/primitives.ts";
import { surfaceOf } from "../../edits/joined_surface.ts";

/**
 * Gives each morph target of the `fresh` primitives the normal deltas that go with its positions. Edges keep the
 * hardness that they have at rest. `level` holds all the triangles around them, each with normals.
 */
export function deriveNormalDeltas(level: Primitive[], fresh: ReadonlySet<Primitive>): void {
  const { positions, indices, starts } = surfaceOf(level);
  const normals = concatenated(Float32Array, level.map(({ attributes }) => float32Of(attributes.normal!)));
  const { classOf, firsts } = classify([{ array: positions, size: 3 }, { array: normals, size: 3 }]);
  const atRest = facingOf(positions, indices, classOf, firsts.length);
  for (const primitive of fresh) primitive.targets = primitive.targets.map(({ normal: _stale, ...others }) => others);
  level[0].targets.forEach((_, target) => {
    if (!level.some(({ targets }) => targets[target].position)) return;
    const weights = level[0].targets.map((_, at) => Number(at === target));
    const morphed = concatenated(Float32Array, level.map((part) => morphedValues(part, "position", weights)));
    const facing = facingOf(morphed, indices, classOf, firsts.length);
    level.forEach((primitive, at) => {
      if (!fresh.has(primitive)) return;
      const array = new Float32Array(3 * vertexCount(primitive));
      for (let to = 0, vertex = starts[at].vertex; to < array.length; vertex++) {
        for (let from = classOf[vertex] * 3, end = from + 3; from < end; from++) {
          array[to++] = facing[from] - atRest[from];
        }
      }
      if (array.some(Boolean)) primitive.targets[target].normal = { array, size: 3 };
    });
  });
}

/** For each class of vertices, the unit direction that its triangles face, weighted by their area. */
function facingOf(points: Float32Array, indices: Uint32Array, classOf: Uint32Array, count: number): Float64Array {
  const sums = new Float64Array(count * 3);
  for (let at = 0; at < indices.length; at += 3) {
    const a = indices[at] * 3, b = indices[at + 1] * 3, c = indices[at + 2] * 3;
    for (let k = 0; k < 3; k++) {
      const i = (k + 1) % 3, j = (k + 2) % 3;
      const value = (points[b + i] - points[a + i]) * (points[c + j] - points[a + j]) -
        (points[b + j] - points[a + j]) * (points[c + i] - points[a + i]);
      for (let corner = 0; corner < 3; corner++) sums[classOf[indices[at + corner]] * 3 + k] += value;
    }
  }
  for (let at = 0; at < sums.length; at += 3) {
    const length = Math.sqrt(sums[at] ** 2 + sums[at + 1] ** 2 + sums[at + 2] ** 2) || 1;
    for (let k = 0; k < 3; k++) sums[at + k] /= length;
  }
  return sums;
}
