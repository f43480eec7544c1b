// ETC1, after the Khronos Data Format Specification.
import { blockGrid, opaqueWord, type SurfaceDecoder } from "./grid.ts";

/** For each table, the small and the large step in brightness. */
const STEPS = [[2, 8], [5, 17], [9, 29], [13, 42], [18, 60], [24, 80], [33, 106], [47, 183]];

export const decodeEtc1: SurfaceDecoder = blockGrid(8, (blocks, at, tile) => {
  const [colors, choices] = [blocks.getUint32(at), blocks.getUint32(at + 4)];
  const [stacked, differential] = [colors & 1, colors & 2];
  for (let half = 0; half < 2; half++) {
    const red = baseOf(colors >>> 24, differential, half);
    const green = baseOf(colors >>> 16 & 255, differential, half);
    const blue = baseOf(colors >>> 8 & 255, differential, half);
    const steps = STEPS[colors >>> 5 - 3 * half & 7];
    for (let place = 0; place < 8; place++) {
      const along = place & 3, across = half * 2 + (place >> 2);
      const x = stacked ? along : across, y = stacked ? across : along;
      const bit = x * 4 + y;
      const step = steps[choices >>> bit & 1] * (choices >>> 16 + bit & 1 ? -1 : 1);
      tile[y * 4 + x] = opaqueWord(red + step, green + step, blue + step);
    }
  }
});

/** One channel of a half's colour. The byte holds two 4-bit values, or one of 5 bits and a signed difference. */
function baseOf(byte: number, differential: number, half: number): number {
  if (!differential) return (half ? byte & 15 : byte >> 4) * 17;
  const value = (byte >> 3) + (half ? byte << 29 >> 29 : 0) & 31;
  return value << 3 | value >> 2;
}
