// One piece of a long zlib stream. Workers load this module.
import { WASM } from "./deflate_piece_wasm.ts";

export const PIECE_MODULE: string = import.meta.url;
/** Matches reach this far back, into the piece before too. */
const WINDOW = 2 ** 15;

export interface DeflatedPiece {
  bytes: Uint8Array;
  /** The length of its contents, and the two sums of Adler-32 over them alone. */
  length: number;
  low: number;
  high: number;
}

interface Deflater {
  memory: WebAssembly.Memory;
  INPUT: WebAssembly.Global;
  OUTPUT: WebAssembly.Global;
  deflate(before: number, length: number, isLast: boolean): number;
  sums(before: number, length: number): number;
}

const { memory, INPUT, OUTPUT, deflate, sums } = new WebAssembly.Instance(WASM).exports as unknown as Deflater;

/** Deflates one piece of the `parts` laid end to end, counting from piece `first`. */
export function deflatePiece(
  { parts, first, pieceBytes }: { parts: readonly Uint8Array[]; first: number; pieceBytes: number },
  index: number,
): DeflatedPiece {
  const heap = new Uint8Array(memory.buffer);
  const start = (first + index) * pieceBytes, end = start + pieceBytes, oldest = Math.max(0, start - WINDOW);
  let at = 0;
  for (const part of parts) {
    const from = Math.max(at, oldest), to = Math.min(at + part.length, end);
    if (from < to) heap.set(part.subarray(from - at, to - at), INPUT.value + from - oldest);
    at += part.length;
  }
  const length = Math.min(at, end) - start, both = sums(start - oldest, length);
  const bytes = heap.slice(OUTPUT.value, OUTPUT.value + deflate(start - oldest, length, at <= end));
  return { bytes, length, low: both & 0xffff, high: both >>> 16 };
}
