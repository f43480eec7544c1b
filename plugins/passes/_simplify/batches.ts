import { type IndexArray, remembered } from "../../../core/mod.ts";
import type { PositionTolerance } from "../../edits/tolerance/mod.ts";

/** Triangles that can be simplified under one error. */
export interface Batch {
  triangles: Uint32Array;
  /** Of its smallest part. */
  size: number;
}

// The library counts in float32 across a batch's box, which is blind to the shape of a part much smaller than that.
const SIZES_ACROSS = 16;

/** Sorts triangles, given the part of each vertex, into batches of parts that are near each other and about as large. */
export function batchesOf(
  indices: IndexArray,
  partOf: Uint32Array,
  { sizes, parts: { boxes } }: PositionTolerance,
): Batch[] {
  const batches = new Map<string, Batch & { count: number }>(), batchOfPart: (Batch & { count: number })[] = [];
  for (let at = 0; at < indices.length; at += 3) {
    const part = partOf[indices[at]];
    if (!batchOfPart[part]) {
      const size = sizes[part], rank = Math.floor(Math.log2(size));
      const cell = [0, 1, 2].map((axis) => Math.floor(boxes[6 * part + axis] / (SIZES_ACROSS * 2 ** rank)));
      const batch = remembered(batches, `${rank} ${cell}`, () => ({ triangles: new Uint32Array(), size, count: 0 }));
      batch.size = Math.min(batch.size, size);
      batchOfPart[part] = batch;
    }
    batchOfPart[part].count++;
  }
  for (const batch of batches.values()) [batch.triangles, batch.count] = [new Uint32Array(batch.count), 0];
  for (let triangle = 0; triangle < indices.length / 3; triangle++) {
    const batch = batchOfPart[partOf[indices[3 * triangle]]];
    batch.triangles[batch.count++] = triangle;
  }
  return [...batches.values()];
}
