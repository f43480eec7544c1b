import { float32Of, type Primitive, vertexCount } from "../../core/mod.ts";
import { concatenated } from "./primitives.ts";

/** Several primitives as one list of vertices, so that what is computed runs on across their borders. */
export interface Surface {
  positions: Float32Array;
  indices: Uint32Array;
  /** For each primitive, the number of its first vertex and of its first corner. */
  starts: { vertex: number; corner: number }[];
}

export function surfaceOf(primitives: Primitive[]): Surface {
  const positions = concatenated(Float32Array, primitives.map(({ attributes }) => float32Of(attributes.position)));
  const indices = concatenated(Uint32Array, primitives.map(({ indices }) => indices));
  let vertex = 0, corner = 0;
  const starts = primitives.map((primitive) => {
    const start = { vertex, corner };
    for (const end = corner + primitive.indices.length; corner < end; corner++) indices[corner] += vertex;
    vertex += vertexCount(primitive);
    return start;
  });
  return { positions, indices, starts };
}
