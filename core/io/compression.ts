import { MeshkilnError, messageOf } from "../errors.ts";
import { checkLimit, type Limits } from "../limits.ts";
import { concatBytes, streamOf } from "./bytes.ts";

type Wrapper = "zlib" | "gzip";

// Loading the native inflater takes longer than inflating this much without it.
const SMALL_STREAM = 1 << 16;
const LARGEST_EXPANSION = 1032;

/** Beyond this many bytes from so few, a stream is measured before more is kept, so that a bomb is never held. */
const trustedSize = (compressedBytes: number): number => Math.max(2 ** 26, 16 * compressedBytes);

// Deno's DecompressionStream takes a cut-off stream for a whole one, so it serves only in browsers, which do not.
const nativeZlib = () => globalThis.process?.getBuiltinModule?.("node:zlib");

/** Inflates a zlib (or gzip) stream as it arrives. It throws when the stream is cut off, damaged or too large. */
export async function* inflateChunks(
  compressed: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  limits: Limits,
  wrapper: "zlib" | "gzip" = "zlib",
): AsyncGenerator<Uint8Array> {
  const input = new Replayable(compressed);
  try {
    let [size, isMeasured] = [0, false];
    for await (const piece of inflaterOf(input.fromStart(), wrapper)) {
      checkSize(size += piece.length, limits);
      if (!isMeasured && (isMeasured = size > trustedSize(input.length))) {
        await measure(input.fromStart(), limits, wrapper);
      }
      yield plain(piece);
    }
  } catch (cause) {
    throw cause instanceof MeshkilnError ? cause : damaged(wrapper, input.length, cause);
  } finally {
    input.close();
  }
}

function checkSize(size: number, limits: Limits): void {
  checkLimit(limits, "decompressedBytes", size, "bytes after decompression");
}

/** Inflates and keeps nothing. It throws once the size is over the limit. */
async function measure(pieces: AsyncIterable<Uint8Array>, limits: Limits, wrapper: Wrapper): Promise<void> {
  let size = 0;
  for await (const { length } of inflaterOf(pieces, wrapper)) checkSize(size += length, limits);
}

/** Pieces that arrive once, for readers that go through them at their own pace. */
class Replayable {
  /** The bytes that have arrived. */
  length: number = 0;
  readonly #source: AsyncIterator<Uint8Array> | Iterator<Uint8Array>;
  readonly #arrivals: Promise<Uint8Array | undefined>[] = [];

  constructor(pieces: AsyncIterable<Uint8Array> | Iterable<Uint8Array>) {
    this.#source = Symbol.asyncIterator in pieces ? pieces[Symbol.asyncIterator]() : pieces[Symbol.iterator]();
  }

  async *fromStart(): AsyncGenerator<Uint8Array> {
    for (let at = 0, piece; (piece = await (this.#arrivals[at] ??= this.#next())); at++) yield piece;
  }

  /** Not awaited: a source that is stalled in a read would hold up the result. */
  close(): void {
    Promise.resolve(this.#source.return?.()).catch(() => {});
  }

  async #next(): Promise<Uint8Array | undefined> {
    const { done, value } = await this.#source.next();
    this.length += done ? 0 : value.length;
    return done ? undefined : value;
  }
}

/** Inflates a whole zlib (or gzip) stream. It throws when the stream is cut off, damaged or too large. */
export async function inflate(
  compressed: Uint8Array,
  limits: Limits,
  wrapper: "zlib" | "gzip" = "zlib",
): Promise<Uint8Array> {
  return concatBytes((await Array.fromAsync(await inflateOnDemand(compressed, limits, wrapper))).map(plain));
}

/**
 * Checks a whole stream as `inflate` does. One that expands suspiciously is then inflated only as far as it is read,
 * so that a reader which refuses its contents never holds them.
 */
export async function inflateOnDemand(
  compressed: Uint8Array,
  limits: Limits,
  wrapper: Wrapper = "zlib",
): Promise<Iterable<Uint8Array> | AsyncIterable<Uint8Array>> {
  const isSmall = wrapper === "zlib" &&
    compressed.length <= Math.min(SMALL_STREAM, limits.decompressedBytes / LARGEST_EXPANSION);
  const small = isSmall ? await inflateIfSound(compressed) : undefined;
  if (small) return [small];
  const zlib = nativeZlib();
  if (!zlib) return await Array.fromAsync(inflateChunks([compressed], limits, wrapper));
  const trusted = Math.min(Math.floor(limits.decompressedBytes), trustedSize(compressed.length), 2 ** 32);
  const options = { maxOutputLength: Math.max(1, trusted), chunkSize: Math.min(2 ** 20, 1024 + compressed.length * 4) };
  try {
    try {
      return [(wrapper === "zlib" ? zlib.inflateSync : zlib.gunzipSync)(compressed, options)];
    } catch (cause) {
      if (!(cause instanceof RangeError)) throw cause;
      const input = new Replayable([compressed]);
      await measure(input.fromStart(), limits, wrapper);
      return inflaterOf(input.fromStart(), wrapper);
    }
  } catch (cause) {
    throw cause instanceof MeshkilnError ? cause : damaged(wrapper, compressed.length, cause);
  }
}

/** Compresses to a zlib stream. The bytes are the same on every runtime, which the native compressor's are not. */
export async function deflate(bytes: Uint8Array): Promise<Uint8Array> {
  const { zlibSync } = await import("fflate/browser");
  return zlibSync(bytes, { level: 6 });
}

/** fflate skips the checksum, so it is compared here. Whatever is in doubt is left to the inflater that can explain it. */
async function inflateIfSound(compressed: Uint8Array): Promise<Uint8Array | undefined> {
  const { unzlibSync } = await import("fflate/browser");
  try {
    const bytes = unzlibSync(compressed);
    let low = 1, high = 0;
    for (let at = 0; at < bytes.length; at++) high = (high + (low = (low + bytes[at]) % 65521)) % 65521;
    const stored = new DataView(compressed.buffer, compressed.byteOffset).getUint32(compressed.length - 4);
    return stored === high * 65536 + low ? bytes : undefined;
  } catch {
    return undefined;
  }
}

function inflaterOf(pieces: AsyncIterable<Uint8Array>, wrapper: Wrapper): AsyncIterable<Uint8Array> {
  const zlib = nativeZlib();
  if (!zlib) {
    const inflater = new DecompressionStream(wrapper === "zlib" ? "deflate" : "gzip");
    return streamOf(pieces).pipeThrough(inflater as TransformStream<Uint8Array, Uint8Array>);
  }
  const inflater = (wrapper === "zlib" ? zlib.createInflate : zlib.createGunzip)({ chunkSize: 2 ** 18 });
  // A failure of either side destroys the inflater, whose iterator then throws it.
  return globalThis.process.getBuiltinModule("node:stream").pipeline(pieces, inflater, () => {});
}

/** A Buffer's `slice` makes a view where a Uint8Array's makes a copy, so none is handed out. */
function plain(bytes: Uint8Array): Uint8Array {
  return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
}

function damaged(wrapper: Wrapper, length: number, cause: unknown): MeshkilnError {
  const cutOff = /unexpected end/i.test(messageOf(cause));
  const fault = cutOff
    ? `ends early, after ${length} bytes`
    : `is damaged within its first ${length} bytes: ${messageOf(cause)}`;
  return new MeshkilnError(cutOff ? "truncated" : "bad-compression", `the ${wrapper} stream ${fault}`, {
    offset: length,
    cause,
  });
}
