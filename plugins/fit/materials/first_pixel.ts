// A look at the top left corner of a picture, at a cost that does not grow with its size.
import { decodeImage, imageTypeOf } from "../../../core/image/mod.ts";
import { concatBytes } from "../../../core/io/mod.ts";
import type { Limits } from "../../../core/mod.ts";

/** More compressed data than a first pixel can need. */
const HEAD = 2048;

/** The red, green and blue of a true-colour PNG's or a JPEG's first pixel. Undefined where only decoding can tell. */
export async function firstPixelOf(bytes: Uint8Array, limits: Limits): Promise<ArrayLike<number> | undefined> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const type = imageTypeOf(bytes)?.extension;
  try {
    if (type === "png") return await firstOfPng(bytes, view);
    return type === "jpg" ? (await decodeImage(cornerOfJpeg(bytes, view), limits)).data : undefined;
  } catch {
    return undefined; // Decoding the whole will say what is wrong.
  }
}

async function firstOfPng(bytes: Uint8Array, view: DataView): Promise<number[] | undefined> {
  const [depth, colorType] = bytes.subarray(24);
  if (colorType !== 2 && colorType !== 6) return undefined;
  let at = 8;
  while (String.fromCharCode(...bytes.subarray(at + 4, at + 8)) !== "IDAT") at += 12 + view.getUint32(at);
  const { Unzlib } = await import("fflate");
  let row: Uint8Array | undefined;
  new Unzlib((piece) => row ??= piece).push(bytes.subarray(at + 8, at + 8 + Math.min(HEAD, view.getUint32(at))));
  // No filter changes the first pixel, which has no neighbours yet.
  return row && row.length > 3 * depth / 8 ? [0, 1, 2].map((channel) => row![1 + channel * depth / 8]) : undefined;
}

/** The same file as far as the start of its first scan, but saying that it has one pixel. */
function cornerOfJpeg(bytes: Uint8Array, view: DataView): Uint8Array {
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
