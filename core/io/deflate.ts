// The bytes are the same on every runtime and any number of cores, which those of native compressors are not.
import { concatBytes } from "./bytes.ts";
import type { DeflatedPiece } from "./deflate_piece.ts";

/** From this size on, our own deflater serves. It is several times as fast as fflate, and its work divides. */
const LARGE = 2 ** 20;
/** A worker takes as long to start as this much takes to deflate. */
const WORTH_SHARING = 2 ** 23;
/** As in deflate_piece.as. */
const PIECE_BYTES = 2 ** 21;
const ZLIB_HEADER = [0x78, 0x9c];
const ADLER_MODULUS = 65521;

const sizeOf = (parts: readonly Uint8Array[]): number => parts.reduce((sum, { length }) => sum + length, 0);
const canShare = (size: number): boolean => size >= WORTH_SHARING && typeof SharedArrayBuffer === "function";

/** Compresses to a zlib stream. The bytes are the same on every runtime. */
export async function deflate(bytes: Uint8Array): Promise<Uint8Array> {
  return concatBytes(await deflateParts([bytes]));
}

/** Zeros, in memory that `deflateParts` need not copy for other threads. */
export function allocateToDeflate(size: number): Uint8Array {
  return new Uint8Array(canShare(size) ? new SharedArrayBuffer(size) : new ArrayBuffer(size));
}

/**
 * Like `deflate`, from parts and to parts. How the input is divided makes no difference. `makeRest` gives further
 * parts, and runs while other threads begin on the first.
 */
export async function deflateParts(
  first: readonly Uint8Array[],
  makeRest: () => Uint8Array[] = () => [],
): Promise<Uint8Array[]> {
  // The last piece is marked as such, so one that ends with these parts must wait.
  const early = canShare(sizeOf(first)) ? Math.ceil(sizeOf(first) / PIECE_BYTES) - 1 : 0;
  const shared = early ? inSharedMemory(first) : first;
  const finishEarly = early ? await begin(shared, 0, early) : () => [];
  const parts = [...shared, ...makeRest()], size = sizeOf(parts);
  if (size < LARGE) return [(await import("fflate/browser")).zlibSync(concatBytes(parts), { level: 6 })];
  const finishRest = await begin(parts, early, Math.ceil(size / PIECE_BYTES) - early);
  const pieces = (await Promise.all([finishEarly(), finishRest()])).flat();
  let low = 1, high = 0;
  for (const piece of pieces) {
    high = (high + piece.length * low + piece.high) % ADLER_MODULUS;
    low = (low + piece.low) % ADLER_MODULUS;
  }
  const checksum = Uint8Array.of(high >> 8, high, low >> 8, low);
  return [Uint8Array.from(ZLIB_HEADER), ...pieces.map(({ bytes }) => bytes), checksum];
}

/** Has any workers begin on some pieces. The function that it returns finishes them. */
async function begin(
  parts: readonly Uint8Array[],
  first: number,
  count: number,
): Promise<() => DeflatedPiece[] | Promise<DeflatedPiece[]>> {
  const { deflatePiece, PIECE_MODULE } = await import("./deflate_piece.ts");
  const input = { parts, first, pieceBytes: PIECE_BYTES };
  if (!canShare(sizeOf(parts))) return () => Array.from({ length: count }, (_, index) => deflatePiece(input, index));
  const { shareWork } = await import("../threads.ts");
  return shareWork(PIECE_MODULE, deflatePiece, { ...input, parts: inSharedMemory(parts) }, count);
}

function inSharedMemory(parts: readonly Uint8Array[]): Uint8Array[] {
  const isShared = ({ buffer }: Uint8Array): boolean => buffer instanceof SharedArrayBuffer;
  const copies = new SharedArrayBuffer(parts.reduce((sum, part) => isShared(part) ? sum : sum + part.length, 0));
  let at = 0;
  return parts.map((part) => {
    if (isShared(part)) return part;
    const copy = new Uint8Array(copies, at, part.length);
    copy.set(part);
    at += part.length;
    return copy;
  });
}
