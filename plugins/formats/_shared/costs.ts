// What readers and writers make, counted against the job's limits. Callers sum first and make afterwards, so that a
// file which asks for too much is refused before any of it exists.
import { spend } from "../../../core/internal.ts";
import { CORNERS, type ErrorPlace, type Limits, type Primitive, vertexCount } from "../../../core/mod.ts";

export function spendBytes(limits: Limits, bytes: number, place?: ErrorPlace): void {
  spend(limits, "decompressedBytes", Math.ceil(bytes), "bytes that the file's records expand to", place);
}

/** For a format that stores each of `primitives` in full. Only arrays that an earlier one has too are counted. */
export function spendOnRepeats(
  limits: Limits,
  primitives: Iterable<Primitive>,
  verticesOf: (primitive: Primitive) => number = vertexCount,
): void {
  const seen = new Set<unknown>();
  let [vertices, triangles] = [0, 0];
  for (const primitive of primitives) {
    const { mode, indices, attributes: { position } } = primitive;
    if (seen.has(position.array)) vertices += verticesOf(primitive);
    if (seen.has(indices)) triangles += indices.length / CORNERS[mode];
    seen.add(position.array).add(indices);
  }
  spend(limits, "vertices", vertices, "vertices in copies of shared arrays");
  spend(limits, "triangles", triangles, "triangles in copies of shared arrays");
}
