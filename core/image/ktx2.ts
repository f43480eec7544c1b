import { MeshkilnError } from "../errors.ts";
import { ByteReader } from "../io/byte_reader.ts";
import { ByteWriter } from "../io/byte_writer.ts";
import { checkLimit, type Limits } from "../limits.ts";
import { TARGETS, transcode } from "./basis.ts";
import { demandSize, flipRows, type ImageSize, type Pixels } from "./pixels.ts";

const IDENTIFIER = Uint8Array.from("\xabKTX 20\xbb\r\n\x1a\n", (letter) => letter.charCodeAt(0));

/** The sizes of ASTC's blocks, in the order in which both Vulkan and PVR number them. */
// deno-fmt-ignore
export const ASTC_BLOCKS: readonly (readonly [width: number, height: number])[] = [
  [4, 4], [5, 4], [5, 5], [6, 5], [6, 6], [8, 5], [8, 6], [8, 8], [10, 5], [10, 6], [10, 8], [10, 10], [12, 10], [12, 12],
];
/** Vulkan's number for the first. Each has a linear and an sRGB form. */
const FIRST_ASTC = 157;

/** Decodes ETC1S, UASTC and ASTC. */
export async function decodeKtx2(bytes: Uint8Array, limits: Limits): Promise<Pixels> {
  const reader = new ByteReader(bytes, "the KTX2 image");
  reader.skip(IDENTIFIER.length);
  const [format, , width, height, , , , , , , , keysAt, keysLength] = reader.array(Uint32Array, 17, "the KTX2 header");
  demandSize({ width, height }, limits);
  if (format !== 0 && !ASTC_BLOCKS[format - FIRST_ASTC >> 1]) {
    throw new MeshkilnError("unsupported", `KTX2 of Vulkan format ${format} is not supported`);
  }
  const [start, length, expanded] = [0, 1, 2].map(() => reader.u32() + reader.u32() * 2 ** 32);
  if (start + length > bytes.length) {
    throw new MeshkilnError("truncated", `the KTX2 pixels end at byte ${start + length}, ${bytes.length} are there`);
  }
  checkLimit(limits, "decompressedBytes", expanded, "bytes in a level of a KTX2 image");
  const pixels = { width, height, data: (await transcode(bytes, TARGETS.pixels, 1))[0] };
  if (/KTXorientation\0.u/.test(new TextDecoder().decode(bytes.subarray(keysAt, keysAt + keysLength)))) {
    flipRows(pixels);
  }
  return pixels;
}

/** Decodes bare blocks of the size `ASTC_BLOCKS[kind]`. The transcoder takes them only inside a KTX2 file. */
export async function decodeAstc(reader: ByteReader, { width, height }: ImageSize, kind: number): Promise<Pixels> {
  const [across, down] = ASTC_BLOCKS[kind];
  const blocks = reader.bytes(Math.ceil(width / across) * Math.ceil(height / down) * 16, "the ASTC pixels");
  const [descriptorAt, descriptorLength, blocksAt] = [104, 44, 160];
  const [astcModel, bt709, linear] = [162, 1, 1];
  const words = (...values: number[]): Uint32Array => Uint32Array.from(values);
  const file = new ByteWriter(blocksAt + blocks.length).bytes(IDENTIFIER)
    .bytes(words(FIRST_ASTC + 2 * kind, 1, width, height, 0, 0, 1, 1, 0))
    .bytes(words(descriptorAt, descriptorLength, 0, 0, 0, 0, 0, 0))
    .bytes(words(blocksAt, 0, blocks.length, 0, blocks.length, 0))
    .bytes(words(descriptorLength, 0)).u16(2).u16(descriptorLength - 4)
    .bytes(Uint8Array.of(astcModel, bt709, linear, 0, across - 1, down - 1, 0, 0))
    .bytes(words(16, 0, 127 << 16, 0, 0, 0xffffffff, 0, 0, 0))
    .bytes(blocks);
  return { width, height, data: (await transcode(file.finish(), TARGETS.pixels, 1))[0] };
}
