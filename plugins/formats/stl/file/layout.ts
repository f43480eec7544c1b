import { peekText } from "../../../../core/io/mod.ts";

export const HEADER_BYTES = 80;
/** A normal, three corners and 16 spare bits. */
export const FACET_BYTES = 50;
export const FIRST_FACET = HEADER_BYTES + 4;
/** VisCAM sets this spare bit on a face that has a colour. Materialise clears it. */
export const COLOR_BIT = 0x8000;

/** The triangles of one solid, nine numbers each, and any sRGB colours, three numbers for each triangle. */
export interface Solid {
  name: string;
  positions: Float32Array | Float64Array;
  colors?: Float32Array;
}

export function isWholeBinaryStl(bytes: Uint8Array): boolean {
  if (bytes.length < FIRST_FACET) return false;
  const count = new DataView(bytes.buffer, bytes.byteOffset).getUint32(HEADER_BYTES, true);
  return bytes.length === FIRST_FACET + count * FACET_BYTES;
}

/** Many binary headers start with "solid" too. */
export function isAsciiStl(bytes: Uint8Array): boolean {
  return /^\s*solid\b[^\r\n\0]*[\r\n]\s*(facet|endsolid|$)/i.test(peekText(bytes.subarray(0, 4096)));
}
