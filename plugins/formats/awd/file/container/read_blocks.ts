import { inflateOnDemand } from "../../../../../core/internal.ts";
import { checkLimit, type Limits, MeshkilnError, type Reporter } from "../../../../../core/mod.ts";
import { ByteReader, concatBytes, hasMagic, inflate, inflateChunks } from "../../../../../core/io/mod.ts";
import { ByteQueue, type Pieces } from "./byte_queue.ts";
import {
  BLOCK_FLAGS,
  BLOCK_HEADER_BYTES,
  decodeHeader,
  HEADER_BYTES,
  type StoredHeader,
  unsupportedVersion,
} from "./header.ts";
import { AWD1_HEAD_BYTES } from "./recognize.ts";
import type { AwdHeader, PlacedBlock } from "./types.ts";

export interface OpenedFile {
  header: AwdHeader;
  /** Each block as soon as its last byte has arrived. */
  blocks: AsyncGenerator<PlacedBlock>;
  /** How many bytes of the file have arrived. */
  storedBytes(): number;
}

export async function openFile(
  source: Uint8Array | AsyncIterable<Uint8Array>,
  limits: Limits,
  reporter?: Reporter,
): Promise<OpenedFile> {
  const isWhole = source instanceof Uint8Array;
  const file = new ByteQueue(isWhole ? [source] : source);
  const stored = await readHeader(file, isWhole).catch((error) => {
    file.close();
    throw error;
  });
  async function* blocks(): AsyncGenerator<PlacedBlock> {
    let body: ByteQueue | undefined;
    try {
      body = new ByteQueue(await decompressed(storedBody(file, stored, limits, reporter), stored, isWhole, limits));
      yield* blocksOf(body, limits, stored.compression !== "none");
    } finally {
      body?.close();
      file.close();
    }
  }
  const { minorVersion, streaming, compression, doubles } = stored;
  return {
    header: { minorVersion, streaming, compression, doubles },
    blocks: blocks(),
    storedBytes: () => file.arrived,
  };
}

async function readHeader(file: ByteQueue, isWhole: boolean): Promise<StoredHeader> {
  await file.fill(HEADER_BYTES);
  if (!hasMagic(file.peek(), "AWD")) await file.fill(AWD1_HEAD_BYTES);
  const header = decodeHeader(file.peek());
  file.take(HEADER_BYTES);
  // Only the file's length tells the pre-release. A stream is read ahead for it only as far as it must be read anyway.
  const { bigEndianLength, bodyLength = 0 } = header;
  if (bigEndianLength === undefined || !(isWhole || bigEndianLength < bodyLength)) return header;
  await file.fill(bigEndianLength + 1);
  if (file.length === bigEndianLength) throw unsupportedVersion("the big-endian pre-release of AWD 2", 8);
  return header;
}

/** The body as it is stored. A streaming file may run on beyond the length it declares, but none may fall short. */
async function* storedBody(
  file: ByteQueue,
  { bodyLength, streaming }: StoredHeader,
  limits: Limits,
  reporter?: Reporter,
): AsyncGenerator<Uint8Array> {
  const end = streaming ? Infinity : bodyLength ?? Infinity;
  let length = 0;
  while (length < end && await file.fill(1)) {
    const piece = file.take(Math.min(file.length, end - length));
    length += piece.length;
    checkLimit(limits, "inputBytes", HEADER_BYTES + length, "bytes of input");
    yield piece;
  }
  const offset = HEADER_BYTES + length;
  if (length < (bodyLength ?? 0)) {
    const message = `the body at byte ${HEADER_BYTES} needs ${bodyLength} bytes, ${length} remain`;
    throw new MeshkilnError("truncated", message, { offset });
  }
  if (await file.fill(1)) reporter?.warn("trailing-data", `the body ends at byte ${offset}; ignored what follows`);
}

async function decompressed(
  stored: AsyncIterable<Uint8Array>,
  { compression }: AwdHeader,
  isWhole: boolean,
  limits: Limits,
): Promise<Pieces> {
  if (compression === "none") return stored;
  if (compression === "lzma") return (await import("./lzma.ts")).decodeLzma(stored, limits, HEADER_BYTES);
  return isWhole ? inflateOnDemand(concatBytes(await Array.fromAsync(stored)), limits) : inflateChunks(stored, limits);
}

async function* blocksOf(body: ByteQueue, limits: Limits, isInflated: boolean): AsyncGenerator<PlacedBlock> {
  let offset = HEADER_BYTES;
  let inflated = 0;
  const take = (count: number, what: string): Uint8Array => {
    if (body.length < count) new ByteReader(body.peek(), what, offset).need(count);
    offset += count;
    if (isInflated) inflated += count;
    return body.take(count);
  };
  while (await body.fill(BLOCK_HEADER_BYTES) || body.length > 0) {
    const head = new ByteReader(take(BLOCK_HEADER_BYTES, "a block's header"));
    const [id, namespace, type, flags, size] = [head.u32(), head.u8(), head.u8(), head.u8(), head.u32()];
    const start = offset;
    if (isInflated) checkLimit(limits, "decompressedBytes", inflated + size, "bytes after decompression", { offset });
    await body.fill(size);
    let data = take(size, `block ${id}`);
    if (flags & BLOCK_FLAGS.compressed) {
      data = flags & BLOCK_FLAGS.lzma
        ? concatBytes(await Array.fromAsync((await import("./lzma.ts")).decodeLzma([data], limits, start, inflated)))
        : await inflateBlock(data, limits, start, inflated);
      inflated += data.length;
    }
    yield { id, namespace, type, data, offset: start };
  }
}

/** The limit is for all blocks together, and an error gives the block's place. */
async function inflateBlock(data: Uint8Array, limits: Limits, offset: number, used: number): Promise<Uint8Array> {
  try {
    return await inflate(data, { ...limits, decompressedBytes: limits.decompressedBytes - used });
  } catch (cause) {
    if (!(cause instanceof MeshkilnError)) throw cause;
    if (cause.code === "limit-exceeded") {
      checkLimit(limits, "decompressedBytes", limits.decompressedBytes + 1, "bytes after decompression", { offset });
    }
    throw new MeshkilnError(cause.code, `the block at byte ${offset}: ${cause.message}`, { offset, cause });
  }
}
