// Our own, since npm's decoders need `Buffer`, lack run lengths or are huge.
import { ByteReader } from "../io/byte_reader.ts";
import { hasMagic } from "../io/bytes.ts";
import type { Limits } from "../limits.ts";
import { applyPalette, BGR, BGRA, type PackedLayout, RGB555, unpackPixels } from "./packed.ts";
import {
  demandSize,
  flipColumns,
  flipRows,
  makeOpaque,
  makeOpaqueIfInvisible,
  type Pixels,
  unpremultiply,
} from "./pixels.ts";

const [INDEXED, GREY, RUN_LENGTH] = [1, 3, 8];
const [RIGHT_FIRST, TOP_FIRST] = [0x10, 0x20];
const [STRAIGHT_ALPHA, PREMULTIPLIED_ALPHA] = [3, 4];

export function decodeTga(bytes: Uint8Array, limits: Limits): Pixels {
  const reader = new ByteReader(bytes, "the TGA image");
  const [idLength, hasPalette, kind] = reader.bytes(3);
  const [firstColor, colors, colorDepth] = [reader.u16(), reader.u16(), reader.u8()];
  reader.skip(4);
  const size = { width: reader.u16(), height: reader.u16() };
  const [depth, descriptor] = reader.bytes(2);
  demandSize(size, limits);
  reader.skip(idLength);
  const colorLayout = (bits: number): PackedLayout => {
    if (bits === 24 || bits === 32) return bits === 24 ? BGR : BGRA;
    if (bits !== 15 && bits !== 16) throw reader.error("unsupported", `colours of ${bits} bits are not supported`);
    return bits === 16 && descriptor & 15 ? { bytes: 2, masks: RGB555.masks.with(3, 0x8000) } : RGB555;
  };
  const palette = reader.bytes(hasPalette * colors * Math.ceil(colorDepth / 8), "the TGA palette");
  const pixelBytes = Math.ceil(depth / 8);
  const length = size.width * size.height * pixelBytes;
  const stored = kind & RUN_LENGTH ? expandRuns(reader, length, pixelBytes) : reader.bytes(length, "the TGA pixels");

  let pixels: Pixels;
  if ((kind & 7) === INDEXED) {
    if (pixelBytes > 2) throw reader.error("unsupported", `palette indices of ${depth} bits are not supported`);
    const indices = pixelBytes === 1 ? stored : new ByteReader(stored).array(Uint16Array, length / 2);
    const row = unpackPixels(palette, { width: colors, height: 1 }, colorLayout(colorDepth));
    pixels = applyPalette(indices, size, row, firstColor);
  } else if ((kind & 7) === GREY) {
    pixels = unpackPixels(stored, size, { bytes: pixelBytes, masks: [0xff, 0xff, 0xff, depth === 16 ? 0xff00 : 0] });
  } else pixels = unpackPixels(stored, size, colorLayout(depth));

  const alphaKind = declaredAlphaKind(bytes) ?? STRAIGHT_ALPHA;
  if (alphaKind < STRAIGHT_ALPHA) makeOpaque(pixels);
  else makeOpaqueIfInvisible(pixels);
  if (alphaKind === PREMULTIPLIED_ALPHA) unpremultiply(pixels);
  if (descriptor & RIGHT_FIRST) flipColumns(pixels);
  if (!(descriptor & TOP_FIRST)) flipRows(pixels);
  return pixels;
}

function expandRuns(reader: ByteReader, length: number, pixelBytes: number): Uint8Array {
  // A packet gives at most 128 pixels, so a file too short for its size is refused before allocating.
  reader.need(Math.ceil(length / pixelBytes / 128) * (1 + pixelBytes), "the TGA pixels");
  const expanded = new Uint8Array(length);
  for (let at = 0; at < length;) {
    const packet = reader.u8();
    const end = Math.min(length, at + ((packet & 127) + 1) * pixelBytes);
    const stored = reader.bytes(packet & 128 ? pixelBytes : end - at, "a TGA packet");
    for (let from = 0; at < end; from++) expanded[at++] = stored[from % stored.length];
  }
  return expanded;
}

/** What the extension area of version 2 says the fourth channel holds. */
function declaredAlphaKind(bytes: Uint8Array): number | undefined {
  if (!hasMagic(bytes, "TRUEVISION-XFILE.", bytes.length - 18) || bytes.length < 44) return undefined;
  const area = new ByteReader(bytes.subarray(-26)).u32();
  return area === 0 ? undefined : bytes[area + 494];
}
