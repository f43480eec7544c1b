import { MeshkilnError } from "../errors.ts";
import type { NumberArray } from "../scene/model.ts";

/** The constructor of a typed array. */
export interface ArrayType<Storage extends NumberArray = NumberArray> {
  /** Makes a view. */
  new (buffer: ArrayBuffer, byteOffset: number, length: number): Storage;
  /** The size of one element. */
  readonly BYTES_PER_ELEMENT: number;
}

/** Reads little-endian values in order. Reading past the end throws `truncated`, with the offset and the sizes. */
export class ByteReader {
  /** The next byte to read, counted from the start of this reader's bytes. */
  position: number = 0;
  /** What these bytes are, for errors: "block 6014". */
  readonly label: string;
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #origin: number;

  /** `origin` is where `bytes` start in the file. */
  constructor(bytes: Uint8Array, label: string = "the file", origin: number = 0) {
    this.label = label;
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    this.#origin = origin;
  }

  /** The next byte to read, counted from the start of the file. */
  get offset(): number {
    return this.#origin + this.position;
  }

  /** How many bytes are left. */
  get remaining(): number {
    return this.#bytes.length - this.position;
  }

  /** An error about the current place, for the caller to throw. */
  error(code: string, message: string): MeshkilnError {
    return new MeshkilnError(code, `${this.label} at byte ${this.offset}: ${message}`, { offset: this.offset });
  }

  /** Throws unless `length` bytes remain. Call it with a declared count's size before allocating for that count. */
  need(length: number, what: string = this.label): void {
    if (length >= 0 && length <= this.remaining) return;
    const message = `${what} at byte ${this.offset} needs ${length} bytes, ${this.remaining} remain`;
    throw new MeshkilnError("truncated", message, { offset: this.offset });
  }

  /** Moves on by `length` bytes and returns the position before. */
  skip(length: number, what?: string): number {
    this.need(length, what);
    const start = this.position;
    this.position = start + length;
    return start;
  }

  /** A view of the next `length` bytes. */
  bytes(length: number, what?: string): Uint8Array {
    const start = this.skip(length, what);
    return this.#bytes.subarray(start, start + length);
  }

  /** A reader confined to the next `length` bytes, which this one skips. */
  section(length: number, label: string): ByteReader {
    const origin = this.offset;
    return new ByteReader(this.bytes(length, label), label, origin);
  }

  /** The next `count` numbers: a view where they are aligned, and a copy where not. */
  array<Storage extends NumberArray>(type: ArrayType<Storage>, count: number, what?: string): Storage {
    const bytes = this.bytes(count * type.BYTES_PER_ELEMENT, what);
    const aligned = bytes.byteOffset % type.BYTES_PER_ELEMENT === 0 ? bytes : new Uint8Array(bytes);
    return new type(aligned.buffer as ArrayBuffer, aligned.byteOffset, count);
  }

  /** Reads an unsigned byte. */
  u8(): number {
    return this.#view.getUint8(this.skip(1));
  }

  /** Reads a signed byte. */
  i8(): number {
    return this.#view.getInt8(this.skip(1));
  }

  /** Reads an unsigned 16-bit integer. */
  u16(): number {
    return this.#view.getUint16(this.skip(2), true);
  }

  /** Reads a signed 16-bit integer. */
  i16(): number {
    return this.#view.getInt16(this.skip(2), true);
  }

  /** Reads an unsigned 32-bit integer. */
  u32(): number {
    return this.#view.getUint32(this.skip(4), true);
  }

  /** Reads a signed 32-bit integer. */
  i32(): number {
    return this.#view.getInt32(this.skip(4), true);
  }

  /** Reads a 32-bit float. */
  f32(): number {
    return this.#view.getFloat32(this.skip(4), true);
  }

  /** Reads a 64-bit float. */
  f64(): number {
    return this.#view.getFloat64(this.skip(8), true);
  }
}
