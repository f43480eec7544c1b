import { CORNERS, valuesOf } from "../scene/attribute.ts";
import type { Primitive } from "../scene/model.ts";
import { boxOf } from "./box.ts";

const AXIS_BITS = 10;
const CELLS = 1 << AXIS_BITS;

/** A primitive's element numbers along a Hilbert curve, so that any run of them lies close together. */
export function spatialOrder({ mode, indices, attributes }: Primitive): Uint32Array {
  const vertexKeys = hilbertKeys(valuesOf(attributes.position));
  const corners = CORNERS[mode];
  // An element goes with its earliest corner, which keeps the fan around each vertex together.
  const keys = new Uint32Array(indices.length / corners);
  for (let element = 0, at = 0; element < keys.length; element++) {
    let key = vertexKeys[indices[at++]];
    for (let corner = 1; corner < corners; corner++) key = Math.min(key, vertexKeys[indices[at++]]);
    keys[element] = key;
  }
  let order: Uint32Array = new Uint32Array(keys.length), spare: Uint32Array = new Uint32Array(keys.length);
  for (let element = 0; element < keys.length; element++) order[element] = element;
  for (let shift = 0; shift < 3 * AXIS_BITS; shift += AXIS_BITS) {
    sortByDigit(keys, shift, order, spare);
    [order, spare] = [spare, order];
  }
  return order;
}

/** One stable round of a radix sort. */
function sortByDigit(keys: Uint32Array, shift: number, order: Uint32Array, sorted: Uint32Array): void {
  const starts = new Uint32Array(CELLS + 1);
  for (let at = 0; at < keys.length; at++) starts[(keys[at] >>> shift & CELLS - 1) + 1]++;
  for (let digit = 1; digit < CELLS; digit++) starts[digit] += starts[digit - 1];
  for (let at = 0; at < order.length; at++) sorted[starts[keys[order[at]] >>> shift & CELLS - 1]++] = order[at];
}

function hilbertKeys(positions: Float32Array | Float64Array): Uint32Array {
  const { min: [left, bottom, back], max } = boxOf(positions);
  const scale = (CELLS - 1) / (Math.max(max[0] - left, max[1] - bottom, max[2] - back) || 1);
  const steps = hilbertSteps();
  const keys = new Uint32Array(positions.length / 3);
  for (let vertex = 0, at = 0; vertex < keys.length; vertex++, at += 3) {
    const x = (positions[at] - left) * scale | 0;
    const y = (positions[at + 1] - bottom) * scale | 0;
    const z = (positions[at + 2] - back) * scale | 0;
    let key = 0;
    for (let bit = AXIS_BITS - 1, state = 0; bit >= 0; bit--) {
      const step = steps[state | (x >> bit & 1) | (y >> bit & 1) << 1 | (z >> bit & 1) << 2];
      key = key << 3 | step & 7;
      state = step & ~7;
    }
    keys[vertex] = key;
  }
  return keys;
}

/**
 * The curve as a state machine. A state is a cube's entry corner and axis; at `8 x state + octant` stand
 * `8 x the octant's own state + its rank along the curve`.
 */
function hilbertSteps(): Uint8Array {
  const entries = [0, 0, 0, 3, 3, 6, 6, 5], turns = [0, 1, 1, 2, 2, 1, 1, 0];
  const rotated = (bits: number, by: number): number => (bits << by | bits >> 3 - by) & 7;
  const steps = new Uint8Array(24 * 8);
  for (let state = 0; state < 24; state++) {
    const entry = state & 7, axis = state >> 3, turn = (axis + 1) % 3;
    for (let rank = 0; rank < 8; rank++) {
      const next = (axis + turns[rank] + 1) % 3 << 3 | entry ^ rotated(entries[rank], turn);
      steps[state << 3 | entry ^ rotated(rank ^ rank >> 1, turn)] = next << 3 | rank;
    }
  }
  return steps;
}
