// LZMA streams as AWD frames them. The encoder is a library, loaded on first use.
import { checkLimit, type Limits, MeshkilnError } from "../../../../../core/mod.ts";
import { ByteReader, concatBytes } from "../../../../../core/io/mod.ts";
import { ByteQueue, type Pieces } from "./byte_queue.ts";
import { LzmaDecoder, type LzmaSettings } from "./lzma_decoder.ts";

const USUAL_PROPERTIES = 0x5d;
const LARGEST_PROPERTIES = 224;
// Enough to tell the two layouts apart.
const HEAD_BYTES = 14;
// A stream of unknown size is measured before more of it is kept than this, or than this many times its own length.
const UNMEASURED_BYTES = 2 ** 25;
const UNMEASURED_RATIO = 16;
// The encoder collects its output in a plain array, and the runtime aborts when one grows much beyond this.
const LARGEST_INPUT = 2 ** 26;
// On model data the encoder's higher levels take up to twice as long and save nothing.
const LEVEL = 1;

interface Encoder {
  /** Returns signed bytes. */
  compress(bytes: Uint8Array, level: number): number[];
}

let encoder: Promise<Encoder> | undefined;

/** Decodes either layout as it arrives. `offset` is where it starts in the file, and `used` what came out before it. */
export async function* decodeLzma(
  stored: Pieces,
  limits: Limits,
  offset: number,
  used = 0,
): AsyncGenerator<Uint8Array> {
  const fail = (code: string, fault: string): MeshkilnError =>
    new MeshkilnError(code, `the LZMA stream at byte ${offset} ${fault}`, { offset });
  const checkSize = (length: number): void =>
    checkLimit(limits, "decompressedBytes", used + length, "bytes after decompression", { offset });
  const input = new ByteQueue(stored);
  await input.fill(HEAD_BYTES);
  const settings = takeSettings(input, offset);
  if (settings.properties > LARGEST_PROPERTIES) throw fail("bad-compression", "has a damaged header");
  checkSize(settings.size ?? 0);

  const decoder = new LzmaDecoder(settings);
  let unmeasured: Uint8Array[] | undefined = settings.size === undefined ? [] : undefined;
  let trusted = 2 ** 20;
  while (!decoder.end) {
    const isLast = !await input.fill(1);
    const arrived = input.take(input.length);
    unmeasured?.push(arrived);
    trusted = Math.min(trusted + arrived.length * UNMEASURED_RATIO, UNMEASURED_BYTES);
    for (const piece of decoder.decode(arrived, isLast)) {
      checkSize(decoder.length);
      if (unmeasured && decoder.length > trusted) {
        await input.fill(Infinity);
        measure(concatBytes([...unmeasured, input.peek()]), settings, checkSize);
        unmeasured = undefined;
      }
      yield piece.slice();
    }
  }
  checkSize(decoder.length);
  if (decoder.end === "cut") throw fail("truncated", "ends early");
  if (decoder.end === "damaged") throw fail("bad-compression", "is damaged");
  if (decoder.end !== "done") {
    const amount = decoder.end === "too-long" ? "more" : "fewer";
    throw fail("bad-compression", `holds ${amount} than the ${settings.size} bytes it declares`);
  }
  // The source has checks of its own to make at its end.
  while (await input.fill(1)) input.take(input.length);
}

/** Decodes without keeping. It gives up at a match beyond its small window, which real decoding then bounds. */
function measure(data: Uint8Array, settings: LzmaSettings, checkSize: (length: number) => void): void {
  const decoder = new LzmaDecoder({ ...settings, dictionary: Math.min(settings.dictionary, 2 * UNMEASURED_BYTES) });
  for (const _ of decoder.decode(data, true)) checkSize(decoder.length);
}

/** Flash writes properties, dictionary and a 64-bit size. The draft puts a 32-bit size first. */
function takeSettings(input: ByteQueue, offset: number): LzmaSettings {
  const head = new ByteReader(input.peek(), "the LZMA stream", offset).bytes(HEAD_BYTES);
  const view = new DataView(head.buffer, head.byteOffset);
  const [low, high] = [view.getUint32(5, true), view.getUint32(9, true)];
  const unknown = low === 0xffffffff && high === 0xffffffff;
  // In Flash's layout byte 4 is the top of the dictionary's size, which is never that large. Data opens with a zero.
  const isDraft = head[9] === 0 && (head[4] === USUAL_PROPERTIES || high !== 0 || head[13] !== 0);
  input.take(isDraft ? 9 : 13);
  if (isDraft) return { properties: head[4], dictionary: low, size: view.getUint32(0, true) };
  return { properties: head[0], dictionary: view.getUint32(1, true), size: unknown ? undefined : high * 2 ** 32 + low };
}

/** The classic `.lzma` stream that Flash reads: with its size, and no end mark. `bytes` must not be empty. */
export async function encodeLzma(bytes: Uint8Array): Promise<Uint8Array> {
  if (bytes.length > LARGEST_INPUT) {
    const message = `LZMA can take ${LARGEST_INPUT} bytes at once, not ${bytes.length}; use compression=zlib`;
    throw new MeshkilnError("unsupported", message);
  }
  return new Uint8Array((await (encoder ??= loadEncoder())).compress(bytes, LEVEL));
}

/** In a worker, and under Bun, the library takes over `onmessage` as it loads, unless it finds none. */
async function loadEncoder(): Promise<Encoder> {
  const handler = Object.getOwnPropertyDescriptor(globalThis, "onmessage");
  if (handler) Object.defineProperty(globalThis, "onmessage", { value: undefined, configurable: true, writable: true });
  try {
    return Object.assign((await import("lzma/src/lzma-c.js")).default.LZMA, { disableEndMark: true });
  } finally {
    if (handler) Object.defineProperty(globalThis, "onmessage", handler);
  }
}
