import {
  allocateIndices,
  arrayLike,
  CORNERS,
  type IndexArray,
  type Mesh,
  type Primitive,
  remapVertices,
  vertexCount,
} from "../../../core/mod.ts";

/** Replaces each primitive of a mesh, at every level of detail, with none, one or several. */
export function replacePrimitives(mesh: Mesh, replace: (primitive: Primitive) => Primitive | Primitive[]): void {
  mesh.primitives = mesh.primitives.flatMap((primitive) => replace(primitive));
  mesh.lods = mesh.lods.map((level) => level.flatMap((primitive) => replace(primitive)));
}

/** The indices of the points, lines or triangles with the given numbers. */
export function indicesOfElements({ mode, indices }: Primitive, elements: Uint32Array): IndexArray {
  const corners = CORNERS[mode];
  const picked = arrayLike(indices, elements.length * corners);
  for (let element = 0, to = 0; element < elements.length; element++) {
    for (let from = elements[element] * corners, end = from + corners; from < end; from++) picked[to++] = indices[from];
  }
  return picked;
}

/** Indices with each vertex's number replaced by `renumbered[vertex]`, one of `count`. */
export function renumber(indices: IndexArray, renumbered: Uint32Array, count: number): IndexArray {
  const result = allocateIndices(indices.length, count);
  for (let at = 0; at < indices.length; at++) result[at] = renumbered[indices[at]];
  return result;
}

/**
 * Returns a function that does what `compactVertices` does, in time that depends on the indices alone. It suits cutting
 * many small pieces from one large primitive.
 */
export function compactor(primitive: Primitive): (indices: IndexArray) => Primitive {
  const slots = new Uint32Array(vertexCount(primitive));
  const sources = new Uint32Array(slots.length);
  return (indices) => {
    let used = 0;
    for (let at = 0; at < indices.length; at++) {
      const vertex = indices[at];
      // A slot left by an earlier piece does not point back at its vertex, so nothing needs clearing.
      if (slots[vertex] < used && sources[slots[vertex]] === vertex) continue;
      sources[used] = vertex;
      slots[vertex] = used++;
    }
    return remapVertices(primitive, sources.subarray(0, used), renumber(indices, slots, used));
  };
}
