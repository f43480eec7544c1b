// Our own, since npm's decoders need `Buffer`, lack run lengths or are huge.
import { ByteReader } from "../io/byte_reader.ts";
import type { Limits } from "../limits.ts";
import { applyPalette, BGR, BGRA, type PackedLayout, RGB555, spreadSamples, unpackPixels } from "./packed.ts";
import { demandSize, flipRows, type ImageSize, makeOpaqueIfInvisible, type Pixels } from "./pixels.ts";

const [PLAIN, RUNS_8, RUNS_4, MASKS, ALPHA_MASKS] = [0, 1, 2, 3, 6];
const OS2_HEADER = 12;

export function decodeBmp(bytes: Uint8Array, limits: Limits): Pixels {
  const reader = new ByteReader(bytes, "the BMP image");
  reader.skip(10);
  const [pixelsAt, headerSize] = [reader.u32(), reader.u32()];
  const old = headerSize === OS2_HEADER;
  const [width, signedHeight] = old ? [reader.u16(), reader.u16()] : [reader.i32(), reader.i32()];
  const [, depth] = [reader.u16(), reader.u16()];
  const [compression, , , , colors] = old ? [PLAIN, 0, 0, 0, 0] : reader.array(Uint32Array, 6);
  const size = { width, height: Math.abs(signedHeight) };
  demandSize(size, limits);
  const depths = { [PLAIN]: [1, 2, 4, 8, 16, 24, 32], [RUNS_8]: [8], [RUNS_4]: [4], [MASKS]: [16, 32] };
  if (!depths[(compression === ALPHA_MASKS ? MASKS : compression) as keyof typeof depths]?.includes(depth)) {
    throw reader.error("unsupported", `compression ${compression} at ${depth} bits a pixel is not supported`);
  }

  const body = new ByteReader(bytes.subarray(pixelsAt), "the BMP pixels", pixelsAt);
  const stride = Math.ceil(width * depth / 32) * 4;
  // Some writers leave out the last row's padding.
  const rows = (): Uint8Array => body.bytes(stride * (size.height - 1) + Math.ceil(width * depth / 8));
  let pixels: Pixels;
  if (depth > 8) {
    let layout: PackedLayout = depth === 16 ? RGB555 : depth === 24 ? BGR : BGRA;
    if (compression !== PLAIN) {
      const masks = [reader.u32(), reader.u32(), reader.u32()];
      layout = { ...layout, masks: [...masks, headerSize >= 56 || compression === ALPHA_MASKS ? reader.u32() : 0] };
    }
    pixels = unpackPixels(rows(), size, layout, stride);
    makeOpaqueIfInvisible(pixels);
  } else {
    reader.skip(14 + headerSize - reader.position);
    const entry = { ...BGR, bytes: old ? 3 : 4 };
    const room = Math.max(0, Math.floor((pixelsAt - reader.position) / entry.bytes));
    const count = Math.min(colors || 256, 1 << depth, room);
    const palette = unpackPixels(
      reader.bytes(count * entry.bytes, "the BMP palette"),
      { width: count, height: 1 },
      entry,
    );
    const indices = compression === PLAIN ? spreadSamples(rows(), size, depth, stride) : expandRuns(body, size, depth);
    pixels = applyPalette(indices, size, palette);
  }
  if (signedHeight > 0) flipRows(pixels);
  return pixels;
}

function expandRuns(reader: ByteReader, { width, height }: ImageSize, depth: number): Uint8Array {
  const indices = new Uint8Array(width * height);
  let [x, y] = [0, 0];
  const put = (byte: number, place: number): void => {
    if (x < width) indices[y * width + x++] = depth === 8 ? byte : place & 1 ? byte & 15 : byte >> 4;
  };
  while (y < height && !(y === height - 1 && x >= width)) {
    const [count, code] = reader.bytes(2);
    if (count > 0) { for (let at = 0; at < count; at++) put(code, at); }
    else if (code === 0) [x, y] = [0, y + 1];
    else if (code === 1) break;
    else if (code === 2) [x, y] = [x + reader.u8(), y + reader.u8()];
    else {
      const literal = reader.bytes(Math.ceil(code * depth / 16) * 2);
      for (let at = 0; at < code; at++) put(literal[at * depth >> 3], at);
    }
  }
  return indices;
}
