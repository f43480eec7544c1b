// S3TC, also called DXT and BC1 to BC3, after the Khronos Data Format Specification.
import { unpremultiply } from "../pixels.ts";
import { blockGrid, opaqueWord, type SurfaceDecoder } from "./grid.ts";

const colors = new Uint32Array(4);

const decodeDxt1: SurfaceDecoder = blockGrid(8, (blocks, at, tile) => fillColors(blocks, at, tile, true));

const decodeDxt3: SurfaceDecoder = blockGrid(16, (blocks, at, tile) => {
  fillColors(blocks, at + 8, tile, false);
  for (let place = 0; place < 16; place++) {
    setAlpha(tile, place, (blocks.getUint8(at + (place >> 1)) >> (place & 1) * 4 & 15) * 17);
  }
});

const decodeDxt5: SurfaceDecoder = blockGrid(16, (blocks, at, tile) => {
  fillColors(blocks, at + 8, tile, false);
  const [first, last] = [blocks.getUint8(at), blocks.getUint8(at + 1)];
  const steps = first > last ? 7 : 5;
  for (let place = 0; place < 16; place++) {
    const code = blocks.getUint32(at + 2 + (place >> 3) * 3, true) >>> (place & 7) * 3 & 7;
    const share = code === 0 ? 0 : code === 1 ? 1 : (code - 1) / steps;
    setAlpha(tile, place, code > steps ? (code - 6) * 255 : Math.round(first + (last - first) * share));
  }
});

const premultiplied = (decode: SurfaceDecoder): SurfaceDecoder => (reader, size) => {
  const pixels = decode(reader, size);
  unpremultiply(pixels);
  return pixels;
};

/** By the name that both DDS and PVR use. */
export const DXT_DECODERS: ReadonlyMap<string, SurfaceDecoder> = new Map([
  ["DXT1", decodeDxt1],
  ["DXT2", premultiplied(decodeDxt3)],
  ["DXT3", decodeDxt3],
  ["DXT4", premultiplied(decodeDxt5)],
  ["DXT5", decodeDxt5],
]);

function setAlpha(tile: Uint32Array, place: number, alpha: number): void {
  tile[place] = tile[place] & 0xffffff | alpha << 24;
}

function fillColors(blocks: DataView, at: number, tile: Uint32Array, mayHaveHoles: boolean): void {
  const [first, last] = [blocks.getUint16(at, true), blocks.getUint16(at + 2, true)];
  const holes = mayHaveHoles && first <= last;
  colors[0] = mix565(first, last, 0);
  colors[1] = mix565(first, last, 1);
  colors[2] = mix565(first, last, holes ? 1 / 2 : 1 / 3);
  colors[3] = holes ? 0 : mix565(first, last, 2 / 3);
  const choices = blocks.getUint32(at + 4, true);
  for (let place = 0; place < 16; place++) tile[place] = colors[choices >>> place * 2 & 3];
}

function mix565(first: number, last: number, share: number): number {
  const channel = (shift: number, largest: number): number =>
    Math.round(((first >> shift & largest) * (1 - share) + (last >> shift & largest) * share) * 255 / largest);
  return opaqueWord(channel(11, 31), channel(5, 63), channel(0, 31));
}
