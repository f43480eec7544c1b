import { hasMagic } from "../io/bytes.ts";

/** A kind of image file. */
export interface ImageType {
  /** Its media type, such as "image/png". */
  readonly mediaType: string;
  /** Its usual file extension, without the dot. */
  readonly extension: string;
}

const u32At = (bytes: Uint8Array, at: number): number =>
  (bytes[at] | bytes[at + 1] << 8 | bytes[at + 2] << 16 | bytes[at + 3] << 24) >>> 0;

/** TGA has no magic, so every field of its header must make sense. */
function isTga(bytes: Uint8Array): boolean {
  const [, hasPalette, kind] = bytes;
  return bytes.length > 18 && hasPalette <= 1 && [1, 2, 3, 9, 10, 11].includes(kind) &&
    ((kind & 7) !== 1 || hasPalette === 1) &&
    (bytes[12] | bytes[13]) > 0 && (bytes[14] | bytes[15]) > 0 && [8, 15, 16, 24, 32].includes(bytes[16]) &&
    bytes[17] < 64;
}

/** Version 1 has no magic, but its header states its own size, a bit depth and the size of the data. */
const isPvr1 = (bytes: Uint8Array): boolean =>
  u32At(bytes, 0) === 44 && [2, 4, 8, 16, 24, 32].includes(u32At(bytes, 24)) && u32At(bytes, 20) > 0 &&
  [4, 8].every((at) => u32At(bytes, at) > 0 && u32At(bytes, at) <= 0x8000);

const isPvr = (bytes: Uint8Array): boolean =>
  hasMagic(bytes, "PVR\x03") || (u32At(bytes, 0) === 52 && hasMagic(bytes, "PVR!", 44)) || isPvr1(bytes);

const SIGNATURES: readonly [string, string, (bytes: Uint8Array) => boolean][] = [
  ["image/png", "png", (bytes) => hasMagic(bytes, "\x89PNG\r\n\x1a\n")],
  ["image/jpeg", "jpg", (bytes) => hasMagic(bytes, "\xff\xd8\xff")],
  ["image/x-pvr", "pvr", isPvr],
  ["image/bmp", "bmp", (bytes) => hasMagic(bytes, "BM") && [12, 40, 52, 56, 64, 108, 124].includes(u32At(bytes, 14))],
  ["image/webp", "webp", (bytes) => hasMagic(bytes, "RIFF") && hasMagic(bytes, "WEBP", 8)],
  ["image/avif", "avif", (bytes) => hasMagic(bytes, "ftypavif", 4)],
  ["image/ktx2", "ktx2", (bytes) => hasMagic(bytes, "\xabKTX 20\xbb")],
  ["image/ktx", "ktx", (bytes) => hasMagic(bytes, "\xabKTX 11\xbb")],
  ["image/vnd-ms.dds", "dds", (bytes) => hasMagic(bytes, "DDS \x7c\0\0\0")],
  ["image/gif", "gif", (bytes) => hasMagic(bytes, "GIF87a") || hasMagic(bytes, "GIF89a")],
  ["image/tiff", "tif", (bytes) => hasMagic(bytes, "II*\0") || hasMagic(bytes, "MM\0*")],
  ["image/x-tga", "tga", isTga],
];

/** The kind of image that `bytes` hold, told by content. Undefined when they are no image. */
export function imageTypeOf(bytes: Uint8Array): ImageType | undefined {
  const found = SIGNATURES.find(([, , matches]) => matches(bytes));
  return found && { mediaType: found[0], extension: found[1] };
}
