// PVR version 3, with mipmaps. Rows are stored bottom first, since engines upload them as they are and POD's V runs up.
import { ByteWriter } from "../../io/byte_writer.ts";
import { encodeBasis, type Sampling, TARGETS, transcode } from "../basis.ts";
import { flipRows, hasAlpha, type Pixels, withoutAlpha } from "../pixels.ts";
import { resizeImage } from "../resize.ts";
import { ORIENTATION_KEY } from "./header.ts";

/** ETC1 holds no alpha, and PVRTC needs a square whose side is a power of two. `effort` runs from 0 to 4. */
export interface PvrSetting {
  readonly codec: "etc1" | "etc2" | "pvrtc" | "astc" | "plain";
  readonly effort?: number;
}

/** PVR's number and the transcoder's, without alpha and with it. ETC1's blocks are also ETC2's. */
const BLOCK_FORMATS = {
  etc1: [[6, TARGETS.etc1], [6, TARGETS.etc1]],
  etc2: [[22, TARGETS.etc1], [23, TARGETS.etc2Alpha]],
  pvrtc: [[2, TARGETS.pvrtc], [3, TARGETS.pvrtcAlpha]],
  astc: [[27, TARGETS.astc], [27, TARGETS.astc]],
} as const;
const MAGIC = 0x03525650;

export async function encodePvr(
  upright: Pixels,
  { codec, effort }: PvrSetting,
  sampling: Sampling,
): Promise<Uint8Array> {
  const pixels = { ...upright, data: upright.data.slice() };
  flipRows(pixels);
  const alpha = hasAlpha(pixels);
  const writer = new ByteWriter().u32(MAGIC).u32(0);
  let levels: Uint8Array[];
  if (codec === "plain") {
    levels = mipmapsOf(pixels, sampling).map((level) => alpha ? level.data : withoutAlpha(level));
    writer.bytes(new TextEncoder().encode(alpha ? "rgba\b\b\b\b" : "rgb\0\b\b\b\0"));
  } else {
    const [code, target] = BLOCK_FORMATS[codec][Number(alpha)];
    levels = await transcode(
      await encodeBasis(pixels, { codec: "uastc", lambda: 0, effort }, sampling),
      target,
      Infinity,
    );
    writer.u32(code).u32(0);
  }
  // The colour space stays "linear" for colours too: Phong engines want the values as they are.
  // Then come the channel type, the size, depth, surfaces, faces, levels and the metadata's size.
  writer.bytes(Uint32Array.of(0, 0, pixels.height, pixels.width, 1, 1, 1, levels.length, 15));
  writer.u32(MAGIC).u32(ORIENTATION_KEY).u32(3).bytes(Uint8Array.of(0, 1, 0));
  for (const level of levels) writer.bytes(level);
  return writer.finish();
}

function mipmapsOf(pixels: Pixels, sampling: Sampling): Pixels[] {
  if (sampling.mipmaps === false || pixels.width * pixels.height === 1) return [pixels];
  const half = { width: Math.max(1, pixels.width >> 1), height: Math.max(1, pixels.height >> 1) };
  return [pixels, ...mipmapsOf(resizeImage(pixels, half, sampling), sampling)];
}
