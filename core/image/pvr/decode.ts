import { MeshkilnError } from "../../errors.ts";
import { ByteReader } from "../../io/byte_reader.ts";
import type { Limits } from "../../limits.ts";
import { DXT_DECODERS } from "../blocks/dxt.ts";
import { ETC_DECODERS } from "../blocks/etc.ts";
import type { SurfaceDecoder } from "../blocks/grid.ts";
import { demandSize, flipColumns, flipRows, makeOpaque, type Pixels, unpremultiply } from "../pixels.ts";
import { readPvrHeader } from "./header.ts";
import { pvrtcDecoder } from "./pvrtc.ts";
import { decodeUncompressed } from "./uncompressed.ts";

const COMPRESSED = new Map<string, SurfaceDecoder>([
  ["PVRTC 2 bpp", pvrtcDecoder(2)],
  ["PVRTC 4 bpp", pvrtcDecoder(4)],
  ...ETC_DECODERS,
  ...DXT_DECODERS,
]);

export async function decodePvr(bytes: Uint8Array, limits: Limits): Promise<Pixels> {
  const reader = new ByteReader(bytes, "the PVR image");
  const header = readPvrHeader(reader);
  demandSize(header, limits);
  const pixels = header.astc !== undefined
    ? await (await import("../ktx2.ts")).decodeAstc(reader, header, header.astc)
    : COMPRESSED.get(header.format)?.(reader, header) ?? decodeUncompressed(reader, header);
  if (!pixels) throw new MeshkilnError("unsupported", `the PVR pixel format ${header.format} is not supported`);
  if (header.opaque) makeOpaque(pixels);
  // DXT2 and DXT4 are premultiplied by definition, and their decoders have undone it.
  if (header.premultiplied && !/^DXT[24]/.test(header.format)) unpremultiply(pixels);
  if (header.rightFirst) flipColumns(pixels);
  if (header.bottomFirst) flipRows(pixels);
  return pixels;
}
