import type { ByteReader } from "../../io/byte_reader.ts";
import type { ImageSize } from "../pixels.ts";

/** Twiddled order, and so PVRTC, is defined for sides that are powers of two only. */
export function demandTwiddlable(reader: ByteReader, { width, height }: ImageSize): void {
  if (width & width - 1 || height & height - 1) {
    throw reader.error("malformed", `its pixel format needs sides that are powers of two, not ${width} x ${height}`);
  }
}

/** Where cell (x, y) of a grid is stored: bits interleave, y lowest, and the longer side's spare bits go on top. */
export function twiddledIndex(x: number, y: number, columns: number, rows: number): number {
  let index = 0, bit = 0;
  for (const shorter = Math.min(columns, rows); 1 << bit < shorter; bit++) {
    index |= (y >> bit & 1) << 2 * bit | (x >> bit & 1) << 2 * bit + 1;
  }
  return index | (x | y) >> bit << 2 * bit;
}
