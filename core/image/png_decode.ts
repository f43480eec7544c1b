// fast-png inflates without a bound, pads data that is cut short, misreads interlacing below 8 bits, and is slow.
import { MeshkilnError } from "../errors.ts";
import { concatBytes, release } from "../io/bytes.ts";
import { inflateWhole } from "../io/compression.ts";
import type { Limits } from "../limits.ts";
import { applyPalette, spreadSamples, unpackPixels } from "./packed.ts";
import { blankPixels, demandSize, type Pixels, wordsOf } from "./pixels.ts";
import { CHANNELS, chunksOf, COLOR_TYPE, type PngHeader, readPngHeader } from "./png_chunks.ts";
import { unfilterRows } from "./png_filters.ts";

/** The first column and row of each interlace pass, then its steps. */
const ADAM7 = [[0, 0, 8, 8], [4, 0, 8, 8], [0, 4, 4, 8], [2, 0, 4, 4], [0, 2, 2, 4], [1, 0, 2, 2], [0, 1, 1, 2]];

const strideOf = ({ width, depth, colorType }: PngHeader): number => Math.ceil(width * CHANNELS[colorType] * depth / 8);

export async function decodePng(bytes: Uint8Array, limits: Limits): Promise<Pixels> {
  const header = readPngHeader(bytes);
  demandSize(header, limits);
  const chunks = [...chunksOf(bytes)];
  const dataOf = (wanted: string): Uint8Array =>
    concatBytes(chunks.filter(([type]) => type === wanted).map(([, data]) => data));
  const filtered = await inflateWhole(dataOf("IDAT"), limits, { expected: (1 + strideOf(header)) * header.height });
  const [palette, transparency] = [dataOf("PLTE"), dataOf("tRNS")];
  let at = 0;
  const nextPass = (width: number, height: number): Pixels => {
    const pass = { ...header, width, height, interlaced: false };
    const rows = filtered.subarray(at, at += (1 + strideOf(pass)) * height);
    if (at > filtered.length) {
      throw new MeshkilnError("truncated", `the PNG pixels need ${at} bytes, ${filtered.length} are there`);
    }
    const samples = samplesOf(pass, rows);
    return pass.colorType === COLOR_TYPE.indexed
      ? applyPalette(samples, pass, paletteOf(palette, transparency))
      : widen(samples, pass, transparency);
  };
  const pixels = header.interlaced ? interlace(header, nextPass) : nextPass(header.width, header.height);
  release(filtered);
  return pixels;
}

function interlace(header: PngHeader, nextPass: (width: number, height: number) => Pixels): Pixels {
  const pixels = blankPixels(header);
  const words = wordsOf(pixels);
  for (const [left, top, stepX, stepY] of ADAM7) {
    const [width, height] = [Math.ceil((header.width - left) / stepX), Math.ceil((header.height - top) / stepY)];
    if (width <= 0 || height <= 0) continue;
    const pass = wordsOf(nextPass(width, height));
    for (let y = top, from = 0; y < header.height; y += stepY) {
      for (let x = left; x < header.width; x += stepX) words[y * header.width + x] = pass[from++];
    }
  }
  return pixels;
}

function samplesOf(pass: PngHeader, rows: Uint8Array): ArrayLike<number> {
  const { depth, colorType } = pass, stride = strideOf(pass);
  const bytes = unfilterRows(rows, stride, Math.ceil(CHANNELS[colorType] * depth / 8));
  if (depth <= 8) return depth === 8 ? bytes : spreadSamples(bytes, pass, depth, stride);
  return new Uint16Array(bytes.length / 2).map((_, at) => bytes[2 * at] << 8 | bytes[2 * at + 1]);
}

function paletteOf(colors: Uint8Array, alphas: Uint8Array): Pixels {
  const width = Math.min(256, Math.floor(colors.length / 3));
  if (width === 0) throw new MeshkilnError("malformed", "the PNG image has indices but no palette");
  const palette = unpackPixels(colors, { width, height: 1 }, { bytes: 3, masks: [0xff, 0xff00, 0xff0000, 0] });
  alphas.subarray(0, width).forEach((alpha, index) => palette.data[index * 4 + 3] = alpha);
  return palette;
}

/** `key` is the one colour that is transparent, as 16-bit numbers, or empty. */
function widen(samples: ArrayLike<number>, pass: PngHeader, key: Uint8Array): Pixels {
  const pixels = blankPixels(pass);
  const { data } = pixels;
  const channels = CHANNELS[pass.colorType];
  if (pass.depth === 8 && channels >= 3 && key.length === 0) return fillWithColors(pixels, samples as Uint8Array);
  const step = channels < 3 ? 0 : 1;
  const factor = 255 / (2 ** pass.depth - 1);
  const [keyRed, keyGreen, keyBlue] = [0, 2 * step, 4 * step].map((at) =>
    key.length === channels * 2 ? key[at] << 8 | key[at + 1] : -1
  );
  for (let to = 0, from = 0; to < data.length; to += 4, from += channels) {
    const red = samples[from], green = samples[from + step], blue = samples[from + 2 * step];
    data[to] = red * factor + 0.5;
    data[to + 1] = green * factor + 0.5;
    data[to + 2] = blue * factor + 0.5;
    if (channels % 2 === 0) data[to + 3] = samples[from + channels - 1] * factor + 0.5;
    else data[to + 3] = red === keyRed && green === keyGreen && blue === keyBlue ? 0 : 255;
  }
  return pixels;
}

/** Nearly every large PNG is plain RGB or RGBA, which this takes in a quarter of the time. */
function fillWithColors(pixels: Pixels, bytes: Uint8Array): Pixels {
  const words = wordsOf(pixels);
  if (bytes.length === pixels.data.length) pixels.data.set(bytes);
  else {
    for (let to = 0, from = 0; to < words.length; to++, from += 3) {
      words[to] = bytes[from] | bytes[from + 1] << 8 | bytes[from + 2] << 16 | 255 << 24;
    }
  }
  return pixels;
}
