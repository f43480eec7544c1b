import { MeshkilnError } from "../errors.ts";
import { ByteReader } from "../io/byte_reader.ts";
import { concatBytes } from "../io/bytes.ts";
import type { ImageSize } from "./pixels.ts";

export type Chunk = readonly [type: string, data: Uint8Array];

export interface PngHeader extends ImageSize {
  readonly depth: number;
  readonly colorType: number;
  readonly interlaced: boolean;
}

export const COLOR_TYPE = { grey: 0, rgb: 2, indexed: 3, greyAlpha: 4, rgba: 6 } as const;
export const CHANNELS: Readonly<Record<number, number>> = { 0: 1, 2: 3, 3: 1, 4: 2, 6: 4 };
const DEPTHS: Readonly<Record<number, number[]>> = { 0: [1, 2, 4, 8, 16], 3: [1, 2, 4, 8] };
const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 13, 10, 26, 10);

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** The chunks before the last, IEND. */
export function* chunksOf(bytes: Uint8Array): Generator<Chunk> {
  const reader = new ByteReader(bytes, "the PNG image");
  reader.skip(SIGNATURE.length);
  while (true) {
    const start = reader.bytes(8, "a PNG chunk");
    const type = String.fromCharCode(...start.subarray(4));
    if (type === "IEND") return;
    yield [type, reader.bytes(viewOf(start).getUint32(0) + 4, "a PNG chunk").subarray(0, -4)];
  }
}

export function readPngHeader(bytes: Uint8Array): PngHeader {
  const [[type, data] = ["IEND", bytes]] = chunksOf(bytes);
  if (type !== "IHDR" || data.length !== 13) {
    throw new MeshkilnError("malformed", "the PNG image has no header chunk at byte 8", { offset: 8 });
  }
  const [depth, colorType, compression, filtering, interlace] = data.subarray(8);
  const known = colorType in CHANNELS && (DEPTHS[colorType] ?? [8, 16]).includes(depth);
  if (!known || compression || filtering || interlace > 1) {
    const methods = `methods ${compression}, ${filtering}, ${interlace}`;
    throw new MeshkilnError(
      "unsupported",
      `PNG of colour type ${colorType}, ${depth} bits and ${methods} is not supported`,
    );
  }
  const view = viewOf(data);
  return { width: view.getUint32(0), height: view.getUint32(4), depth, colorType, interlaced: interlace === 1 };
}

/** A whole file of a header and the given chunks. */
export function assemblePng(header: PngHeader, chunks: readonly Chunk[]): Uint8Array {
  const fields = Uint8Array.of(0, 0, 0, 0, 0, 0, 0, 0, header.depth, header.colorType, 0, 0, Number(header.interlaced));
  viewOf(fields).setUint32(0, header.width);
  viewOf(fields).setUint32(4, header.height);
  const all: Chunk[] = [["IHDR", fields], ...chunks, ["IEND", new Uint8Array()]];
  return concatBytes([SIGNATURE, ...all.map(frame)]);
}

function frame([type, data]: Chunk): Uint8Array {
  const framed = new Uint8Array(data.length + 12);
  viewOf(framed).setUint32(0, data.length);
  framed.set(new TextEncoder().encode(type), 4);
  framed.set(data, 8);
  viewOf(framed).setUint32(data.length + 8, crc32(framed.subarray(4, -4)));
  return framed;
}

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  for (let bit = 0; bit < 8; bit++) byte = byte & 1 ? 0xedb88320 ^ byte >>> 1 : byte >>> 1;
  return byte;
});

function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (let at = 0; at < bytes.length; at++) crc = CRC_TABLE[(crc ^ bytes[at]) & 255] ^ crc >>> 8;
  return ~crc >>> 0;
}
