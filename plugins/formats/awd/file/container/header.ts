import { ByteReader } from "../../../../../core/io/byte_reader.ts";
import { ByteWriter } from "../../../../../core/io/byte_writer.ts";
import { hasMagic } from "../../../../../core/io/bytes.ts";
import { MeshkilnError } from "../../../../../core/mod.ts";
import { isAwd1 } from "./recognize.ts";
import type { AwdCompression, AwdHeader } from "./types.ts";

export const HEADER_BYTES = 12;
export const BLOCK_HEADER_BYTES = 11;
export const BLOCK_FLAGS = { compressed: 0x08, lzma: 0x10 };

const FLAGS = { streaming: 0x01, matrices: 0x02, geometry: 0x04, properties: 0x08 };
const COMPRESSIONS: readonly AwdCompression[] = ["none", "zlib", "lzma"];

export interface StoredHeader extends AwdHeader {
  /** The length of the body as stored, where the header gives one. */
  bodyLength?: number;
  /** What that length would be in the big-endian pre-release, if the file may be one. */
  bigEndianLength?: number;
}

export function unsupportedVersion(what: string, offset: number): MeshkilnError {
  const message = `byte ${offset} shows that this is ${what}; only AWD 2.0 and 2.1 can be read`;
  return new MeshkilnError("unsupported", message, { offset });
}

/** Reads the header, and names the relatives of AWD 2 that cannot be read. `head` may be longer than the header. */
export function decodeHeader(head: Uint8Array): StoredHeader {
  if (isAwd1(head)) throw unsupportedVersion("AWD 1, the text format", 0);
  if (!hasMagic(head, "AWD".slice(0, head.length))) {
    throw new MeshkilnError("malformed", `expected "AWD" at byte 0`, { offset: 0 });
  }
  const reader = new ByteReader(head, "the header");
  reader.need(HEADER_BYTES);
  reader.skip(3);
  const [major, minorVersion, flags] = [reader.u8(), reader.u8(), reader.u16()];
  if (major === 0) throw unsupportedVersion("a big-endian prototype of AWD 2", 3);
  if (major !== 2) throw unsupportedVersion(major === 3 ? "AWD 3, for 2D timelines" : `AWD ${major}`, 3);
  const compression = COMPRESSIONS[head[reader.position]];
  if (!compression) throw reader.error("unsupported", `compression ${head[reader.position]} is none of 0, 1 and 2`);
  reader.skip(1);
  const length = reader.u32();
  const swapped = new DataView(head.buffer, head.byteOffset).getUint32(8, false);
  const streaming = (flags & FLAGS.streaming) !== 0;
  // Exporters of 2.0 set these bits and wrote float32 all the same.
  const has = (flag: number): boolean => minorVersion > 0 && (flags & flag) !== 0;
  return {
    minorVersion,
    streaming,
    compression,
    doubles: { matrices: has(FLAGS.matrices), geometry: has(FLAGS.geometry), properties: has(FLAGS.properties) },
    bodyLength: length === 0 || (streaming && length === 0xffffffff) ? undefined : length,
    bigEndianLength: minorVersion === 0 && swapped !== length ? swapped : undefined,
  };
}

export function encodeHeader({ minorVersion, streaming, compression, doubles }: AwdHeader, length: number): Uint8Array {
  if (length > 0xffffffff) throw new MeshkilnError("unsupported", `AWD holds 4 GiB, but the body has ${length} bytes`);
  const flags = (streaming ? FLAGS.streaming : 0) | (doubles.matrices ? FLAGS.matrices : 0) |
    (doubles.geometry ? FLAGS.geometry : 0) | (doubles.properties ? FLAGS.properties : 0);
  return new ByteWriter(HEADER_BYTES).bytes(new TextEncoder().encode("AWD")).u8(2).u8(minorVersion).u16(flags)
    .u8(COMPRESSIONS.indexOf(compression)).u32(length).finish();
}
