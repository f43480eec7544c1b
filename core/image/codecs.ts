import { MeshkilnError } from "../errors.ts";
import type { Limits } from "../limits.ts";
import type { Pixels } from "./pixels.ts";
import { imageTypeOf } from "./sniff.ts";

type Decoder = (bytes: Uint8Array, limits: Limits) => Pixels | Promise<Pixels>;

const DECODERS: Readonly<Record<string, () => Promise<Decoder>>> = {
  png: async () => (await import("./png_decode.ts")).decodePng,
  jpg: async () => (await import("./jpeg.ts")).decodeJpeg,
  tga: async () => (await import("./tga.ts")).decodeTga,
  bmp: async () => (await import("./bmp.ts")).decodeBmp,
  dds: async () => (await import("./dds.ts")).decodeDds,
  pvr: async () => (await import("./pvr/decode.ts")).decodePvr,
  webp: async () => (await import("./webp.ts")).decodeWebp,
  ktx2: async () => (await import("./ktx2.ts")).decodeKtx2,
};

/**
 * Decodes PNG, JPEG, WebP, KTX2, TGA, BMP, DDS or PVR, upright. Of mipmaps and cube maps it gives the first picture. It
 * throws a MeshkilnError, whose code is `unsupported` for another type of file or of pixel.
 */
export async function decodeImage(bytes: Uint8Array, limits: Limits): Promise<Pixels> {
  const type = imageTypeOf(bytes);
  if (!type) throw new MeshkilnError("unsupported", "the bytes are of no known image type");
  if (!(type.extension in DECODERS)) {
    throw new MeshkilnError("unsupported", `there is no decoder for ${type.mediaType}`);
  }
  return await (await DECODERS[type.extension]())(bytes, limits);
}

/** Encodes a picture. JPEG leaves out alpha, and takes a `quality` from 1 to 100, which is 90 by default. */
export async function encodeImage(
  pixels: Pixels,
  mediaType: "image/png" | "image/jpeg",
  options: { quality?: number } = {},
): Promise<Uint8Array> {
  const { width, height, data } = pixels;
  if (data.length === 0 || data.length !== width * height * 4) {
    throw new MeshkilnError("malformed", `${data.length} bytes are not the RGBA pixels of ${width} x ${height}`);
  }
  if (mediaType === "image/png") return (await import("./png_encode.ts")).encodePng(pixels);
  if (mediaType === "image/jpeg") return (await import("./jpeg.ts")).encodeJpeg(pixels, options.quality ?? 90);
  throw new MeshkilnError("unsupported", `there is no encoder for ${mediaType}`);
}
