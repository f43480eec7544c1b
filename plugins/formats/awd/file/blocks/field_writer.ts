import { ByteWriter } from "../../../../../core/io/byte_writer.ts";
import { bytesOf } from "../../../../../core/io/bytes.ts";
import { type Json, type Mat4, MeshkilnError, quote } from "../../../../../core/mod.ts";
import { writeAttributes } from "./attributes.ts";
import type { FileWriter } from "./file_state.ts";
import {
  type FloatKind,
  type Layout,
  type PropertyKind,
  type PropertyValue,
  typedKind,
  type TypedValues,
  type Values,
} from "./properties.ts";

/** The most that a count, a name's length or a frame's duration can be. */
export const LARGEST_U16 = 0xffff;

const utf8 = new TextEncoder();

function demandFinite(stored: number): number {
  if (Number.isFinite(stored)) return stored;
  throw new MeshkilnError("unsupported", "a number is not finite as an AWD float; precision=double holds larger ones");
}

/** Writes AWD's field types into one block. */
export class FieldWriter extends ByteWriter {
  readonly file: FileWriter;
  readonly #bulk: [at: number, bytes: Uint8Array][] = [];

  constructor(file: FileWriter) {
    super();
    this.file = file;
  }

  /** The block's data. */
  pieces(): Uint8Array[] {
    const fields = this.finish();
    const pieces = this.#bulk.flatMap(([at, bytes], k) => [fields.subarray(this.#bulk[k - 1]?.[0] ?? 0, at), bytes]);
    return [...pieces, fields.subarray(this.#bulk.at(-1)?.[0] ?? 0)];
  }

  /** A length and then an array, which is not copied. */
  bulk(array: ArrayBufferView): this {
    if (array instanceof Float32Array || array instanceof Float64Array) {
      for (let at = 0; at < array.length; at++) demandFinite(array[at]);
    }
    this.u32(array.byteLength).#bulk.push([this.length, bytesOf(array)]);
    return this;
  }

  override f32(value: number): this {
    return super.f32(demandFinite(Math.fround(value)));
  }

  override f64(value: number): this {
    return super.f64(demandFinite(value));
  }

  count(count: number, what: string): this {
    if (count <= LARGEST_U16) return this.u16(count);
    throw new MeshkilnError("unsupported", `AWD holds at most ${LARGEST_U16} ${what}, not ${count}`);
  }

  string(text: string): this {
    let bytes = utf8.encode(text);
    if (bytes.length > LARGEST_U16) {
      bytes = bytes.subarray(0, utf8.encodeInto(text, new Uint8Array(LARGEST_U16)).written);
      this.file.context.warn("lost-name", `AWD names have at most ${LARGEST_U16} bytes; cut ${quote(text)}`);
    }
    return this.u16(bytes.length).bytes(bytes);
  }

  addresses(addresses: readonly number[]): this {
    for (const address of addresses) this.u32(address);
    return this;
  }

  matrix(matrix: Mat4): this {
    for (let at = 0; at < 15; at++) if (at % 4 !== 3) this.#float(matrix[at], "matrices");
    return this;
  }

  /** Puts the length of all that `write` adds before it. */
  sized(write: () => unknown): this {
    const at = this.reserve(4);
    write();
    this.patchU32(at, this.length - at - 4);
    return this;
  }

  noProperties(): this {
    return this.u32(0);
  }

  properties<Of extends Layout>(layout: Of, values: Values<Of>): this {
    const present = Object.keys(values).filter((name) => name in layout && values[name] !== undefined);
    present.sort((a, b) => layout[a][0] - layout[b][0]);
    return this.sized(() => present.forEach((name) => this.#property(...layout[name], values[name]!)));
  }

  typedProperties(values: TypedValues, floats: FloatKind = "properties"): this {
    return this.sized(() =>
      values.forEach((value, key) => {
        const kind = typedKind(key, floats);
        if (!kind) {
          throw new MeshkilnError("unsupported", "a method or primitive has a property that AWD does not know");
        }
        this.#property(key, kind, value);
      })
    );
  }

  extras(extras: Json | undefined): this {
    return this.sized(() => extras !== undefined && writeAttributes(this, extras));
  }

  #property(key: number, kind: PropertyKind, value: PropertyValue): void {
    this.u16(key).sized(() => {
      if (kind === "text") this.bytes(utf8.encode(String(value)));
      else if (kind === "bool" || kind === "u8") this.u8(Number(value));
      else if (kind === "u16" || kind === "u32") this[kind](Number(value));
      else for (const number of [value].flat()) this.#float(Number(number), kind);
    });
  }

  #float(value: number, kind: FloatKind): void {
    if (this.file.doubles[kind]) this.f64(value);
    else this.f32(value);
  }
}
