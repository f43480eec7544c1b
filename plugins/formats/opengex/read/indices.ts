import { stripToList, triangulatePolygons } from "../../../../core/geometry/topology.ts";
import { allocateIndices, type Attribute, type IndexArray, type Primitive } from "../../../../core/mod.ts";
import type { CustomStructure } from "../file/mod.ts";
import { childrenOf } from "../shared/tree.ts";
import { PRIMITIVES } from "../shared/vocabulary.ts";
import type { Source } from "./source.ts";

type Kind = keyof typeof PRIMITIVES;

/** What one index array draws, and the slot of the node's materials that it is drawn with. */
export interface Batch {
  elements: Pick<Primitive, "mode" | "indices" | "polygons">;
  slot: number;
}

const KINDS = ["triangles", ...Object.keys(PRIMITIVES).filter((kind) => kind !== "triangles")] as Kind[];

export async function readBatches(mesh: CustomStructure, position: Attribute, source: Source): Promise<Batch[]> {
  const kind = source.choice(mesh, "primitive", KINDS);
  const { mode, corners } = PRIMITIVES[kind];
  const count = position.array.length / 3;
  const arrays = childrenOf(mesh, "IndexArray");
  const batches: Batch[] = [];
  for (const array of arrays.length ? arrays : [undefined]) {
    const runs = array
      ? readRuns(array, kind, count, source)
      : [allocateIndices(count - count % corners, count).map((_, at) => at)];
    const isClockwise = array && source.choice(array, "front", ["ccw", "cw"]) === "cw";
    let indices = kind === "line_strip"
      ? joinLines(runs, count)
      : kind === "triangle_strip"
      ? joinTriangles(runs, count)
      : runs[0];
    if (isClockwise && mode === "triangles") indices = reverseFaces(indices, kind === "quads" ? 4 : 3);
    const polygons = kind === "quads"
      ? await triangulatePolygons(position.array, new Uint8Array(indices.length / 4).fill(4), indices)
      : undefined;
    const elements = polygons ? { mode, indices: polygons.triangles, polygons } : { mode, indices };
    if (indices.length) batches.push({ elements, slot: (array && source.unsigned(array, "material")) ?? 0 });
  }
  return batches;
}

/** The checked indices of an array, divided at each restart. */
function readRuns(array: CustomStructure, kind: Kind, count: number, source: Source): IndexArray[] {
  const { values, size } = source.unsignedData(array);
  const { corners } = PRIMITIVES[kind];
  if (values.length % corners !== 0 || (size !== undefined && size !== corners && values.length > 0)) {
    const found = size ? `subarrays of ${size}` : `${values.length} indices`;
    throw source.error(
      array,
      `holds ${found}; ${kind} need ${corners > 1 ? `subarrays of ${corners}` : "a flat list"}`,
    );
  }
  const restart = (kind.endsWith("strip") ? source.unsigned(array, "restart") : undefined) ?? -1;
  const wide = values instanceof BigUint64Array ? Float64Array.from(values, Number) : values;
  const narrow = wide instanceof Float64Array ? new Uint32Array(wide) : wide;
  const runs: IndexArray[] = [];
  let start = 0;
  for (let at = 0; at < wide.length; at++) {
    const index = wide[at];
    if (index === restart) {
      if (at > start + 1) runs.push(narrow.subarray(start, at));
      start = at + 1;
    } else if (index >= count) throw source.error(array, `uses vertex ${values[at]}, but the mesh has only ${count}`);
  }
  runs.push(start === 0 ? narrow : narrow.subarray(start));
  return runs;
}

const lengthOf = (runs: IndexArray[]): number => runs.reduce((sum, run) => sum + run.length, 0);

function joinLines(runs: IndexArray[], count: number): IndexArray {
  const lines = allocateIndices(2 * lengthOf(runs), count);
  let length = 0;
  for (const run of runs) {
    for (let at = 1; at < run.length; at++) {
      lines[length++] = run[at - 1];
      lines[length++] = run[at];
    }
  }
  return lines.slice(0, length);
}

/** Leaves out the triangles that repeat a vertex, which only stitch strips together. */
function joinTriangles(runs: IndexArray[], count: number): IndexArray {
  const triangles = allocateIndices(3 * lengthOf(runs), count);
  let length = 0;
  for (const run of runs) {
    const list = stripToList(run);
    for (let at = 0; at < list.length; at += 3) {
      if (list[at] === list[at + 1] || list[at + 1] === list[at + 2] || list[at] === list[at + 2]) continue;
      for (let k = 0; k < 3; k++) triangles[length++] = list[at + k];
    }
  }
  return triangles.slice(0, length);
}

/** Each face keeps its first corner, so that a quad is still cut along the same diagonal. */
function reverseFaces(indices: IndexArray, corners: number): IndexArray {
  const reversed = indices.slice();
  for (let at = 0; at < indices.length; at += corners) {
    reversed[at + 1] = indices[at + corners - 1];
    reversed[at + corners - 1] = indices[at + 1];
  }
  return reversed;
}
