// The parts of a picture that hold detail. Its blank parts compress to nothing, and would flatter any mean error.
import { blankPixels, wordsOf } from "../../../core/image/internal.ts";
import type { Pixels } from "../../../core/image/mod.ts";

/** Tiles of this side lie on the grid of every codec's blocks. */
const SIDE = 32;
/** How far from the first the levels of one colour may lie. Lossy codecs leave that much noise. */
const NOISE = 2;
const SAMPLE_COLUMNS = 8;
export const SAMPLE_TILES = SAMPLE_COLUMNS ** 2;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Whether the rectangle whose first pixel has the number `corner` is of one colour. */
export function isBlank(
  pixels: Pixels,
  corner: number = 0,
  width: number = pixels.width,
  height: number = pixels.height,
): boolean {
  const { data } = pixels;
  for (let y = 0; y < height; y++) {
    for (let at = (corner + y * pixels.width) * 4, end = at + width * 4; at < end; at++) {
      if (Math.abs(data[at] - data[corner * 4 + (at & 3)]) > NOISE) return false;
    }
  }
  return true;
}

/** The number of the first pixel of each whole tile that is not blank. */
export function busyTilesOf(pixels: Pixels): number[] {
  const corners: number[] = [];
  for (let top = 0; top + SIDE <= pixels.height; top += SIDE) {
    for (let left = 0; left + SIDE <= pixels.width; left += SIDE) corners.push(top * pixels.width + left);
  }
  return corners.filter((corner) => !isBlank(pixels, corner, SIDE, SIDE));
}

/** A picture made of those tiles, which must fill rows of `columns`. */
export function mosaicOf(pixels: Pixels, corners: readonly number[], columns: number = 1): Pixels {
  const mosaic = blankPixels({ width: columns * SIDE, height: corners.length / columns * SIDE });
  const [from, to] = [wordsOf(pixels), wordsOf(mosaic)];
  corners.forEach((corner, tile) => {
    const target = (Math.floor(tile / columns) * mosaic.width + tile % columns) * SIDE;
    for (let y = 0, at = corner; y < SIDE; y++, at += pixels.width) {
      to.set(from.subarray(at, at + SIDE), target + y * mosaic.width);
    }
  });
  return mosaic;
}

/** A small square of busy tiles from all over a picture, or the picture itself when it is small or has none. */
export function sampleOf(pixels: Pixels, busy: readonly number[]): Pixels {
  const count = SAMPLE_TILES;
  if (busy.length === 0 || pixels.width * pixels.height <= 2 * count * SIDE ** 2) return pixels;
  // Uneven steps, so that no regular pattern is met at one phase only.
  const chosen = Array.from(
    { length: count },
    (_, at) => busy[Math.floor((at + at * GOLDEN % 1) / count * busy.length)],
  );
  return mosaicOf(pixels, chosen, SAMPLE_COLUMNS);
}
