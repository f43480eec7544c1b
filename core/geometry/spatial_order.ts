import { CORNERS, valuesOf } from "../scene/attribute.ts";
import type { IndexArray, Primitive } from "../scene/model.ts";
import { boxOf } from "./box.ts";

const AXIS_BITS = 10;
const WIDEST_DIGIT = 15;

let curve: Uint16Array | undefined;

/**
 * A primitive's element numbers along a Hilbert curve, so that any run of them lies close together. The order within
 * stretches of up to `grain` elements is left open, which saves most of the sorting when runs are long.
 */
export function spatialOrder({ mode, indices, attributes }: Primitive, grain: number): Uint32Array {
  const keys = elementKeys(indices, CORNERS[mode], hilbertKeys(valuesOf(attributes.position)));
  const order = new Uint32Array(keys.length), spare = new Uint32Array(keys.length);
  for (let element = 0; element < keys.length; element++) order[element] = element;
  // A radix sort from the leading digit.
  const sortRange = (start: number, end: number, bitsLeft: number): void => {
    if (end - start <= grain || bitsLeft === 0) return;
    const bits = Math.min(WIDEST_DIGIT, bitsLeft, 32 - Math.clz32(end - start));
    const ends = sortByDigit(keys, bitsLeft - bits, bits, order.subarray(start, end), spare);
    for (let digit = 0, from = start; digit < ends.length; from = start + ends[digit++]) {
      sortRange(from, start + ends[digit], bitsLeft - bits);
    }
  };
  sortRange(0, keys.length, 3 * AXIS_BITS);
  return order;
}

/** An element goes with its earliest corner, which keeps the fan around each vertex together. */
function elementKeys(indices: IndexArray, corners: number, vertexKeys: Int32Array): Int32Array {
  const keys = new Int32Array(indices.length / corners);
  // The first, middle and last corner cover all three modes without an inner loop.
  const middle = corners >> 1, last = corners - 1;
  for (let element = 0, at = 0; element < keys.length; element++, at += corners) {
    keys[element] = Math.min(vertexKeys[indices[at]], vertexKeys[indices[at + middle]], vertexKeys[indices[at + last]]);
  }
  return keys;
}

/** A counting sort of `range`, in place. Returns where each digit's elements end. */
function sortByDigit(
  keys: Int32Array,
  shift: number,
  bits: number,
  range: Uint32Array,
  spare: Uint32Array,
): Int32Array {
  const mask = (1 << bits) - 1;
  const cursors = new Int32Array(mask + 2);
  for (let at = 0; at < range.length; at++) cursors[(keys[range[at]] >> shift & mask) + 1]++;
  for (let digit = 1; digit <= mask; digit++) cursors[digit] += cursors[digit - 1];
  for (let at = 0; at < range.length; at++) spare[cursors[keys[range[at]] >> shift & mask]++] = range[at];
  range.set(spare.subarray(0, range.length));
  return cursors.subarray(0, mask + 1);
}

function hilbertKeys(positions: Float32Array | Float64Array): Int32Array {
  const { min: [left, bottom, back], max } = boxOf(positions);
  const scale = (2 ** AXIS_BITS - 1) / (Math.max(max[0] - left, max[1] - bottom, max[2] - back) || 1);
  const steps = curve ??= doubleSteps();
  const keys = new Int32Array(positions.length / 3);
  for (let vertex = 0, at = 0; vertex < keys.length; vertex++, at += 3) {
    const x = (positions[at] - left) * scale | 0;
    const y = (positions[at + 1] - bottom) * scale | 0;
    const z = (positions[at + 2] - back) * scale | 0;
    let key = 0;
    for (let bit = AXIS_BITS - 2, state = 0; bit >= 0; bit -= 2) {
      const step = steps[state | (x >> bit & 3) | (y >> bit & 3) << 2 | (z >> bit & 3) << 4];
      key = key << 6 | step & 63;
      state = step & ~63;
    }
    keys[vertex] = key;
  }
  return keys;
}

/** Two levels of `hilbertSteps` in one look-up, by two bits of each coordinate. */
function doubleSteps(): Uint16Array {
  const steps = hilbertSteps();
  return Uint16Array.from({ length: 24 * 64 }, (_, at) => {
    const octant = (bit: number): number => (at >> bit & 1) | (at >> bit + 2 & 1) << 1 | (at >> bit + 4 & 1) << 2;
    const outer = steps[at >> 6 << 3 | octant(1)], inner = steps[outer & ~7 | octant(0)];
    return inner >> 3 << 6 | (outer & 7) << 3 | inner & 7;
  });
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
