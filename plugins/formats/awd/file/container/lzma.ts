// All use of LZMA. Each direction has its own library, loaded on first use.
import { checkLimit, type Limits, MeshkilnError } from "../../../../../core/mod.ts";
import { ByteReader, ByteWriter } from "../../../../../core/io/mod.ts";

const USUAL_PROPERTIES = 0x5d;
const SMALLEST_DICTIONARY = 4096;
// The encoder collects its output in a plain array, and the runtime aborts when one grows much beyond this.
const LARGEST_INPUT = 2 ** 26;
// On model data the encoder's higher levels take up to twice as long and save nothing.
const LEVEL = 1;

interface Encoder {
  /** Returns signed bytes. */
  compress(bytes: Uint8Array, level: number): number[];
}

let encoder: Promise<Encoder> | undefined;

interface LzmaStream {
  properties: number;
  dictionary: number;
  /** Absent when a mark ends the data. */
  size?: number;
  data: Uint8Array;
}

/** Decodes either layout. `offset` is where `stored` starts in the file, and `used` what it has decompressed so far. */
export async function decodeLzma(stored: Uint8Array, limits: Limits, offset: number, used = 0): Promise<Uint8Array> {
  const { properties, dictionary, size, data } = parseStream(new ByteReader(stored, "the LZMA stream", offset));
  const fail = (code: string, fault: string, cause?: unknown): MeshkilnError =>
    new MeshkilnError(code, `the LZMA stream at byte ${offset} ${fault}`, { offset, cause });
  const checkSize = (length: number): void =>
    checkLimit(limits, "decompressedBytes", used + length, "bytes after decompression", { offset });
  if (!isUsable(properties) || data[0] !== 0) throw fail("bad-compression", "has a damaged header");
  checkSize(size ?? 0);
  if (size === 0) return new Uint8Array();

  // The decoder stops at the size in its header, so a stream of unknown size is given one just beyond the limit.
  const stop = Math.min(size ?? Math.floor(limits.decompressedBytes - used) + 1, 2 ** 31 - 1);
  const window = Math.max(SMALLEST_DICTIONARY, Math.min(dictionary, stop));
  const input = new ByteWriter(13 + data.length).u8(properties).u32(window).u32(stop).u32(0).bytes(data).finish();
  const { decompress } = await import("lzma1");
  let output: Uint8Array;
  try {
    output = decompress(failingAtEnd(input, () => fail("truncated", `ends early, after ${stored.length} bytes`)));
  } catch (cause) {
    throw cause instanceof MeshkilnError ? cause : fail("bad-compression", "is damaged", cause);
  }
  checkSize(output.length);
  if (size === undefined ? output.length < stop : output.length === size) return output;
  throw fail("bad-compression", `holds ${output.length} bytes, not the ${size ?? "number"} it declares`);
}

/** The classic `.lzma` stream that Flash reads: with its size, and no end mark. `bytes` must not be empty. */
export async function encodeLzma(bytes: Uint8Array): Promise<Uint8Array> {
  if (bytes.length > LARGEST_INPUT) {
    const message = `LZMA can take ${LARGEST_INPUT} bytes at once, not ${bytes.length}; use compression=zlib`;
    throw new MeshkilnError("unsupported", message);
  }
  return new Uint8Array((await (encoder ??= loadEncoder())).compress(bytes, LEVEL));
}

/** In a worker the library takes over `onmessage` as it loads, unless it finds none. */
async function loadEncoder(): Promise<Encoder> {
  const handler = Object.getOwnPropertyDescriptor(globalThis, "onmessage");
  if (handler?.get) Object.defineProperty(globalThis, "onmessage", { ...handler, get: () => undefined });
  try {
    return Object.assign((await import("lzma/src/lzma-c.js")).default.LZMA, { disableEndMark: true });
  } finally {
    if (handler?.get) Object.defineProperty(globalThis, "onmessage", handler);
  }
}

/** Flash writes properties, dictionary and a 64-bit size. The draft puts a 32-bit size first. */
function parseStream(reader: ByteReader): LzmaStream {
  const head = reader.bytes(14);
  const view = new DataView(head.buffer, head.byteOffset);
  const [low, high] = [view.getUint32(5, true), view.getUint32(9, true)];
  const unknown = low === 0xffffffff && high === 0xffffffff;
  // In Flash's layout byte 4 is the top of the dictionary's size, which is never that large. Data opens with a zero.
  const isDraft = head[9] === 0 && (head[4] === USUAL_PROPERTIES || high !== 0 || head[13] !== 0);
  reader.position = isDraft ? 9 : 13;
  const data = reader.bytes(reader.remaining);
  if (isDraft) return { properties: head[4], dictionary: low, size: view.getUint32(0, true), data };
  const size = unknown ? undefined : high * 2 ** 32 + low;
  return { properties: head[0], dictionary: view.getUint32(1, true), size, data };
}

/** The bounds that xz sets. Beyond them, a few bytes would call for megabytes of tables. */
function isUsable(properties: number): boolean {
  return properties < 225 && properties % 9 + Math.floor(properties / 9) % 5 <= 4;
}

/** The decoder invents bytes once its input runs out. This view claims one byte more, and throws when that is read. */
function failingAtEnd(bytes: Uint8Array, error: () => Error): Uint8Array {
  return new Proxy(bytes, {
    get(target, key): number {
      if (key === "length") return target.length + 1;
      const byte = target[Number(key)];
      if (byte === undefined) throw error();
      return byte;
    },
  });
}
