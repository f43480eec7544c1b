import type { Pixels } from "../../core/image/mod.ts";

/** White stands this many pixels above black for each pixel of the picture's side, and at least `LEAST_DEPTH`. */
const DEPTH = 1 / 128;
const LEAST_DEPTH = 2;
/** How far apart the channels of a grey pixel may be. JPEG and texture compression tint it a little. */
export const GREY_SPREAD = 16;

export function spreadAt(data: ArrayLike<number>, at: number): number {
  return Math.max(data[at], data[at + 1], data[at + 2]) - Math.min(data[at], data[at + 1], data[at + 2]);
}

/** A height map is grey in all but one pixel in 200. */
export function holdsHeights({ data }: Pixels): boolean {
  let spare = data.length / 4 / 200;
  for (let at = 0; at < data.length && spare >= 0; at += 4) if (spreadAt(data, at) > GREY_SPREAD) spare--;
  return spare >= 0;
}

/** The normal map, green up, of the heights in a picture's red channel. Slopes run across the edges that tile. */
export function normalsFromHeights({ width, height, data: heights }: Pixels, [tilesU, tilesV]: boolean[]): Pixels {
  const data = new Uint8Array(heights.length).fill(255);
  // Each difference spans two pixels.
  const steepness = Math.max(LEAST_DEPTH, DEPTH * Math.max(width, height)) / 255 / 2;
  const inside = (at: number, size: number, tiles: boolean): number =>
    tiles ? (at + size) % size : Math.min(Math.max(at, 0), size - 1);
  for (let y = 0, at = 0; y < height; y++) {
    const above = inside(y - 1, height, tilesV) * width, below = inside(y + 1, height, tilesV) * width;
    for (let x = 0; x < width; x++, at += 4) {
      const left = y * width + inside(x - 1, width, tilesU), right = y * width + inside(x + 1, width, tilesU);
      const across = (heights[4 * left] - heights[4 * right]) * steepness;
      const up = (heights[4 * (below + x)] - heights[4 * (above + x)]) * steepness;
      const scale = 127.5 / Math.sqrt(across * across + up * up + 1);
      data[at] = 128 + across * scale;
      data[at + 1] = 128 + up * scale;
      data[at + 2] = 128 + scale;
    }
  }
  return { width, height, data };
}
