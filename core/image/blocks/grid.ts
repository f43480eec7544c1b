import type { ByteReader } from "../../io/byte_reader.ts";
import { clamp } from "../../math/scalar.ts";
import { blankPixels, type ImageSize, type Pixels, wordsOf } from "../pixels.ts";

/** Reads one picture of a known size, in the order of its rows in the file. */
export type SurfaceDecoder = (reader: ByteReader, size: ImageSize) => Pixels;

/** Fills `tile` with the 4 x 4 pixels, row by row, of the block at byte `at`. */
export type BlockDecoder = (blocks: DataView, at: number, tile: Uint32Array) => void;

/** An opaque pixel as one word. Channels are held to 0..255. */
export function opaqueWord(red: number, green: number, blue: number): number {
  return clamp(red, 0, 255) | clamp(green, 0, 255) << 8 | clamp(blue, 0, 255) << 16 | 0xff000000;
}

/** A decoder of pictures that are rows of independent 4 x 4 blocks. */
export function blockGrid(blockBytes: number, decodeBlock: BlockDecoder): SurfaceDecoder {
  return (reader, { width, height }) => {
    const bytes = reader.bytes(Math.ceil(width / 4) * Math.ceil(height / 4) * blockBytes, "the compressed pixels");
    const blocks = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const pixels = blankPixels({ width, height });
    const words = wordsOf(pixels);
    const tile = new Uint32Array(16);
    for (let top = 0, at = 0; top < height; top += 4) {
      for (let left = 0; left < width; left += 4, at += blockBytes) {
        decodeBlock(blocks, at, tile);
        for (let y = 0; y < 4 && top + y < height; y++) {
          for (let x = 0; x < 4 && left + x < width; x++) words[(top + y) * width + left + x] = tile[y * 4 + x];
        }
      }
    }
    return pixels;
  };
}
