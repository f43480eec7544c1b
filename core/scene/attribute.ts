import { fitsFloat32 } from "../math/scalar.ts";
import type {
  Attribute,
  AttributeName,
  IndexArray,
  MorphTarget,
  NumberArray,
  Primitive,
  PrimitiveMode,
} from "./model.ts";

/** How many indices make one point, line or triangle. */
export const CORNERS: Readonly<Record<PrimitiveMode, number>> = { points: 1, lines: 2, triangles: 3 };

/** The number of vertices in a primitive's streams. */
export function vertexCount({ attributes }: Pick<Primitive, "attributes">): number {
  return attributes.position.array.length / attributes.position.size;
}

/** The streams that are present among a primitive's attributes or in a morph target. */
export function streamsOf(attributes: MorphTarget): [AttributeName, Attribute][] {
  return (Object.entries(attributes) as [AttributeName, Attribute][]).filter(([, attribute]) =>
    attribute !== undefined
  );
}

/** The largest value of an integer array's type, which stands for 1 when normalized. Undefined for floats. */
export function fullScale(array: NumberArray): number | undefined {
  const bits = array.BYTES_PER_ELEMENT * 8;
  if (array instanceof Uint8Array || array instanceof Uint16Array || array instanceof Uint32Array) return 2 ** bits - 1;
  if (array instanceof Int8Array || array instanceof Int16Array || array instanceof Int32Array) {
    return 2 ** (bits - 1) - 1;
  }
  return undefined;
}

/** Whether float32, which every format stores, can hold all of an array's numbers as finite ones. */
export function isFiniteArray(array: NumberArray): boolean {
  if (array instanceof Float64Array) return array.every(fitsFloat32);
  // These searches are native code, so they are fast from the first call, where a loop waits for the compiler.
  return fullScale(array) !== undefined || ![NaN, Infinity, -Infinity].some((value) => array.includes(value));
}

/** An attribute's values as floats of full precision. It may be the attribute's own array, so never write into it. */
export function valuesOf(attribute: Attribute): Float32Array | Float64Array {
  const { array, scale, offset } = attribute;
  if (array instanceof Float64Array) {
    return scale || offset ? decodeInto(new Float64Array(array.length), attribute) : array;
  }
  return float32Of(attribute);
}

/** An attribute's values as float32. It may be the attribute's own array, so never write into it. */
export function float32Of(attribute: Attribute): Float32Array {
  const { array, normalized, scale, offset } = attribute;
  if (normalized || scale || offset) return decodeInto(new Float32Array(array.length), attribute);
  return array instanceof Float32Array ? array : new Float32Array(array);
}

function decodeInto<Values extends Float32Array | Float64Array>(values: Values, attribute: Attribute): Values {
  const { array, size } = attribute;
  const divisor = (attribute.normalized && fullScale(array)) || 1;
  const lowest = divisor === 1 ? -Infinity : -1;
  if (!attribute.scale && !attribute.offset) {
    for (let at = 0; at < array.length; at++) values[at] = Math.max(array[at] / divisor, lowest);
    return values;
  }
  for (let component = 0; component < size; component++) {
    const scale = attribute.scale?.[component] ?? 1;
    const offset = attribute.offset?.[component] ?? 0;
    for (let at = component; at < array.length; at += size) {
      values[at] = offset + scale * Math.max(array[at] / divisor, lowest);
    }
  }
  return values;
}

/** A zeroed array of the same type as `array`. */
export function arrayLike<Storage extends NumberArray>(array: Storage, length: number): Storage {
  return new (array.constructor as new (length: number) => Storage)(length);
}

/** A zeroed index array wide enough for `vertices` vertices. Index 65,535 restarts a strip on GPUs, so it takes 32 bits. */
export function allocateIndices(length: number, vertices: number): Uint16Array | Uint32Array {
  return vertices <= 0xffff ? new Uint16Array(length) : new Uint32Array(length);
}

/** The indices 0, 1, 2 and so on. */
export function sequentialIndices(count: number): IndexArray {
  const indices = allocateIndices(count, count);
  for (let at = 0; at < count; at++) indices[at] = at;
  return indices;
}

/** Measures V from the other edge, in an array that nothing else holds yet. Normalized integers keep their type. */
export function flipV(uvs: NumberArray, size: number = 2): void {
  const one = fullScale(uvs) ?? 1;
  for (let at = 1; at < uvs.length; at += size) uvs[at] = one - uvs[at];
}
