import { fitsFloat32 } from "../../../../../core/internal.ts";
import { ByteReader } from "../../../../../core/io/byte_reader.ts";
import { decodeName } from "../../../../../core/io/text.ts";
import { IDENTITY, type Json, type Mat4 } from "../../../../../core/mod.ts";
import { spendBytes } from "../../../_shared/costs.ts";
import type { PlacedBlock } from "../container/types.ts";
import { readAttributes } from "./attributes.ts";
import { COLOR_MATRIX } from "./enums.ts";
import type { FileState } from "./file_state.ts";
import {
  type FloatKind,
  type Layout,
  type PropertyKind,
  type PropertyValue,
  typedKind,
  type TypedValues,
  type Values,
} from "./properties.ts";

export type Floats = Float32Array | Float64Array;

/** About what an entry of a list takes in memory, though it may be one byte in the file. */
const ENTRY_BYTES = 32;
const NO_PROPERTIES: ReadonlyMap<number, ByteReader> = new Map();

/** Reads AWD's field types from one block. Numbers stay in the file's left-handed space. */
export class FieldReader extends ByteReader {
  readonly file: FileState;

  constructor({ id, data, offset }: PlacedBlock, file: FileState) {
    super(data, `block ${id}`, offset);
    this.file = file;
  }

  string(): string {
    return decodeName(this.bytes(this.u16()), this.file.context);
  }

  /** Reads `count` entries, each of at least `leastBytes`. */
  list<Entry>(count: number, leastBytes: number, read: () => Entry): Entry[] {
    this.need(count * leastBytes);
    spendBytes(this.file.context.limits, count * ENTRY_BYTES, { offset: this.offset });
    return Array.from({ length: count }, read);
  }

  addresses(count: number): number[] {
    return this.list(count, 4, () => this.u32());
  }

  /** A 4 x 3 matrix. One that opens with NaN is the identity. */
  matrix(): Mat4 {
    const matrix = IDENTITY.slice();
    const { matrices: wide } = this.file.header.doubles;
    for (let at = 0; at < 15; at++) if (at % 4 !== 3) matrix[at] = wide ? this.f64() : this.f32();
    if (Number.isNaN(matrix[0])) return IDENTITY;
    if (!matrix.every(fitsFloat32)) throw this.error("malformed", "a matrix holds a value that is not a finite number");
    return matrix;
  }

  /** A new array, which the caller may change, of the whole numbers of geometry precision in `bytes`. */
  floatsIn(bytes: Uint8Array): Floats {
    return this.file.header.doubles.geometry ? copyAs(Float64Array, bytes) : copyAs(Float32Array, bytes);
  }

  /** The values of a property list by key. Real lists are malformed, so an entry that overruns ends the list. */
  rawProperties(): ReadonlyMap<number, ByteReader> {
    const length = this.u32();
    if (length === 0) return NO_PROPERTIES;
    const list = this.section(length, this.label);
    const values = new Map<number, ByteReader>();
    while (list.remaining >= 6) {
      const [key, size] = [list.u16(), list.u32()];
      if (size > list.remaining) break;
      values.set(key, list.section(size, this.label));
    }
    return values;
  }

  properties<Of extends Layout>(layout: Of, stored = this.rawProperties()): Values<Of> {
    const values: Record<string, PropertyValue> = {};
    for (const [name, [key, kind]] of stored.size ? Object.entries(layout) : []) {
      const value = stored.has(key) ? this.#value(stored.get(key)!, kind) : undefined;
      if (value !== undefined && !Array.isArray(value)) values[name] = value;
    }
    return values as Values<Of>;
  }

  typedProperties(floats: FloatKind = "properties"): TypedValues {
    const values: TypedValues = new Map();
    for (const [key, field] of this.rawProperties()) {
      const kind = typedKind(key, floats);
      const value = kind && this.#value(field, kind);
      if (value !== undefined) values.set(key, value);
    }
    return values;
  }

  /** A list of user attributes. Some exporters leave out the one that ends a block. */
  extras(): Json | undefined {
    const length = this.remaining ? this.u32() : 0;
    return length ? readAttributes(this.section(length, this.label), this.file) : undefined;
  }

  /** Goes by the field's length, which is right even where the precision flags are not. */
  #value(field: ByteReader, kind: PropertyKind): PropertyValue | undefined {
    const size = field.remaining;
    if (kind === "text") return decodeName(field.bytes(size), this.file.context);
    if (size === 0) return undefined;
    if (kind === "bool" || kind === "u8") return kind === "bool" ? field.u8() !== 0 : field.u8();
    if (kind === "u16" || kind === "u32") {
      return size >= 4 && kind === "u32" ? field.u32() : size >= 2 ? field.u16() : field.u8();
    }
    const isList = size > 8;
    const wide = size === 8 || size === COLOR_MATRIX.length * 8 ||
      (isList && size !== COLOR_MATRIX.length * 4 && this.file.header.doubles[kind]);
    const values = Array.from({ length: Math.floor(size / (wide ? 8 : 4)) }, () => wide ? field.f64() : field.f32());
    if (!values.every(fitsFloat32)) return undefined;
    return isList ? values : values[0];
  }
}

/** A copy of the whole elements in `bytes`, which need not be aligned. */
export function copyAs<Storage>(
  type: { new (buffer: ArrayBuffer): Storage; BYTES_PER_ELEMENT: number },
  bytes: Uint8Array,
): Storage {
  return new type(bytes.slice(0, bytes.length - bytes.length % type.BYTES_PER_ELEMENT).buffer);
}
