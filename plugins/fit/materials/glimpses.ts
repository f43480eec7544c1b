// What the start of a picture's file tells, at a cost that does not grow with its size.
import { imageTypeOf } from "../../../core/image/sniff.ts";
import { concatBytes, hasMagic } from "../../../core/io/bytes.ts";
import type { Limits } from "../../../core/mod.ts";

/** More compressed data than a first pixel can need. */
const HEAD = 2048;

/** False where the header rules alpha out, as it does for most pictures. */
export function mayHaveAlpha(bytes: Uint8Array): boolean {
  const type = imageTypeOf(bytes)?.extension;
  if (type === "png") return bytes[25] >= 4 || chunkOf(bytes, "tRNS") !== undefined;
  if (type === "tga") return bytes[16] !== 24;
  return type === "bmp" ? bytes[28] === 16 || bytes[28] === 32 : type !== "jpg";
}

/** The data of a PNG's first chunk of that name, unless it comes after the first of the pixels. */
function chunkOf(bytes: Uint8Array, name: string): Uint8Array | undefined {
  for (let at = 8; at + 8 <= bytes.length;) {
    const end = at + 8 + new DataView(bytes.buffer, bytes.byteOffset).getUint32(at);
    if (hasMagic(bytes, name, at + 4)) return bytes.subarray(at + 8, end);
    at = hasMagic(bytes, "IDAT", at + 4) ? Infinity : end + 4;
  }
}

/** The red, green and blue of a true-colour PNG's or a JPEG's first pixel. Undefined where only decoding can tell. */
export async function firstPixelOf(bytes: Uint8Array, limits: Limits): Promise<ArrayLike<number> | undefined> {
  const type = imageTypeOf(bytes)?.extension;
  try {
    if (type === "png") return await firstOfPng(bytes);
    if (type !== "jpg") return undefined;
    const { decodeImage } = await import("../../../core/image/mod.ts");
    return (await decodeImage(cornerOfJpeg(bytes), limits)).data;
  } catch {
    return undefined; // Decoding the whole will say what is wrong.
  }
}

async function firstOfPng(bytes: Uint8Array): Promise<number[] | undefined> {
  const [depth, colorType] = bytes.subarray(24);
  if (colorType !== 2 && colorType !== 6) return undefined;
  const { Unzlib } = await import("fflate");
  let row: Uint8Array | undefined;
  new Unzlib((piece) => row ??= piece).push(chunkOf(bytes, "IDAT")!.subarray(0, HEAD));
  // No filter changes the first pixel, which has no neighbours yet.
  return row && row.length > 3 * depth / 8 ? [0, 1, 2].map((channel) => row![1 + channel * depth / 8]) : undefined;
}

/** The same file as far as the start of its first scan, but saying that it has one pixel. */
function cornerOfJpeg(bytes: Uint8Array): Uint8Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let [at, frame] = [2, 0];
  for (let marker = 0; marker !== 0xffda; at += 2 + view.getUint16(at + 2)) {
    marker = view.getUint16(at);
    if (marker >= 0xffc0 && marker <= 0xffc2) frame = at;
  }
  let end = at;
  while (end < at + HEAD && (bytes[end] !== 0xff || bytes[end + 1] === 0)) end++;
  const corner = concatBytes([bytes.subarray(0, end), Uint8Array.of(0, 0xff, 0xd9)]);
  corner.set([0, 1, 0, 1], frame + 5);
  return corner;
}
