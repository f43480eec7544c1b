import { MeshkilnError } from "../errors.ts";
import { ByteReader } from "../io/byte_reader.ts";
import { hasMagic } from "../io/bytes.ts";
import type { Limits } from "../limits.ts";
import { demandSize, type Pixels, pixelsOfImageData } from "./pixels.ts";
import { imageSizeOf } from "./size.ts";
import { wasmModule } from "./wasm.ts";

export const WEBP_MAX_SIDE = 16383;

export type WebpSetting =
  /**
   * `sharp` picks the half-size chroma that keeps each channel's edges best, which takes longer. `quick` skips the
   * search for the blocks that look best, which halves the time and adds about 5% to the file.
   */
  | { readonly codec: "lossy"; readonly quality: number; readonly sharp?: boolean; readonly quick?: boolean }
  /** Where the picture is not smooth, its values may give up their lowest `droppedBits`. */
  | { readonly codec: "lossless"; readonly droppedBits?: number };

interface Encoder {
  encode(data: Uint8Array, width: number, height: number, config: Record<string, number>): Uint8Array | null;
}

const withEncoder = wasmModule<Encoder>("webp", "codec/enc/webp_enc_simd");
const withDecoder = wasmModule<{ decode(bytes: Uint8Array): ImageData | null }>("webp", "codec/dec/webp_dec");

/** libwebp's defaults, but for `exact`: filtering shows the colour under clear pixels, and alpha may be no opacity. */
// deno-fmt-ignore
const CONFIG = {
  quality: 75, target_size: 0, target_PSNR: 0, sns_strength: 50, filter_strength: 60, filter_sharpness: 0,
  filter_type: 1, partitions: 0, segments: 4, pass: 1, show_compressed: 0, preprocessing: 0, autofilter: 0,
  partition_limit: 0, alpha_compression: 1, alpha_filtering: 1, alpha_quality: 100, lossless: 0, exact: 1,
  image_hint: 0, emulate_jpeg_size: 0, thread_level: 0, low_memory: 0, near_lossless: 100, use_delta_palette: 0,
  use_sharp_yuv: 0,
};
const ANIMATED = 2;

export async function encodeWebp({ width, height, data }: Pixels, setting: WebpSetting): Promise<Uint8Array> {
  const config = setting.codec === "lossy"
    ? { quality: setting.quality, use_sharp_yuv: Number(setting.sharp ?? false), method: setting.quick ? 2 : 4 }
    // Here `quality` is effort. More gains about 1% for several times the work.
    : { lossless: 1, quality: 25, method: 2, near_lossless: 100 - 20 * (setting.droppedBits ?? 0) };
  return await withEncoder("the WebP encoder failed", (encoder) => {
    const bytes = encoder.encode(data, width, height, { ...CONFIG, ...config });
    if (!bytes) throw new Error(`it refused ${width} x ${height} pixels`);
    return bytes;
  });
}

export async function decodeWebp(bytes: Uint8Array, limits: Limits): Promise<Pixels> {
  const reader = new ByteReader(bytes, "the WebP image");
  reader.skip(4);
  reader.skip(reader.u32(), "the WebP data");
  demandSize(imageSizeOf(bytes) ?? { width: 0, height: 0 }, limits);
  if (hasMagic(bytes, "VP8X", 12) && bytes[20] & ANIMATED) {
    throw new MeshkilnError("unsupported", "animated WebP is not supported");
  }
  return await withDecoder("the WebP image is damaged", (decoder) => {
    const decoded = decoder.decode(bytes);
    if (!decoded) throw new MeshkilnError("malformed", "the WebP image is damaged: its pixels do not decode");
    return pixelsOfImageData(decoded);
  });
}
