import type { ByteReader } from "../../io/byte_reader.ts";
import { linearToSrgb } from "../../math/color.ts";
import { blankPixels, type Pixels, wordsOf } from "../pixels.ts";
import type { PvrHeader } from "./header.ts";
import { demandTwiddlable, twiddledIndex } from "./twiddle.ts";

/** Which of red, green, blue and alpha each channel letter fills: l is luminance, i intensity and x padding. */
const FILLS: Readonly<Record<string, number[]>> = {
  r: [0],
  g: [1],
  b: [2],
  a: [3],
  l: [0, 1, 2],
  i: [0, 1, 2, 3],
  x: [],
};

/** Decodes a format that is named by its channels. Undefined for any other, and for channels that hold no colour. */
export function decodeUncompressed(reader: ByteReader, header: PvrHeader): Pixels | undefined {
  if (!/^([rgbalix]\d+)+$/.test(header.format)) return undefined;
  const channels = [...header.format.matchAll(/(\D)(\d+)/g)].map(([, letter, bits]) => ({
    letter,
    bits: Number(bits),
  }));
  const total = channels.reduce((sum, { bits }) => sum + bits, 0);
  // Whole numbers follow one another. Other channels share one word, the first on top.
  const separate = channels.every(({ bits }) => [8, 16, 32].includes(bits));
  const float = header.numbers === "float";
  if (float ? !separate || channels.some(({ bits }) => bits === 8) : !separate && ![8, 16, 32].includes(total)) {
    return undefined;
  }
  if (header.twiddled) demandTwiddlable(reader, header);
  const bytes = reader.bytes(header.width * header.height * total / 8, "the PVR pixels");
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const pixels = blankPixels(header);
  // Alpha alone is a mask over white.
  wordsOf(pixels).fill(channels.every(({ letter }) => letter === "a") ? 0xffffffff : 0xff000000);
  let before = 0;
  for (const { letter, bits } of channels) {
    const valueAt = float
      ? floatReader(view, bits, letter !== "a")
      : integerReader(view, separate ? bits : total, separate ? 0 : total - before - bits, bits, header.numbers);
    for (const channel of FILLS[letter]) {
      for (let to = channel, from = separate ? before / 8 : 0; from < bytes.length; to += 4, from += total / 8) {
        pixels.data[to] = valueAt(from) * 255 + 0.5;
      }
    }
    before += bits;
  }
  return header.twiddled ? untwiddle(pixels) : pixels;
}

/** Gives the value from 0 to 1 of the channel at a byte offset. */
type ChannelReader = (at: number) => number;

function integerReader(view: DataView, wordBits: number, shift: number, bits: number, numbers: string): ChannelReader {
  const largest = 2 ** bits - 1;
  // Signed values run from -1 to 1, which pictures store around mid-grey.
  const signBit = numbers === "signed" ? 1 << bits - 1 : 0;
  return (at) => {
    const word = wordBits === 8
      ? view.getUint8(at)
      : wordBits === 16
      ? view.getUint16(at, true)
      : view.getUint32(at, true);
    return ((word >>> shift & largest ^ signBit) >>> 0) / largest;
  };
}

function floatReader(view: DataView, bits: number, isColor: boolean): ChannelReader {
  return (at) => {
    const value = Math.min(1, Math.max(0, bits === 16 ? view.getFloat16(at, true) : view.getFloat32(at, true)));
    return isColor ? linearToSrgb(value) : value;
  };
}

function untwiddle(stored: Pixels): Pixels {
  const { width, height } = stored;
  const pixels = blankPixels(stored);
  const [from, to] = [wordsOf(stored), wordsOf(pixels)];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) to[y * width + x] = from[twiddledIndex(x, y, width, height)];
  }
  return pixels;
}
