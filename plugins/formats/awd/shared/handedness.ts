import type { Attribute, IndexArray } from "../../../../core/mod.ts";

/** AWD stores no sign for the bitangent. It is negative where the triangles round a vertex mirror the texture. */
export function withHandedness(
  tangents: ArrayLike<number>,
  uv: ArrayLike<number> | undefined,
  indices: IndexArray,
): Attribute {
  const array = new Float32Array(tangents.length / 3 * 4);
  for (let at = 0; uv && at < indices.length; at += 3) {
    const a = indices[at] * 2, b = indices[at + 1] * 2, c = indices[at + 2] * 2;
    const area = (uv[b] - uv[a]) * (uv[c + 1] - uv[a + 1]) - (uv[c] - uv[a]) * (uv[b + 1] - uv[a + 1]);
    for (let corner = 0; corner < 3; corner++) array[indices[at + corner] * 4 + 3] += area;
  }
  for (let from = 0, to = 0; to < array.length; from += 3, to += 4) {
    for (let k = 0; k < 3; k++) array[to + k] = tangents[from + k];
    // V runs down, so a front that shows its texture the right way round has a negative area.
    array[to + 3] = array[to + 3] > 0 ? -1 : 1;
  }
  return { array, size: 4 };
}
