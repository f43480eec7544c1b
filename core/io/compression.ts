import { type ErrorPlace, MeshkilnError, messageOf } from "../errors.ts";
import { checkLimit, type Limits } from "../limits.ts";
import { bytesOf, concatBytes, streamOf } from "./bytes.ts";

type Wrapper = "zlib" | "gzip";
type Pieces = AsyncIterable<Uint8Array>;

// Loading the native inflater takes longer than inflating this much without it.
const SMALL_STREAM = 1 << 16, SMALL_CONTENTS = 1 << 20;
const LARGEST_EXPANSION = 1032;

/** Beyond this many bytes from so few, a stream is measured before more is kept, so that a bomb is never held. */
const trustedSize = (compressedBytes: number): number => Math.max(2 ** 26, 16 * compressedBytes);

/** Models that are larger than this, from so few bytes, cost `REPEAT_COST` times their size. */
const plausibleSize = (storedBytes: number): number => Math.max(2 ** 27, 32 * storedBytes);
const REPEAT_COST = 8;

// Deno's DecompressionStream takes a cut-off stream for a whole one, so it serves only in browsers, which do not.
const nativeZlib = () => globalThis.process?.getBuiltinModule?.("node:zlib");

/** Inflates a zlib (or gzip) stream as it arrives. It throws when the stream is cut off, damaged or too large. */
export async function* inflateChunks(
  compressed: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  limits: Limits,
  wrapper: "zlib" | "gzip" = "zlib",
): AsyncGenerator<Uint8Array> {
  let received = 0;
  async function* counted(): AsyncGenerator<Uint8Array> {
    for await (const piece of compressed) {
      received += piece.length;
      yield piece;
    }
  }
  // The spare branch holds the input, for as long as it may have to be measured.
  const branches = streamOf(counted()).tee().map((branch) => branch.getReader());
  const [input, spare] = branches;
  // Not awaited: a source that is stalled in a read would hold up the result.
  const release = (branch: typeof input): void => void branch.cancel().catch(() => {});
  try {
    let [size, isTrusted] = [0, false];
    for await (const piece of inflaterOf(piecesOf(input), limits, wrapper)) {
      const isSuspicious = (size += piece.length) > trustedSize(received);
      if (!isTrusted && (isSuspicious || trustedSize(received) >= limits.decompressedBytes)) {
        if (isSuspicious) await measure(piecesOf(spare), limits, wrapper);
        release(spare);
        isTrusted = true;
      }
      yield piece;
    }
  } catch (cause) {
    throw explained(cause, wrapper, received);
  } finally {
    branches.forEach(release);
  }
}

async function* alone(piece: Uint8Array): AsyncGenerator<Uint8Array> {
  yield piece;
}

async function* piecesOf(reader: ReadableStreamDefaultReader<Uint8Array>): AsyncGenerator<Uint8Array> {
  for (let piece; (piece = (await reader.read()).value);) yield piece;
}

/** Inflates a whole zlib (or gzip) stream. It throws when the stream is cut off, damaged or too large. */
export async function inflate(
  compressed: Uint8Array,
  limits: Limits,
  wrapper: "zlib" | "gzip" = "zlib",
): Promise<Uint8Array> {
  return await inflateWhole(compressed, limits, { wrapper });
}

interface Contents {
  wrapper?: Wrapper;
  /** How much of it is kept unmeasured. */
  trusted?: number;
  /** A guess at its size. */
  expected?: number;
}

/** Like `inflate`, for a caller that knows something of the contents. */
export async function inflateWhole(
  compressed: Uint8Array,
  limits: Limits,
  { wrapper = "zlib", trusted = trustedSize(compressed.length), expected = compressed.length * 4 }: Contents,
): Promise<Uint8Array> {
  const isSmall = wrapper === "zlib" && expected <= SMALL_CONTENTS &&
    compressed.length <= Math.min(SMALL_STREAM, limits.decompressedBytes / LARGEST_EXPANSION);
  const small = isSmall ? await inflateIfSound(compressed) : undefined;
  if (small) return small;
  const zlib = nativeZlib();
  if (!zlib) return concatBytes(await Array.fromAsync(inflateChunks([compressed], limits, wrapper)));
  const inflateSync = wrapper === "zlib" ? zlib.inflateSync : zlib.gunzipSync;
  const maxOutputLength = Math.max(1, Math.min(Math.floor(limits.decompressedBytes), trusted, 2 ** 32));
  // Pieces are joined by copying, so one should hold it all. Memory that it leaves untouched costs nothing.
  const chunkFor = (size: number): number => 1024 + Math.min(size, 2 ** 30);
  try {
    try {
      const chunkSize = chunkFor(Math.min(maxOutputLength, expected));
      const bytes = bytesOf(inflateSync(compressed, { maxOutputLength, chunkSize }));
      checkSize(limits, bytes.length);
      return bytes;
    } catch (cause) {
      if (!(cause instanceof RangeError)) throw cause;
      checkSize(limits, maxOutputLength + 1);
      const size = await measure(alone(compressed), limits, wrapper);
      return bytesOf(inflateSync(compressed, { chunkSize: chunkFor(size) }));
    }
  } catch (cause) {
    throw explained(cause, wrapper, compressed.length);
  }
}

/**
 * Throws when `storedBytes` of a model's file inflate to too much. Unlike a picture, no large model is nearly all
 * repeats, so such a one is refused while it is still small enough to hold.
 */
export function checkModelSize(limits: Limits, size: number, storedBytes: number, place?: ErrorPlace): void {
  checkSize(limits, size, place);
  if (size <= plausibleSize(storedBytes)) return;
  const what = `bytes after decompression, counted ${REPEAT_COST} times since nearly all are repeats`;
  checkLimit(limits, "decompressedBytes", size * REPEAT_COST, what, place);
}

/** Like `inflate`, within `checkModelSize`. `before` is what the file's earlier streams came to. */
export async function inflateModel(
  compressed: Uint8Array,
  limits: Limits,
  storedBytes: number = compressed.length,
  before: number = 0,
): Promise<Uint8Array> {
  const { decompressedBytes: limit } = limits;
  const largest = Math.floor(Math.min(limit, Math.max(limit / REPEAT_COST, plausibleSize(storedBytes))));
  try {
    return await inflateWhole(
      compressed,
      { ...limits, decompressedBytes: largest - before },
      { trusted: plausibleSize(storedBytes) },
    );
  } catch (error) {
    if ((error as MeshkilnError).code === "limit-exceeded") checkModelSize(limits, largest + 1, storedBytes);
    throw error;
  }
}

function checkSize(limits: Limits, size: number, place?: ErrorPlace): void {
  checkLimit(limits, "decompressedBytes", size, "bytes after decompression", place);
}

/** The size of a stream's contents, of which nothing is kept. */
async function measure(pieces: Pieces, limits: Limits, wrapper: Wrapper): Promise<number> {
  let size = 0;
  for await (const { length } of inflaterOf(pieces, limits, wrapper)) size += length;
  return size;
}

/** fflate skips the checksum, so it is compared here. Whatever is in doubt is left to the inflater that can explain it. */
async function inflateIfSound(compressed: Uint8Array): Promise<Uint8Array | undefined> {
  const { unzlibSync } = await import("fflate/browser");
  const attempt = (out?: Uint8Array): Uint8Array | undefined => {
    try {
      const bytes = unzlibSync(compressed, { out });
      const stored = new DataView(compressed.buffer, compressed.byteOffset).getUint32(compressed.length - 4);
      return stored === adler32(bytes) && bytes.length !== out?.length ? bytes : undefined;
    } catch {
      return undefined;
    }
  };
  // Left to itself, fflate takes 128 KiB for the tiniest stream. It drops what does not fit a buffer that it is given.
  return (compressed.length < 2048 ? attempt(new Uint8Array(256 + 16 * compressed.length)) : undefined) ?? attempt();
}

function adler32(bytes: Uint8Array): number {
  let low = 1, high = 0;
  for (let at = 0; at < bytes.length; low %= 65521, high %= 65521) {
    // The sums stay small integers over so many bytes.
    for (const end = Math.min(bytes.length, at + 2048); at < end; at++) high += low += bytes[at];
  }
  return high * 65536 + low;
}

/** It throws once the size is over the limit. */
async function* inflaterOf(pieces: Pieces, limits: Limits, wrapper: Wrapper): AsyncGenerator<Uint8Array> {
  let size = 0;
  for await (const piece of unboundedInflaterOf(pieces, wrapper)) {
    checkSize(limits, size += piece.length);
    // A Buffer's `slice` makes a view where a Uint8Array's makes a copy, so none is handed out.
    yield bytesOf(piece);
  }
}

function unboundedInflaterOf(pieces: Pieces, wrapper: Wrapper): AsyncIterable<Uint8Array> {
  const zlib = nativeZlib();
  if (!zlib) {
    const inflater = new DecompressionStream(wrapper === "zlib" ? "deflate" : "gzip");
    return streamOf(pieces).pipeThrough(inflater as TransformStream<Uint8Array, Uint8Array>);
  }
  const inflater = (wrapper === "zlib" ? zlib.createInflate : zlib.createGunzip)({ chunkSize: 2 ** 18 });
  // A failure of either side destroys the inflater, whose iterator then throws it.
  return globalThis.process.getBuiltinModule("node:stream").pipeline(pieces, inflater, () => {});
}

function explained(cause: unknown, wrapper: Wrapper, length: number): MeshkilnError {
  if (cause instanceof MeshkilnError) return cause;
  const cutOff = /unexpected end/i.test(messageOf(cause));
  const fault = cutOff
    ? `ends early, after ${length} bytes`
    : `is damaged within its first ${length} bytes: ${messageOf(cause)}`;
  return new MeshkilnError(cutOff ? "truncated" : "bad-compression", `the ${wrapper} stream ${fault}`, {
    offset: length,
    cause,
  });
}
