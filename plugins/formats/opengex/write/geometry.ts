import { sequentialIndices } from "../../../../core/internal.ts";
import { compactVertices, type Mesh, type Primitive, remapVertices, vertexCount } from "../../../../core/mod.ts";
import type { CustomStructure } from "../file/mod.ts";
import { custom, floats, text } from "./build.ts";
import type { Part, Parts } from "./parts.ts";
import { skinStructure } from "./skins.ts";
import { vertexArrays } from "./vertex_arrays.ts";
import type { Writing } from "./writing.ts";

type Draws = Part["levels"][number];

/** The substructures of a `GeometryObject`. All joints must have their labels by now. */
export function geometryStructures(mesh: Mesh, part: Part, parts: Parts, writing: Writing): CustomStructure[] {
  const { mode = "triangles", skin } = part.levels.flat()[0]?.primitive ?? {};
  const morphs = mesh.morphNames.map((name, target) =>
    custom("Morph", { index: target + 1, base: 0 }, [custom("Name", {}, [text(name)])])
  );
  return morphs.concat(part.levels.map((draws, lod) => {
    const { sets, indexArrays } = mode === "triangles" ? indexed(draws, parts) : unindexed(draws);
    const arrays = sets.length
      ? vertexArrays(sets, mesh, writing)
      : [custom("VertexArray", { attrib: "position" }, [floats([], 3)])];
    const skins = skin ? [skinStructure(sets[0]?.skin ?? skin, sets, writing)] : [];
    return custom("Mesh", { lod: lod || undefined, primitive: mode }, arrays.concat(indexArrays, skins));
  }));
}

interface Layout {
  /** Primitives whose vertices, one after another, are the mesh's. */
  sets: Primitive[];
  indexArrays: CustomStructure[];
}

function indexed(draws: Draws, parts: Parts): Layout {
  const sets: Primitive[] = [];
  const placed = new Map<Draws[number], Uint32Array>();
  let start = 0;
  for (const sharing of Map.groupBy(draws, ({ primitive }) => parts.vertexKey(primitive)).values()) {
    // Many meshes may each use a little of one large pool of vertices, which must not be written out for each.
    const corners = sharing.reduce((sum, { primitive }) => sum + primitive.indices.length, 0);
    const isSparse = vertexCount(sharing[0].primitive) > 4 * corners;
    for (const group of isSparse ? sharing.map((draw) => [draw]) : [sharing]) {
      const set = isSparse ? compactVertices(group[0].primitive) : group[0].primitive;
      for (const draw of group) placed.set(draw, shifted(isSparse ? set.indices : draw.primitive.indices, start));
      start += vertexCount(set);
      sets.push(set);
    }
  }
  const indexArrays = draws.map((draw) =>
    custom("IndexArray", { material: draw.slot || undefined }, [{ type: "uint32", size: 3, values: placed.get(draw)! }])
  );
  return { sets, indexArrays };
}

/** Always 32 bits: in text that costs nothing, and some importers take no other. */
function shifted(indices: Primitive["indices"], start: number): Uint32Array {
  if (start === 0 && indices instanceof Uint32Array) return indices;
  const result = new Uint32Array(indices.length);
  for (let at = 0; at < indices.length; at++) result[at] = indices[at] + start;
  return result;
}

/** Importers refuse index arrays that are not triples, so lines and points list their vertices in drawing order. */
function unindexed(draws: Draws): Layout {
  const sets = draws.map(({ primitive }) => {
    const { indices } = primitive;
    if (indices.length === vertexCount(primitive) && indices.every((index, at) => index === at)) return primitive;
    return remapVertices(primitive, indices, sequentialIndices(indices.length));
  });
  return { sets, indexArrays: [] };
}
