import type { Pixels } from "../../../../core/image/mod.ts";
import { hasMagic } from "../../../../core/io/bytes.ts";
import { type Image, type Limits, MeshkilnError } from "../../../../core/mod.ts";

const BIT_DEPTH = 24, COLOR_TYPE = 25, HAS_COLOR = 2, HAS_ALPHA = 4;

export const isPng = (bytes?: Uint8Array): bytes is Uint8Array => bytes !== undefined && hasMagic(bytes, "\x89PNG");

export function isGreyPng({ bytes }: Image): boolean {
  return isPng(bytes) && (bytes[COLOR_TYPE] & HAS_COLOR) === 0;
}

export function isDeepPng({ bytes }: Image): boolean {
  return isPng(bytes) && bytes[BIT_DEPTH] === 16;
}

/** The pixels of a PNG of which some are not opaque. M3D has no alpha mode: its readers blend whatever they find. */
export async function seeThroughPixels({ bytes }: Image, limits: Limits): Promise<Pixels | undefined> {
  if (!isPng(bytes) || !(bytes[COLOR_TYPE] & HAS_ALPHA || hasTransparencyChunk(bytes))) return undefined;
  const { decodeImage, hasAlpha } = await import("../../../../core/image/mod.ts");
  try {
    const pixels = await decodeImage(bytes, limits);
    return hasAlpha(pixels) ? pixels : undefined;
  } catch (error) {
    // A picture that cannot be decoded is still passed on as it is.
    if (error instanceof MeshkilnError && error.code !== "limit-exceeded") return undefined;
    throw error;
  }
}

function hasTransparencyChunk(png: Uint8Array): boolean {
  const view = new DataView(png.buffer, png.byteOffset, png.length);
  for (let at = 8; at + 8 <= png.length && !hasMagic(png, "IDAT", at + 4); at += 12 + view.getUint32(at)) {
    if (hasMagic(png, "tRNS", at + 4)) return true;
  }
  return false;
}
