import { RECORD_BYTES } from "../../../../../core/internal.ts";
import { ByteReader } from "../../../../../core/io/byte_reader.ts";
import { decodeName } from "../../../../../core/io/text.ts";
import type { Limits, Reporter } from "../../../../../core/mod.ts";
import { spendBytes } from "../../../_shared/costs.ts";
import { ROW_BYTES } from "../costs.ts";
import { NONE } from "../document.ts";
import { fullCoordinate, type Widths } from "../tables.ts";
import { type Source, WINDOW_BYTES } from "./windows.ts";

/** What the chunks of one file share. */
export interface Header {
  widths: Widths;
  stringTable: Uint8Array;
  /** The strings decoded so far, by offset. */
  strings: Map<number, string>;
  palette: Uint32Array;
  onDisk: Source["onDisk"];
  context: Reporter & { limits: Limits };
}

/** Reads the fields of one chunk, whose sizes the header decides. */
export class ChunkReader extends ByteReader {
  readonly header: Header;
  readonly widths: Widths;

  constructor(label: string, bytes: Uint8Array, origin: number, header: Header) {
    super(bytes, label, origin);
    this.header = header;
    this.widths = header.widths;
  }

  /** The whole of a table, a stretch at a time. Each begins where the reading of the one before stopped. */
  *windows(): Generator<{ window: ChunkReader; bytes: Uint8Array; isLast: boolean }> {
    const { onDisk } = this.header;
    const buffer = onDisk?.starts.has(this.offset) ? new Uint8Array(WINDOW_BYTES) : undefined;
    while (this.remaining) {
      const { offset, position } = this;
      let bytes = this.bytes(Math.min(this.remaining, WINDOW_BYTES));
      if (buffer) bytes = onDisk!.file.read(buffer.subarray(0, bytes.length), offset);
      const window = new ChunkReader(this.label, bytes, offset, this.header);
      yield { window, bytes, isLast: this.remaining === 0 };
      this.position = position + window.position;
    }
  }

  /** Counts records that become objects against the limit on memory. */
  countRecords(count: number = 1): void {
    spendBytes(this.header.context.limits, count * ROW_BYTES, { offset: this.offset });
  }

  unsigned(width: number): number {
    return width === 4 ? this.u32() : width === 2 ? this.u16() : width === 1 ? this.u8() : 0;
  }

  signed(width: number): number {
    return width === 4 ? this.i32() : width === 2 ? this.i16() : this.i8();
  }

  /** An index whose top two values are -1 and -2. */
  index(width: number): number {
    if (width === 0) return NONE;
    const value = this.unsigned(width), range = 2 ** (width * 8);
    return value >= range - 2 ? value - range : value;
  }

  /** An index into a table of `count` entries. One that is `optional` may be `NONE`. */
  reference(width: number, count: number, what: string, optional: boolean = false): number {
    const value = this.index(width);
    if (value < count && (optional || value >= 0)) return Math.max(value, NONE);
    this.position -= width;
    throw this.error("malformed", `refers to ${what} ${value}, but the file has ${count}`);
  }

  coordinate(): number {
    const width = this.widths.coordinate;
    return width === 8 ? this.f64() : width === 4 ? this.f32() : this.signed(width) / fullCoordinate(width);
  }

  color(): number {
    const { palette } = this.header;
    const value = this.unsigned(this.widths.color);
    if (this.widths.color === 4) return value;
    if (value < palette.length) return palette[value];
    if (palette.length === 0) return 0;
    throw this.error("malformed", `refers to colour ${value}, but the file has ${palette.length}`);
  }

  string(): string {
    const offset = this.unsigned(this.widths.string);
    if (offset === 0) return "";
    const { strings, stringTable, context } = this.header;
    const known = strings.get(offset);
    if (known !== undefined) return known;
    const end = stringTable.indexOf(0, offset);
    if (end < 0) {
      throw this.error("malformed", `no string starts at ${offset} in a string table of ${stringTable.length} bytes`);
    }
    spendBytes(context.limits, RECORD_BYTES + end - offset, { offset: this.offset });
    const text = decodeName(stringTable.subarray(offset, end), context);
    strings.set(offset, text);
    return text;
  }

  /** How many records of `size` bytes fill the rest of the chunk. */
  recordCount(size: number): number {
    if (this.remaining % size === 0) return this.remaining / size;
    throw this.error("malformed", `${this.remaining} bytes do not make whole records of ${size}`);
  }
}
