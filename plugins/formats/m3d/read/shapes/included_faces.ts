// What the `mesh` command takes from the polygon mesh.
import { compactVertices, CORNERS } from "../../../../../core/mod.ts";
import type { FaceGroup } from "../../file/document.ts";
import type { Building } from "../building.ts";
import type { Surface } from "../normals.ts";
import { allocatePatch, type Detail, type Part } from "./patch.ts";

/** The faces whose numbers in the file run from `first` up to `end`. `surfaces` has one entry for each face group. */
export function includedFaces(
  first: number,
  end: number,
  surfaces: Surface[],
  { document }: Building,
  detail: Detail,
): Part[] {
  return document.faces.flatMap((group, at) => {
    const { primitive, entries } = surfaces[at], { mode, attributes: { normal, uv0 } } = primitive;
    const indices = primitive.indices.subarray(
      ...[first, end].map((face) => indicesBefore(face, group, CORNERS[mode])),
    );
    if (indices.length === 0) return [];
    const part = compactVertices({
      mode,
      indices,
      targets: [],
      attributes: { position: { array: entries, size: 1 }, ...normal && { normal }, ...uv0 && { uv0 } },
    });
    const used = part.attributes.position.array;
    detail.claimVertices(Math.max(used.length, Math.ceil(indices.length / 6)));
    const patch = allocatePatch(mode, used.length, indices.length);
    patch.indices.set(part.indices);
    patch.normals.set(part.attributes.normal?.array ?? []);
    part.attributes.uv0?.array.forEach((value, at) => patch.uvs[at] = at % 2 ? 1 - value : value);
    used.forEach((entry, vertex) => {
      patch.positions.set(document.vertices.coordinates.subarray(entry * 4, entry * 4 + 3), vertex * 3);
      patch.colors[vertex] = document.vertices.colors[entry];
    });
    return { material: group.material, patch };
  });
}

/** How many of a group's indices belong to faces that the file has before `face`. */
function indicesBefore(face: number, { runs = [], sizes }: FaceGroup, corners: number): number {
  let faces = 0, indices = 0;
  for (let at = 0; at < runs.length && runs[at] < face; at += 2) faces += Math.min(face, runs[at + 1]) - runs[at];
  for (let at = 0; at < faces; at++) indices += corners < 3 ? corners : 3 * (sizes[at] - 2);
  return indices;
}
