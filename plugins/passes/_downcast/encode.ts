// Each way of storing a stream in fewer bytes, with the error that it causes.
import { type Attribute, fullScale, type NumberArray, valuesOf } from "../../../core/mod.ts";
import type { Grid } from "./grids.ts";

/** A stream in its new storage. */
export interface Encoded {
  attribute: Attribute;
  /** The largest change of any component. It is not finite for a value that the storage cannot hold. */
  error: number;
}

/** The lowest and highest value of each component. */
export interface Range {
  low: number[];
  high: number[];
}

/** The widest integers that GPUs take for a vertex. */
export const MOST_BITS = 16;

// Exporters leave values a rounding error outside their range.
const OVERSHOOT = 1e-5;

function unsignedArray(bits: number, length: number): Uint8Array | Uint16Array {
  return bits <= 8 ? new Uint8Array(length) : new Uint16Array(length);
}

/** Positions as unsigned steps from the grid's corner. */
export function onGrid(position: Attribute, { offset, step, rounding }: Grid, bits: number): Encoded {
  const values = valuesOf(position);
  const array = unsignedArray(bits, values.length);
  const perStep = 1 / step, last = Math.floor(2 ** bits) - 1;
  let error = 0;
  // One flat loop: with a loop for each axis, the engine compiles it twice.
  for (let at = 0, axis = 0; at < values.length; at++, axis = axis === 2 ? 0 : axis + 1) {
    const exact = (values[at] - offset[axis]) * perStep;
    const stored = array[at] = Math.max(0, Math.min(last, exact + rounding[axis] | 0));
    if (Math.abs(stored - exact) > error) error = Math.abs(stored - exact);
  }
  return { attribute: { array, size: 3, scale: [step, step, step], offset }, error: error * step };
}

/** Position deltas as signed steps. Undefined when one is too long for 16 bits. */
export function inSteps(delta: Attribute, step: number): Encoded | undefined {
  const values = valuesOf(delta);
  const array = new Int16Array(values.length);
  let error = 0;
  for (let at = 0; at < values.length; at++) {
    const stored = array[at] = Math.round(values[at] / step);
    if (!(Math.abs(values[at] / step) <= 0x7fff)) return undefined;
    error = Math.max(error, Math.abs(stored * step - values[at]));
  }
  return { attribute: { array, size: 3, scale: [step, step, step] }, error };
}

/** Values as normalized integers with `bits` significant bits. Undefined when one lies outside their range. */
export function asNormalized(attribute: Attribute, bits: number, signed: boolean): Encoded | undefined {
  const values = valuesOf(attribute);
  const { length } = values;
  const array = signed ? (bits <= 8 ? new Int8Array(length) : new Int16Array(length)) : unsignedArray(bits, length);
  const full = fullScale(array)!, levels = 2 ** (signed ? bits - 1 : bits) - 1, spacing = full / levels;
  const lowest = (signed ? -1 : 0) - OVERSHOOT, lowestLevel = signed ? -levels : 0, lowestStored = signed ? -full : 0;
  let error = 0;
  for (let at = 0; at < length; at++) {
    const value = values[at];
    if (!(value >= lowest && value <= 1 + OVERSHOOT)) return undefined;
    // Shifted above zero and cut off, which rounds several times as fast as Math.round.
    const level = Math.max(0, Math.min(levels - lowestLevel, value * levels - lowestLevel + 0.5 | 0));
    const stored = (level * spacing + 0.5 | 0) + lowestStored;
    array[at] = stored;
    const change = Math.abs(stored - value * full);
    if (change > error) error = change;
  }
  return { attribute: { array, size: attribute.size, normalized: true }, error: error / full };
}

/** Values as unsigned steps across `range`. */
export function acrossRange(attribute: Attribute, { low, high }: Range, bits: number): Encoded {
  const { size } = attribute;
  const values = valuesOf(attribute);
  const array = unsignedArray(bits, values.length);
  const scale = low.map((value, component) => (high[component] - value || 1) / (2 ** bits - 1));
  let error = 0;
  for (let component = 0; component < size; component++) {
    const corner = low[component], step = scale[component];
    for (let at = component; at < values.length; at += size) {
      array[at] = Math.round((values[at] - corner) / step);
      error = Math.max(error, Math.abs(corner + array[at] * step - values[at]));
    }
  }
  return { attribute: { array, size, scale, offset: low }, error };
}

/** Values as narrower floats. */
export function asFloats(attribute: Attribute, storage: "float16" | "float32"): Encoded {
  const values = valuesOf(attribute);
  const array: NumberArray = storage === "float16" ? new Float16Array(values) : new Float32Array(values);
  let error = 0;
  // A value that was NaN before is no error of ours.
  for (let at = 0; at < values.length; at++) error = Math.max(error, Math.abs(array[at] - values[at]) || 0);
  return { attribute: { array, size: attribute.size }, error };
}

/** Directions of unit length, which normalized integers can hold. Those with no length or a NaN become zero. */
export function asUnitVectors(attribute: Attribute): Attribute {
  const { size } = attribute;
  const values = valuesOf(attribute);
  let array: typeof values | undefined;
  for (let at = 0; at < values.length; at += size) {
    const squared = values[at] * values[at] + values[at + 1] * values[at + 1] + values[at + 2] * values[at + 2];
    if (Math.abs(squared - 1) <= OVERSHOOT) continue;
    array ??= values.slice();
    for (let k = 0; k < 3; k++) array[at + k] = squared > 0 ? values[at + k] / Math.sqrt(squared) || 0 : 0;
  }
  return { array: array ?? values, size };
}
