/** Appends little-endian values to a growing buffer. */
export class ByteWriter {
  #bytes: Uint8Array;
  #view: DataView;
  #length = 0;

  /** `capacity` is a first guess at the size. */
  constructor(capacity: number = 256) {
    this.#bytes = new Uint8Array(capacity);
    this.#view = new DataView(this.#bytes.buffer);
  }

  /** How many bytes have been written. */
  get length(): number {
    return this.#length;
  }

  /** A view of all that has been written. */
  finish(): Uint8Array {
    return this.#bytes.subarray(0, this.#length);
  }

  /** Appends `count` zero bytes and returns where they start. */
  reserve(count: number): number {
    const start = this.#length;
    this.#length += count;
    if (this.#length > this.#bytes.length) {
      const grown = new Uint8Array(Math.max(this.#length, this.#bytes.length * 2));
      grown.set(this.#bytes.subarray(0, start));
      this.#bytes = grown;
      this.#view = new DataView(grown.buffer);
    }
    return start;
  }

  /** Overwrites four bytes written earlier, such as a length that is known only now. */
  patchU32(at: number, value: number): void {
    this.#view.setUint32(at, value, true);
  }

  /** Appends the bytes of any typed array. */
  bytes(data: ArrayBufferView): this {
    const at = this.reserve(data.byteLength);
    this.#bytes.set(new Uint8Array(data.buffer, data.byteOffset, data.byteLength), at);
    return this;
  }

  /** Appends an unsigned byte. */
  u8(value: number): this {
    const at = this.reserve(1);
    this.#view.setUint8(at, value);
    return this;
  }

  /** Appends a signed byte. */
  i8(value: number): this {
    const at = this.reserve(1);
    this.#view.setInt8(at, value);
    return this;
  }

  /** Appends an unsigned 16-bit integer. */
  u16(value: number): this {
    const at = this.reserve(2);
    this.#view.setUint16(at, value, true);
    return this;
  }

  /** Appends a signed 16-bit integer. */
  i16(value: number): this {
    const at = this.reserve(2);
    this.#view.setInt16(at, value, true);
    return this;
  }

  /** Appends an unsigned 32-bit integer. */
  u32(value: number): this {
    const at = this.reserve(4);
    this.#view.setUint32(at, value, true);
    return this;
  }

  /** Appends a signed 32-bit integer. */
  i32(value: number): this {
    const at = this.reserve(4);
    this.#view.setInt32(at, value, true);
    return this;
  }

  /** Appends a 32-bit float. */
  f32(value: number): this {
    const at = this.reserve(4);
    this.#view.setFloat32(at, value, true);
    return this;
  }

  /** Appends a 64-bit float. */
  f64(value: number): this {
    const at = this.reserve(8);
    this.#view.setFloat64(at, value, true);
    return this;
  }
}
