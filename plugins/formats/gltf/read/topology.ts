import { stripToList } from "../../../../core/geometry/topology.ts";
import { arrayLike, type IndexArray, type PrimitiveMode } from "../../../../core/mod.ts";
import { MODES } from "../file/tables.ts";

export interface Topology {
  mode: PrimitiveMode;
  /** Spells out the elements of a strip, fan or loop. */
  toList?(indices: IndexArray): IndexArray;
}

export const TOPOLOGIES: ReadonlyMap<number, Topology> = new Map<number, Topology>([
  [MODES.points, { mode: "points" }],
  [MODES.lines, { mode: "lines" }],
  [MODES.lineLoop, { mode: "lines", toList: (loop) => segments(loop, loop.length > 1 ? loop.length : 0) }],
  [MODES.lineStrip, { mode: "lines", toList: (strip) => segments(strip, Math.max(0, strip.length - 1)) }],
  [MODES.triangles, { mode: "triangles" }],
  [MODES.triangleStrip, { mode: "triangles", toList: stripToList }],
  [MODES.triangleFan, { mode: "triangles", toList: fanToList }],
]);

function segments(path: IndexArray, count: number): IndexArray {
  return arrayLike(path, count * 2).map((_, at) => path[(at + 1 >> 1) % path.length]);
}

function fanToList(fan: IndexArray): IndexArray {
  return arrayLike(fan, Math.max(0, fan.length - 2) * 3).map((_, at) => fan[at % 3 && Math.floor(at / 3) + at % 3]);
}
