// ETC1 and ETC2, after the Khronos Data Format Specification. ETC2 gives meanings to the blocks of ETC1 in which a
// channel's difference overflows.
import { clamp } from "../../math/scalar.ts";
import { blockGrid, opaqueWord, type SurfaceDecoder } from "./grid.ts";

/** For each table, the small and the large step in brightness. */
const STEPS = [[2, 8], [5, 17], [9, 29], [13, 42], [18, 60], [24, 80], [33, 106], [47, 183]];
const DISTANCES = [3, 6, 11, 16, 23, 32, 41, 64];
/** EAC's steps down. Each step up is one less than its step down. */
// deno-fmt-ignore
const EAC_STEPS = [
  [3, 6, 9, 15], [3, 7, 10, 13], [2, 5, 8, 13], [2, 4, 6, 13], [3, 6, 8, 12], [3, 7, 9, 11], [4, 7, 8, 11],
  [3, 5, 8, 11], [2, 6, 8, 10], [2, 5, 8, 10], [2, 4, 8, 10], [2, 5, 7, 10], [3, 4, 7, 10], [1, 2, 3, 10], [4, 6, 8, 9],
  [3, 5, 7, 9],
];
const CLEAR_CHOICE = 2;

export const ETC_DECODERS: ReadonlyMap<string, SurfaceDecoder> = new Map([
  ["ETC1", blockGrid(8, (blocks, at, tile) => fillHalves(blocks.getUint32(at), blocks.getUint32(at + 4), tile))],
  ["ETC2 RGB", blockGrid(8, (blocks, at, tile) => fillEtc2(blocks, at, tile, false))],
  ["ETC2 RGB A1", blockGrid(8, (blocks, at, tile) => fillEtc2(blocks, at, tile, true))],
  [
    "ETC2 RGBA",
    blockGrid(16, (blocks, at, tile) => {
      fillEtc2(blocks, at + 8, tile, false);
      fillAlpha(blocks, at, tile);
    }),
  ],
]);

/** A pixel's two bits. Pixels count down the columns. */
const choiceAt = (choices: number, x: number, y: number): number =>
  choices >>> 15 + x * 4 + y & 2 | choices >>> x * 4 + y & 1;

function fillHalves(colors: number, choices: number, tile: Uint32Array, hasHoles: boolean = false): void {
  const [stacked, differential] = [colors & 1, colors & 2];
  for (let half = 0; half < 2; half++) {
    const red = baseOf(colors >>> 24, differential, half);
    const green = baseOf(colors >>> 16 & 255, differential, half);
    const blue = baseOf(colors >>> 8 & 255, differential, half);
    const steps = STEPS[colors >>> 5 - 3 * half & 7];
    for (let place = 0; place < 8; place++) {
      const along = place & 3, across = half * 2 + (place >> 2);
      const x = stacked ? along : across, y = stacked ? across : along;
      const choice = choiceAt(choices, x, y);
      const step = hasHoles && choice === 0 ? 0 : steps[choice & 1] * (choice & 2 ? -1 : 1);
      tile[y * 4 + x] = hasHoles && choice === CLEAR_CHOICE ? 0 : opaqueWord(red + step, green + step, blue + step);
    }
  }
}

/** A channel's byte holds two 4-bit values, or one of 5 bits and a signed difference. */
const sumOf = (byte: number): number => (byte >> 3) + (byte << 29 >> 29);

function baseOf(byte: number, differential: number, half: number): number {
  if (!differential) return (half ? byte & 15 : byte >> 4) * 17;
  const value = half ? sumOf(byte) & 31 : byte >> 3;
  return value << 3 | value >> 2;
}

/** With `punchThrough`, every block is differential, and that flag tells instead whether the block is opaque. */
function fillEtc2(blocks: DataView, at: number, tile: Uint32Array, punchThrough: boolean): void {
  const hasHoles = punchThrough && !(blocks.getUint32(at) & 2);
  const [high, low] = [blocks.getUint32(at) | (punchThrough ? 2 : 0), blocks.getUint32(at + 4)];
  const overflows = (shift: number): boolean => (high & 2) !== 0 && sumOf(high >>> shift & 255) >>> 5 !== 0;
  const paints = overflows(24) ? paintsOfT(high) : overflows(16) ? paintsOfH(high) : undefined;
  if (!paints) return overflows(8) ? fillPlane(high, low, tile) : fillHalves(high, low, tile, hasHoles);
  if (hasHoles) paints[CLEAR_CHOICE] = 0;
  for (let place = 0; place < 16; place++) tile[place] = paints[choiceAt(low, place & 3, place >> 2)];
}

/** A colour of three 4-bit channels, made brighter by `step`. */
const paintOf = (color: number, step: number): number =>
  opaqueWord((color >> 8) * 17 + step, (color >> 4 & 15) * 17 + step, (color & 15) * 17 + step);

function paintsOfT(high: number): number[] {
  const [first, second] = [high >>> 17 & 0xc00 | high >>> 16 & 0x3ff, high >>> 4 & 0xfff];
  const distance = DISTANCES[high >>> 1 & 6 | high & 1];
  return [paintOf(first, 0), paintOf(second, distance), paintOf(second, 0), paintOf(second, -distance)];
}

function paintsOfH(high: number): number[] {
  const [first, second] = [high >>> 19 & 0xfe0 | high >>> 16 & 0x18 | high >>> 15 & 7, high >>> 3 & 0xfff];
  const distance = DISTANCES[high & 4 | high << 1 & 2 | Number(first >= second)];
  return [paintOf(first, distance), paintOf(first, -distance), paintOf(second, distance), paintOf(second, -distance)];
}

function fillPlane(high: number, low: number, tile: Uint32Array): void {
  const widened = (red: number, green: number, blue: number): number[] => [
    red << 2 | red >> 4,
    green << 1 | green >> 6,
    blue << 2 | blue >> 4,
  ];
  const origin = widened(
    high >>> 25 & 63,
    high >>> 18 & 64 | high >>> 17 & 63,
    high >>> 11 & 32 | high >>> 8 & 24 | high >>> 7 & 7,
  );
  const right = widened(high >>> 1 & 62 | high & 1, low >>> 25, low >>> 19 & 63);
  const below = widened(low >>> 13 & 63, low >>> 6 & 127, low & 63);
  for (let place = 0; place < 16; place++) {
    const level = (k: number): number =>
      (place & 3) * (right[k] - origin[k]) + (place >> 2) * (below[k] - origin[k]) + 4 * origin[k] + 2 >> 2;
    tile[place] = opaqueWord(level(0), level(1), level(2));
  }
}

function fillAlpha(blocks: DataView, at: number, tile: Uint32Array): void {
  const [base, scale] = [blocks.getUint8(at), blocks.getUint8(at + 1)];
  const steps = EAC_STEPS[scale & 15];
  for (let place = 0; place < 16; place++) {
    // Eight choices of three bits fill each three bytes.
    const choice = blocks.getUint32(at + 1 + 3 * (place >> 3)) >>> 21 - 3 * (place & 7) & 7;
    const step = choice & 4 ? steps[choice & 3] - 1 : -steps[choice];
    const to = (place & 3) * 4 + (place >> 2);
    tile[to] = tile[to] & 0xffffff | clamp(base + step * (scale >> 4), 0, 255) << 24;
  }
}
