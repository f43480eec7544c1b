import { ByteWriter } from "../../../../../core/io/mod.ts";
import { fullCoordinate, type Widths } from "../tables.ts";
import { viewOf } from "./columns.ts";
import type { Layout } from "./layout.ts";

/** Writes chunks and their fields in the sizes of a layout. */
export class ChunkWriter extends ByteWriter {
  readonly layout: Layout;
  readonly widths: Widths;

  constructor(layout: Layout, capacity?: number) {
    super(capacity);
    this.layout = layout;
    this.widths = layout.widths;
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

  /** Appends room for a table, and returns a view that is good until the next write. */
  table(bytes: number): DataView {
    const start = this.reserve(bytes);
    return viewOf(this.finish().subarray(start));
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
