// Image files laid out byte by byte.
import { deflateSync } from "node:zlib";
import { decodeImage, encodeImage } from "../../../core/image/mod.ts";
import { assemblePng } from "../../../core/image/png_chunks.ts";
import { DEFAULT_LIMITS } from "../../../core/limits.ts";

export const [RED, GREEN, BLUE, WHITE, BLACK] = [
  [255, 0, 0, 255],
  [0, 255, 0, 255],
  [0, 0, 255, 255],
  [255, 255, 255, 255],
  [0, 0, 0, 255],
];
export const grey = (value: number, alpha = 255) => [value, value, value, alpha];

export const u16 = (...values: number[]) => [...new Uint8Array(Uint16Array.from(values).buffer)];
export const u32 = (...values: number[]) => [...new Uint8Array(Uint32Array.from(values).buffer)];
export const ascii = (text: string) => [...text].map((character) => character.charCodeAt(0));
export const repeat = (count: number, values: number[]) => Array.from({ length: count }, () => values).flat();

/** The decoded pixels as rows of [r, g, b, a]. */
export async function rowsOf(bytes: Uint8Array): Promise<number[][][]> {
  const { width, height, data } = await decodeImage(bytes, DEFAULT_LIMITS);
  const pixel = (at: number) => [...data.subarray(at * 4, at * 4 + 4)];
  return Array.from({ length: height }, (_, y) => Array.from({ length: width }, (_, x) => pixel(y * width + x)));
}

export const pixelsOf = (rows: number[][][]) => ({
  width: rows[0].length,
  height: rows.length,
  data: Uint8Array.from(rows.flat(2)),
});

export const flat = (width: number, height: number, color: number[]): number[][][] =>
  Array(height).fill(Array(width).fill(color));

export const imageOf = async (rows: number[][][], path = "map.png") => ({
  name: path.replace(/\.\w+$/, ""),
  path,
  bytes: await encodeImage(pixelsOf(rows), path.endsWith(".jpg") ? "image/jpeg" : "image/png"),
});

/** `format` is a code, or channel letters and their bits. Rows are marked top first unless `orientation` differs. */
export function pvr3(
  format: number | [string, ...number[]],
  width: number,
  height: number,
  body: number[],
  { flags = 0, channelType = 0, faces = 1, orientation = [0, 0, 0] } = {},
) {
  const padded = (values: number[]) => [...values, 0, 0, 0].slice(0, 4);
  const described = typeof format === "number"
    ? u32(format, 0)
    : [...padded(ascii(format[0])), ...padded(format.slice(1) as number[])];
  const metadata = orientation.length ? [...ascii("PVR\x03"), ...u32(3, 3), ...orientation] : [];
  const fields = u32(0, channelType, height, width, 1, 1, faces, 1, metadata.length);
  return Uint8Array.from([...ascii("PVR\x03"), ...u32(flags), ...described, ...fields, ...metadata, ...body]);
}

export function legacyPvr(flags: number, width: number, height: number, body: number[], version = 2) {
  const header = u32(version === 2 ? 52 : 44, height, width, 0, flags, body.length, 16, 0, 0, 0, 0);
  return Uint8Array.from([...header, ...(version === 2 ? [...ascii("PVR!"), ...u32(1)] : []), ...body]);
}

export function tga(
  kind: number,
  width: number,
  height: number,
  depth: number,
  descriptor: number,
  body: number[],
  palette: number[] = [],
) {
  const paletteFields = palette.length ? [...u16(0, palette.length / 3), 24] : [0, 0, 0, 0, 0];
  const header = [0, palette.length ? 1 : 0, kind, ...paletteFields, ...u16(0, 0, width, height), depth, descriptor];
  return Uint8Array.from([...header, ...palette, ...body]);
}

/** `table` is the palette or the masks. */
export function bmp(
  width: number,
  height: number,
  depth: number,
  compression: number,
  body: number[],
  table: number[] = [],
) {
  const info = [...u32(40, width, height), ...u16(1, depth), ...u32(compression, body.length, 0, 0, 0, 0)];
  const start = 54 + table.length;
  return Uint8Array.from([...ascii("BM"), ...u32(start + body.length, 0, start), ...info, ...table, ...body]);
}

/** `format` is a four-letter name, or flags, bits and four masks. */
export function dds(format: string | number[], width: number, height: number, body: number[]) {
  const pixelFormat = typeof format === "string"
    ? [...u32(4), ...ascii(format), ...u32(0, 0, 0, 0, 0)]
    : u32(format[0], 0, ...format.slice(1));
  const start = [...ascii("DDS "), ...u32(124, 0x1007, height, width), ...repeat(14, u32(0)), ...u32(32)];
  return Uint8Array.from([...start, ...pixelFormat, ...repeat(5, u32(0)), ...body]);
}

/** `rows` each start with their filter's number. */
export function png(
  [width, height, depth, colorType]: number[],
  rows: Iterable<number>,
  chunks: Record<string, number[]> = {},
  interlaced = false,
) {
  const extra = Object.entries(chunks).map(([type, data]) => [type, Uint8Array.from(data)] as const);
  const stream = deflateSync(Uint8Array.from(rows));
  return assemblePng({ width, height, depth, colorType, interlaced }, [...extra, ["IDAT", stream]]);
}

/** A picture from a function of the column and row. */
export const painted = (width: number, height: number, colorAt: (x: number, y: number) => number[]) =>
  pixelsOf(Array.from({ length: height }, (_, y) => Array.from({ length: width }, (_, x) => colorAt(x, y))));

/** Red, green, blue and white, from the top left. */
export const quadrants = (side: number) =>
  painted(side, side, (x, y) => [RED, GREEN, BLUE, WHITE][Number(x >= side / 2) + 2 * Number(y >= side / 2)]);

/** Soft waves with some grain, like a photograph. */
export const photograph = (side: number) =>
  painted(side, side, (x, y) => {
    const grain = (x * x * 7 + y * y * 13 + x * y * 5) % 9;
    return [...[0, 1, 2].map((k) => Math.round(120 + 70 * Math.sin(x / 9 + k / 2) * Math.cos(y / 7)) + grain), 255];
  });
