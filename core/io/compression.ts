import { MeshkilnError, messageOf } from "../errors.ts";
import type { Limits } from "../limits.ts";
import { concatBytes, limitBytes, streamOf } from "./bytes.ts";

// Deflate expands at most 1,032 times, so feeding it this much at once cannot overshoot a limit by more than 64 MiB.
const FEED_BYTES = 65536;

/** Inflates a zlib (or gzip) stream as it arrives. It throws when the stream is cut off, damaged or too large. */
export async function* inflateChunks(
  compressed: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  limits: Limits,
  wrapper: "zlib" | "gzip" = "zlib",
): AsyncGenerator<Uint8Array> {
  let fed = 0;
  async function* feed(): AsyncGenerator<Uint8Array> {
    for await (const piece of compressed) {
      for (let at = 0; at < piece.length; at += FEED_BYTES) {
        const slice = piece.subarray(at, at + FEED_BYTES);
        fed += slice.length;
        yield slice;
      }
    }
  }
  const inflater = new DecompressionStream(wrapper === "zlib" ? "deflate" : "gzip") as TransformStream<Uint8Array, Uint8Array>;
  try {
    yield* limitBytes(streamOf(feed()).pipeThrough(inflater), limits, "decompressedBytes");
  } catch (cause) {
    if (cause instanceof MeshkilnError) throw cause;
    const message = `the ${wrapper} stream is cut off or damaged within its first ${fed} bytes (${messageOf(cause)})`;
    throw new MeshkilnError("bad-compression", message, { offset: fed, cause });
  }
}

/** Inflates a whole zlib (or gzip) stream. It throws when the stream is cut off, damaged or too large. */
export async function inflate(compressed: Uint8Array, limits: Limits, wrapper: "zlib" | "gzip" = "zlib"): Promise<Uint8Array> {
  return concatBytes(await Array.fromAsync(inflateChunks([compressed], limits, wrapper)));
}

/** Compresses to a zlib stream. The bytes are the same on every runtime, which the native compressor's are not. */
export async function deflate(bytes: Uint8Array): Promise<Uint8Array> {
  const { zlibSync } = await import("fflate/browser");
  return zlibSync(bytes, { level: 6 });
}
