import { type Attribute, type AttributeName, valuesOf } from "../../../core/mod.ts";
import { type Classes, hashVertices, stir, storeSame, tableSizeFor } from "../../edits/equal_vertices.ts";

/** A stream whose components may differ by `tolerance` between vertices that merge. */
export interface LooseStream {
  name: AttributeName;
  attribute: Attribute;
  tolerance: number;
}

// With cells this many tolerances wide, most vertices have only their own cell to search.
const CELL_WIDTH = 8;

/**
 * Puts each vertex in the class of an earlier first vertex that matches it: exactly in `exact`, and within tolerance in
 * `loose`. Only firsts are compared with, so a chain of near vertices cannot drift.
 */
export function classifyNearby(exact: Attribute[], loose: LooseStream[], count: number): Classes {
  const decoded = loose.map(({ attribute, tolerance }) => ({ ...attribute, array: valuesOf(attribute), tolerance }));
  const matches = (a: number, b: number): boolean => {
    for (const { array, size, tolerance } of decoded) {
      for (let k = 0; k < size; k++) {
        if (!(Math.abs(array[a * size + k] - array[b * size + k]) <= tolerance)) return false;
      }
    }
    return storeSame(exact, a, b);
  };
  const hashes = hashVertices(exact, count);
  // Positions come first when they are loose. Otherwise they are in the hash, and one cell holds everything.
  const { array: positions, tolerance: reach } = loose[0].name === "position" ? decoded[0] : { tolerance: 0 };
  const cellOf = (vertex: number, axis: number, shift: number): number =>
    positions ? Math.floor((positions[vertex * 3 + axis] + shift) / (CELL_WIDTH * reach) + 0.5) : 0;
  const heads = new Int32Array(tableSizeFor(count)).fill(-1), nexts = new Int32Array(count);
  const slotOf = (vertex: number, x: number, y: number, z: number): number =>
    stir(stir(stir(hashes[vertex], x), y), z) & heads.length - 1;
  const findMatch = (vertex: number): number => {
    for (let corner = 0; corner < 8; corner++) {
      let repeats = false;
      for (let axis = 0; axis < 3; axis++) {
        repeats ||= (corner >> axis & 1) === 1 && cellOf(vertex, axis, reach) === cellOf(vertex, axis, -reach);
      }
      if (repeats) continue;
      const x = cellOf(vertex, 0, corner & 1 ? reach : -reach), y = cellOf(vertex, 1, corner & 2 ? reach : -reach);
      const slot = slotOf(vertex, x, y, cellOf(vertex, 2, corner & 4 ? reach : -reach));
      for (let other = heads[slot]; other >= 0; other = nexts[other]) if (matches(vertex, other)) return other;
    }
    return -1;
  };
  const classOf = new Uint32Array(count), firsts = new Uint32Array(count);
  let classes = 0;
  for (let vertex = 0; vertex < count; vertex++) {
    const match = findMatch(vertex);
    classOf[vertex] = match < 0 ? classes : classOf[match];
    if (match >= 0) continue;
    const slot = slotOf(vertex, cellOf(vertex, 0, 0), cellOf(vertex, 1, 0), cellOf(vertex, 2, 0));
    nexts[vertex] = heads[slot];
    heads[slot] = firsts[classes++] = vertex;
  }
  return { classOf, firsts: firsts.subarray(0, classes) };
}
