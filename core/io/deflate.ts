// The bytes are the same on every runtime and any number of cores, which those of native compressors are not.
import { concatBytes } from "./bytes.ts";

/** From this size on, our own deflater serves. It is several times as fast as fflate, and its work divides. */
const LARGE = 2 ** 20;
/** A worker takes as long to start as this much takes to deflate. */
const WORTH_SHARING = 2 ** 23;
const ZLIB_HEADER = [0x78, 0x9c];
const ADLER_MODULUS = 65521;

const canShare = (size: number): boolean => size >= WORTH_SHARING && typeof SharedArrayBuffer === "function";

/** Compresses to a zlib stream. The bytes are the same on every runtime. */
export async function deflate(bytes: Uint8Array): Promise<Uint8Array> {
  return concatBytes(await deflateParts([bytes]));
}

/** Zeros, in memory that `deflateParts` need not copy for other threads. */
export function allocateToDeflate(size: number): Uint8Array {
  return new Uint8Array(canShare(size) ? new SharedArrayBuffer(size) : new ArrayBuffer(size));
}

/** Like `deflate`, from parts and to parts. How the input is divided makes no difference. */
export async function deflateParts(parts: readonly Uint8Array[]): Promise<Uint8Array[]> {
  const size = parts.reduce((sum, { length }) => sum + length, 0);
  if (size < LARGE) return [(await import("fflate/browser")).zlibSync(concatBytes(parts), { level: 6 })];
  const { deflatePiece, PIECE_BYTES, PIECE_MODULE } = await import("./deflate_piece.ts");
  const count = Math.ceil(size / PIECE_BYTES);
  const pieces = canShare(size)
    ? await (await import("../threads.ts")).shareWork(PIECE_MODULE, deflatePiece, inSharedMemory(parts), count)()
    : Array.from({ length: count }, (_, index) => deflatePiece(parts, index));
  let low = 1, high = 0;
  for (const piece of pieces) {
    high = (high + piece.length * low + piece.high) % ADLER_MODULUS;
    low = (low + piece.low) % ADLER_MODULUS;
  }
  const checksum = Uint8Array.of(high >> 8, high, low >> 8, low);
  return [Uint8Array.from(ZLIB_HEADER), ...pieces.map(({ bytes }) => bytes), checksum];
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
