import { MeshkilnError } from "../../errors.ts";
import { ByteReader } from "../../io/byte_reader.ts";
import { hasMagic } from "../../io/bytes.ts";
import type { ImageSize } from "../pixels.ts";
import { imageTypeOf } from "../sniff.ts";

/** What the three versions of the PVR header say about the first picture. */
export interface PvrHeader extends ImageSize {
  /** The name of a compressed format, or channels with their bits, such as "r5g6b5". */
  readonly format: string;
  /** For ASTC, the number of its block size. */
  readonly astc?: number;
  /** Whether more faces, layers or slices follow. */
  readonly several: boolean;
  /** How uncompressed channels hold their values. */
  readonly numbers: "unsigned" | "signed" | "float";
  readonly opaque?: boolean;
  readonly premultiplied?: boolean;
  readonly twiddled?: boolean;
  readonly bottomFirst: boolean;
  readonly rightFirst?: boolean;
}

// deno-fmt-ignore
const FORMATS = [
  "PVRTC 2 bpp", "PVRTC 2 bpp", "PVRTC 4 bpp", "PVRTC 4 bpp", "PVRTC2 2 bpp", "PVRTC2 4 bpp", "ETC1", "DXT1", "DXT2",
  "DXT3", "DXT4", "DXT5", "BC4", "BC5", "BC6", "BC7", "UYVY", "YUY2", "1-bit", "RGB9E5", "RGBG8888", "GRGB8888",
  "ETC2 RGB", "ETC2 RGBA", "ETC2 RGB A1", "EAC R11", "EAC RG11",
];
const OPAQUE_FORMATS = [0, 2];
const [FIRST_ASTC, FIRST_3D_ASTC, LAST_ASTC] = [27, 41, 50];
const FIRST_FLOAT_TYPE = 12;
const PREMULTIPLIED = 2;
export const ORIENTATION_KEY = 3;

// deno-fmt-ignore
const LEGACY_FORMATS: Readonly<Record<number, string>> = {
  0x00: "a4r4g4b4", 0x01: "a1r5g5b5", 0x02: "r5g6b5", 0x03: "x1r5g5b5", 0x04: "r8g8b8", 0x05: "b8g8r8a8",
  0x06: "a8r3g3b2", 0x07: "l8", 0x08: "l8a8", 0x09: "1-bit", 0x0a: "YUY2", 0x0b: "UYVY", 0x0c: "PVRTC 2 bpp",
  0x0d: "PVRTC 4 bpp", 0x10: "r4g4b4a4", 0x11: "r5g5b5a1", 0x12: "r8g8b8a8", 0x13: "r5g6b5", 0x14: "r5g5b5x1",
  0x15: "r8g8b8", 0x16: "l8", 0x17: "l8a8", 0x18: "PVRTC 2 bpp", 0x19: "PVRTC 4 bpp", 0x1a: "b8g8r8a8", 0x1b: "a8",
  0x1c: "PVRTC2 4 bpp", 0x1d: "PVRTC2 2 bpp", 0x20: "DXT1", 0x21: "DXT2", 0x22: "DXT3", 0x23: "DXT4", 0x24: "DXT5",
  0x25: "r3g3b2", 0x26: "a4l4", 0x36: "ETC1",
};
const [TWIDDLED, CUBE_MAP, HAS_ALPHA, FLIPPED] = [0x200, 0x1000, 0x8000, 0x10000];

/** Reads a header of any version, and leaves `reader` at the largest level of the first face. */
export function readPvrHeader(reader: ByteReader): PvrHeader {
  const first = reader.bytes(4);
  return hasMagic(first, "PVR") ? readVersion3(reader) : readLegacy(reader, first[0]);
}

/**
 * Whether `decodeImage` turns this PVR file over. Engines upload its rows as they are stored, so a model's UVs may
 * depend on that. Undefined for any other bytes.
 */
export function storesBottomFirst(bytes: Uint8Array): boolean | undefined {
  try {
    return imageTypeOf(bytes)?.extension === "pvr" ? readPvrHeader(new ByteReader(bytes)).bottomFirst : undefined;
  } catch (error) {
    if (error instanceof MeshkilnError) return undefined;
    throw error;
  }
}

function readVersion3(reader: ByteReader): PvrHeader {
  const flags = reader.u32();
  const described = reader.bytes(8);
  const [, channelType, height, width, depth, surfaces, faces, , metadataSize] = reader.array(
    Uint32Array,
    9,
    "the PVR header",
  );
  const [code, bits] = new ByteReader(described).array(Uint32Array, 2);
  const channels = [0, 1, 2, 3].filter((at) => described[at + 4] > 0)
    .map((at) => String.fromCharCode(described[at]).replace(/[^a-z]/, "?") + described[at + 4]).join("");
  const compressed = FORMATS[code] ?? (code >= FIRST_3D_ASTC && code <= LAST_ASTC ? "3D ASTC" : `number ${code}`);
  // Unless told otherwise, a flat texture is bottom first and a cube's face top first, as OpenGL takes them.
  const [x = 0, y = faces === 6 ? 0 : 1] = orientationOf(reader.section(metadataSize, "the PVR metadata"));
  return {
    width,
    height,
    format: bits ? channels : compressed,
    astc: !bits && code >= FIRST_ASTC && code < FIRST_3D_ASTC ? code - FIRST_ASTC : undefined,
    several: Math.max(depth, surfaces, faces) > 1,
    numbers: channelType >= FIRST_FLOAT_TYPE ? "float" : channelType % 2 ? "signed" : "unsigned",
    opaque: !bits && OPAQUE_FORMATS.includes(code),
    premultiplied: (flags & PREMULTIPLIED) !== 0,
    bottomFirst: y !== 0,
    rightFirst: x !== 0,
  };
}

function orientationOf(metadata: ByteReader): Uint8Array {
  while (metadata.remaining >= 12) {
    const [owner, key] = [metadata.bytes(4), metadata.u32()];
    const value = metadata.bytes(Math.min(metadata.u32(), metadata.remaining));
    if (hasMagic(owner, "PVR\x03") && key === ORIENTATION_KEY) return value;
  }
  return new Uint8Array();
}

function readLegacy(reader: ByteReader, headerSize: number): PvrHeader {
  const [height, width, , flags, , , , , , alphaMask] = reader.array(Uint32Array, headerSize / 4 - 1, "the PVR header");
  const format = LEGACY_FORMATS[flags & 0xff] ?? `number 0x${(flags & 0xff).toString(16)}`;
  return {
    width,
    height,
    format,
    several: (flags & CUBE_MAP) !== 0,
    numbers: "unsigned",
    opaque: format.startsWith("PVRTC") && !(flags & HAS_ALPHA) && !alphaMask,
    twiddled: (flags & TWIDDLED) !== 0,
    // Flat textures store their rows this way whether or not they set the flag that says so.
    bottomFirst: !(flags & CUBE_MAP) || (flags & FLIPPED) !== 0,
  };
}
