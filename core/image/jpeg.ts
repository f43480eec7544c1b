import jpeg from "jpeg-js";
import { MeshkilnError, messageOf } from "../errors.ts";
import type { Limits } from "../limits.ts";
import { holdsRgb, readJpegFrame, withoutStrayBytes } from "./jpeg_segments.ts";
import { demandSize, type Pixels } from "./pixels.ts";

const MAX_SIDE = 0xffff;
/** Baseline, extended and progressive, all with Huffman codes. */
const SUPPORTED_FRAMES = [0xc0, 0xc1, 0xc2];

export function decodeJpeg(bytes: Uint8Array, limits: Limits): Pixels {
  const frame = readJpegFrame(bytes);
  demandSize(frame, limits);
  if (!SUPPORTED_FRAMES.includes(frame.marker) || frame.precision !== 8) {
    const kind = `frame type ${frame.marker - 0xc0} and ${frame.precision} bits`;
    throw new MeshkilnError("unsupported", `JPEG of ${kind} is not supported`);
  }
  try {
    // The ceilings hold a second frame header, or absurd sampling factors, to what the first header promised.
    const { width, height, data } = jpeg.decode(withoutStrayBytes(bytes), {
      colorTransform: holdsRgb(bytes) ? false : undefined,
      useTArray: true,
      maxResolutionInMP: (frame.width * frame.height + 1) / 1e6,
      maxMemoryUsageInMB: 4 + (frame.width + 32) * (frame.height + 32) * 32 / 2 ** 20,
    });
    demandSize({ width, height }, limits);
    return { width, height, data };
  } catch (cause) {
    throw new MeshkilnError("malformed", `the JPEG image is damaged or cut off: ${messageOf(cause)}`, { cause });
  }
}

export function encodeJpeg(pixels: Pixels, quality: number): Uint8Array {
  if (Math.max(pixels.width, pixels.height) > MAX_SIDE) {
    throw new MeshkilnError(
      "unsupported",
      `JPEG holds sides up to ${MAX_SIDE}, not ${pixels.width} x ${pixels.height}`,
    );
  }
  return new Uint8Array(jpeg.encode(pixels, quality).data);
}
