import { ByteWriter } from "../../../../../core/io/byte_writer.ts";
import { fullCoordinate, type Widths } from "../tables.ts";
import { viewOf } from "./columns.ts";
import type { Layout } from "./layout.ts";

/** Writes chunks and their fields in the sizes of a layout. */
export class ChunkWriter extends ByteWriter {
  readonly layout: Layout;
  readonly widths: Widths;

  readonly #allocate: (size: number) => Uint8Array;
  /** Bodies that lie apart, each with the place where it belongs. */
  readonly #tables: [at: number, body: Uint8Array][] = [];

  constructor(layout: Layout, allocate = (size: number): Uint8Array => new Uint8Array(size)) {
    super();
    this.layout = layout;
    this.widths = layout.widths;
    this.#allocate = allocate;
  }

  /** All that has been written. */
  parts(): Uint8Array[] {
    const own = this.finish();
    let start = 0;
    return [...this.#tables.flatMap(([at, body]) => [own.subarray(start, start = at), body]), own.subarray(start)];
  }

  magic(magic: string): this {
    for (let at = 0; at < 4; at++) this.u8(magic.charCodeAt(at));
    return this;
  }

  chunk(magic: string, writeBody: () => unknown): void {
    const start = this.length;
    this.magic(magic).u32(0);
    writeBody();
    this.patchU32(start + 4, this.length - start);
  }

  /** Appends a chunk of bulk data, and returns its body to be filled. That lies apart, so it is never copied. */
  table(magic: string, size: number): DataView {
    const body = this.#allocate(size);
    this.#tables.push([this.magic(magic).u32(8 + size).length, body]);
    return viewOf(body);
  }

  integer(width: number, value: number): this {
    return width === 4 ? this.u32(value) : width === 2 ? this.u16(value) : width === 1 ? this.u8(value) : this;
  }

  vertex(index: number): this {
    return this.integer(this.widths.vertex, index);
  }

  bone(index: number): this {
    return this.integer(this.widths.bone, index);
  }

  coordinate(value: number): this {
    const width = this.widths.coordinate;
    if (width > 2) return width === 8 ? this.f64(value) : this.f32(value);
    return this.integer(width, Math.round(value * fullCoordinate(width)));
  }

  color(color: number): this {
    return this.integer(this.widths.color, this.layout.palette.get(color) ?? color);
  }

  string(text: string): this {
    return this.integer(this.widths.string, this.layout.offsets.get(text)!);
  }
}
