import { ByteReader } from "../../../../../core/io/byte_reader.ts";
import { concatBytes, hasMagic } from "../../../../../core/io/bytes.ts";
import { checkModelSize, inflateModel } from "../../../../../core/io/compression.ts";
import { inflateChunks } from "../../../../../core/io/compression.ts";
import { checkLimit, type Limits, MeshkilnError, type Reporter } from "../../../../../core/mod.ts";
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
}

interface Reading {
  isWhole: boolean;
  limits: Limits;
  reporter?: Reporter;
  /** Set when the blocks are to become a scene. Those that are only passed on may repeat as much as they like. */
  isModel?: boolean;
}

export async function openFile(
  source: Uint8Array | AsyncIterable<Uint8Array>,
  settings: Omit<Reading, "isWhole">,
): Promise<OpenedFile> {
  const isWhole = source instanceof Uint8Array;
  const file = new ByteQueue(isWhole ? [source] : source);
  const stored = await readHeader(file, isWhole).catch((error) => {
    file.close();
    throw error;
  });
  const { minorVersion, streaming, compression, doubles } = stored;
  return {
    header: { minorVersion, streaming, compression, doubles },
    blocks: blocksOf(file, stored, { ...settings, isWhole }),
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

async function bodyOf(file: ByteQueue, header: StoredHeader, reading: Reading): Promise<Pieces> {
  const { isWhole, limits, reporter } = reading;
  const stored = storedBody(file, header, limits, reporter);
  if (header.compression === "none") return stored;
  if (header.compression === "lzma") return (await import("./lzma.ts")).decodeLzma(stored, limits, HEADER_BYTES);
  if (!isWhole) return inflateChunks(stored, limits);
  return [await inflateModel(concatBytes(await Array.fromAsync(stored)), limits, storedBytesOf(file, reading))];
}

const storedBytesOf = (file: ByteQueue, { isModel }: Reading): number => isModel ? file.arrived : Infinity;

async function* blocksOf(file: ByteQueue, header: StoredHeader, reading: Reading): AsyncGenerator<PlacedBlock> {
  const { limits } = reading, isInflated = header.compression !== "none";
  let offset = HEADER_BYTES;
  let inflated = 0;
  let body = new ByteQueue([]);
  const take = (count: number, what: string): Uint8Array => {
    if (body.length < count) new ByteReader(body.peek(), what, offset).need(count);
    offset += count;
    if (isInflated) inflated += count;
    return body.take(count);
  };
  try {
    body = new ByteQueue(await bodyOf(file, header, reading));
    while (body.length >= BLOCK_HEADER_BYTES || await body.fill(BLOCK_HEADER_BYTES) || body.length > 0) {
      const head = take(BLOCK_HEADER_BYTES, "a block's header");
      const id = wordAt(head, 0), namespace = head[4], type = head[5], flags = head[6], size = wordAt(head, 7);
      const start = offset;
      if (isInflated) checkModelSize(limits, inflated + size, Infinity, { offset });
      while (body.length < size && await body.fill(body.length + 1)) {
        if (isInflated) checkModelSize(limits, inflated + body.length, storedBytesOf(file, reading), { offset });
      }
      let data = take(size, `block ${id}`);
      if (flags & BLOCK_FLAGS.compressed) {
        data = await unpackBlock(data, flags, limits, start, storedBytesOf(file, reading), inflated);
        inflated += data.length;
      }
      yield { id, namespace, type, data, offset: start };
    }
  } finally {
    body.close();
    file.close();
  }
}

const wordAt = (bytes: Uint8Array, at: number): number =>
  (bytes[at] | bytes[at + 1] << 8 | bytes[at + 2] << 16 | bytes[at + 3] << 24) >>> 0;

/** The limit is for all blocks together, and an error gives the block's place. */
async function unpackBlock(
  data: Uint8Array,
  flags: number,
  limits: Limits,
  offset: number,
  storedBytes: number,
  before: number,
): Promise<Uint8Array> {
  if (flags & BLOCK_FLAGS.lzma) {
    const pieces: Uint8Array[] = [];
    let size = before;
    for await (const piece of (await import("./lzma.ts")).decodeLzma([data], limits, offset, before)) {
      checkModelSize(limits, size += piece.length, storedBytes, { offset });
      pieces.push(piece);
    }
    return concatBytes(pieces);
  }
  try {
    return await inflateModel(data, limits, storedBytes, before);
  } catch (cause) {
    if (!(cause instanceof MeshkilnError)) throw cause;
    throw new MeshkilnError(cause.code, `the block at byte ${offset}: ${cause.message}`, { offset, cause });
  }
}
