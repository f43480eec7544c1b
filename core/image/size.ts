import { MeshkilnError } from "../errors.ts";
import { ByteReader } from "../io/byte_reader.ts";
import { hasMagic } from "../io/bytes.ts";
import { readJpegFrame } from "./jpeg_segments.ts";
import type { ImageSize } from "./pixels.ts";
import { readPvrHeader } from "./pvr/header.ts";
import { imageTypeOf } from "./sniff.ts";

type SizeReader = (view: DataView, bytes: Uint8Array) => [width: number, height: number];

const u16s =
  (width: number, height: number): SizeReader => (view) => [view.getUint16(width, true), view.getUint16(height, true)];
const u32s =
  (width: number, height: number): SizeReader => (view) => [view.getUint32(width, true), view.getUint32(height, true)];

const SIZE_READERS: Readonly<Record<string, SizeReader>> = {
  png: (view) => [view.getUint32(16), view.getUint32(20)],
  jpg(_, bytes): [number, number] {
    const { width, height } = readJpegFrame(bytes);
    return [width, height];
  },
  pvr: (view, bytes) => (hasMagic(bytes, "PVR") ? u32s(28, 24) : u32s(8, 4))(view, bytes),
  bmp: (view, bytes) =>
    bytes[14] === 12 ? u16s(18, 20)(view, bytes) : [view.getInt32(18, true), Math.abs(view.getInt32(22, true))],
  tga: u16s(12, 14),
  gif: u16s(6, 8),
  dds: u32s(16, 12),
  ktx: u32s(36, 40),
  ktx2: u32s(20, 24),
  webp(view, bytes): [number, number] {
    const field = (at: number, shift: number, bits: number): number =>
      view.getUint32(at, true) >>> shift & 2 ** bits - 1;
    if (hasMagic(bytes, "VP8X", 12)) return [field(23, 8, 24) + 1, field(26, 8, 24) + 1];
    if (hasMagic(bytes, "VP8L", 12)) return [field(21, 0, 14) + 1, field(21, 14, 14) + 1];
    return [field(26, 0, 14), field(26, 16, 14)];
  },
};

/** An image's size, from its header alone. Undefined when the header is cut off, or is of a type not known here. */
export function imageSizeOf(bytes: Uint8Array): ImageSize | undefined {
  const readSize: SizeReader | undefined = SIZE_READERS[imageTypeOf(bytes)?.extension ?? ""];
  try {
    const [width = 0, height = 0] = readSize?.(new DataView(bytes.buffer, bytes.byteOffset, bytes.length), bytes) ?? [];
    return width > 0 && height > 0 ? { width, height } : undefined;
  } catch (error) {
    if (error instanceof RangeError || error instanceof MeshkilnError) return undefined;
    throw error;
  }
}

const DDS_CUBE_OR_VOLUME = 0x200200;

/** Whether a file is a cube map, an array or a volume, of which decoding gives only the first picture. */
export function holdsSeveralPictures(bytes: Uint8Array): boolean {
  const words = (count: number): Uint32Array => new ByteReader(bytes, "the image").array(Uint32Array, count);
  const type = imageTypeOf(bytes)?.extension;
  if (type === "pvr") return readPvrHeader(new ByteReader(bytes, "the PVR image")).several;
  // KTX2's depth, layers and faces.
  if (type === "ktx2") return Math.max(...words(10).subarray(7)) > 1;
  return type === "dds" && (words(29)[28] & DDS_CUBE_OR_VOLUME) !== 0;
}
