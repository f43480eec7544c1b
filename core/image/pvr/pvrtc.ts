// PVRTC1, after the Khronos Data Format Specification. Each 64-bit word holds one pixel of two small pictures, A and
// B, and the weights that blend their enlargements over a block that is 4 high and 4 or 8 wide. npm has no decoder.
import type { SurfaceDecoder } from "../blocks/grid.ts";
import { blankPixels, type Pixels } from "../pixels.ts";
import { demandTwiddlable, twiddledIndex } from "./twiddle.ts";

const BLOCK_HEIGHT = 4;

// A pixel's modulation is B's weight in eighths, or one of these marks.
const [HOLE, FROM_ALL_SIDES, FROM_ROW, FROM_COLUMN] = [9, 10, 11, 12];
const WEIGHTS = [0, 3, 5, 8];
const PUNCH_THROUGH_WEIGHTS = [0, 4, HOLE, 8];

/** A picture as its words describe it, in whole blocks. */
interface Signals {
  blockWidth: number;
  columns: number;
  rows: number;
  /** For each block, RGBA of A then of B, with 5 bits of colour and 4 of alpha. */
  colors: Uint8Array;
  /** For each pixel. */
  modulation: Uint8Array;
}

export function pvrtcDecoder(bitsPerPixel: 2 | 4): SurfaceDecoder {
  const blockWidth = 16 / bitsPerPixel;
  return (reader, size) => {
    demandTwiddlable(reader, size);
    const [columns, rows] = [Math.ceil(size.width / blockWidth), Math.ceil(size.height / BLOCK_HEIGHT)];
    // A side of one block is padded with a second, which holds nothing.
    const [storedColumns, storedRows] = [Math.max(columns, 2), Math.max(rows, 2)];
    const words = reader.array(Uint32Array, storedColumns * storedRows * 2, "the PVRTC pixels");
    const colors = new Uint8Array(columns * rows * 8);
    const modulation = new Uint8Array(columns * blockWidth * rows * BLOCK_HEIGHT);
    const stride = columns * blockWidth;
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) {
        const at = twiddledIndex(column, row, storedColumns, storedRows) * 2;
        const bits = words[at], pair = words[at + 1];
        unpackColor(pair & 0xffff, 1, colors, (row * columns + column) * 8);
        unpackColor(pair >>> 16, 0, colors, (row * columns + column) * 8 + 4);
        const modulationAt = bitsPerPixel === 4 ? narrowModulation : wideModulation;
        const corner = row * BLOCK_HEIGHT * stride + column * blockWidth;
        for (let y = 0; y < BLOCK_HEIGHT; y++) {
          for (let x = 0; x < blockWidth; x++) modulation[corner + y * stride + x] = modulationAt(bits, pair & 1, x, y);
        }
      }
    }
    const pixels = blankPixels(size);
    blend({ blockWidth, columns, rows, colors, modulation }, pixels);
    return pixels;
  };
}

/** Colour A has one `spare` bit at the bottom, which blue gives up to the mode flag. */
function unpackColor(bits: number, spare: number, colors: Uint8Array, at: number): void {
  const opaque = bits >> 15;
  const width = 4 + opaque;
  colors[at] = widenTo5(bits >> 2 * width, width);
  colors[at + 1] = widenTo5(bits >> width, width);
  colors[at + 2] = widenTo5(bits >> spare, width - spare);
  colors[at + 3] = opaque ? 15 : (bits >> 12 & 7) << 1;
}

function widenTo5(bits: number, width: number): number {
  const value = bits & (1 << width) - 1;
  return value << 5 - width | value >> 2 * width - 5;
}

function narrowModulation(bits: number, punchThrough: number, x: number, y: number): number {
  return (punchThrough ? PUNCH_THROUGH_WEIGHTS : WEIGHTS)[bits >>> 2 * (y * 4 + x) & 3];
}

function wideModulation(bits: number, checkered: number, x: number, y: number): number {
  if (!checkered) return (bits >>> y * 8 + x & 1) * 8;
  const oneWay = bits & 1;
  if ((x ^ y) & 1) return !oneWay ? FROM_ALL_SIDES : bits >>> 20 & 1 ? FROM_COLUMN : FROM_ROW;
  const shift = y * 8 + (x & ~1);
  // These two pixels lend their low bit to the flags above.
  const lent = shift === 0 || (shift === 20 && oneWay);
  return lent ? (bits >>> shift + 1 & 1) * 8 : WEIGHTS[bits >>> shift & 3];
}

/** The weight of a pixel that stores none: the mean of its neighbours', wrapping at the edges. */
function borrowedWeight(
  { modulation, blockWidth, columns, rows }: Signals,
  mark: number,
  x: number,
  y: number,
): number {
  const width = columns * blockWidth, height = rows * BLOCK_HEIGHT;
  const inRow = modulation[y * width + (x - 1 & width - 1)] + modulation[y * width + (x + 1 & width - 1)];
  const inColumn = modulation[(y - 1 & height - 1) * width + x] + modulation[(y + 1 & height - 1) * width + x];
  return mark === FROM_ALL_SIDES ? inRow + inColumn + 2 >> 2 : (mark === FROM_ROW ? inRow : inColumn) + 1 >> 1;
}

function blend(signals: Signals, { width, height, data }: Pixels): void {
  const { blockWidth, columns, rows, colors, modulation } = signals;
  const widthBits = Math.log2(blockWidth);
  const enlarged = new Int32Array(8);
  for (let y = 0, to = 0; y < height; y++) {
    // A block's colours lie at its centre.
    const row = y - BLOCK_HEIGHT / 2 >> 2, down = y - BLOCK_HEIGHT / 2 & 3;
    const upper = (row & rows - 1) * columns * 8, lower = (row + 1 & rows - 1) * columns * 8;
    for (let x = 0; x < width; x++, to += 4) {
      const column = x - blockWidth / 2 >> widthBits, across = x - blockWidth / 2 & blockWidth - 1;
      const left = (column & columns - 1) * 8, right = (column + 1 & columns - 1) * 8;
      for (let k = 0; k < 8; k++) {
        const above = colors[upper + left + k] * (blockWidth - across) + colors[upper + right + k] * across;
        const below = colors[lower + left + k] * (blockWidth - across) + colors[lower + right + k] * across;
        const sixteenths = above * (BLOCK_HEIGHT - down) + below * down >> widthBits - 2;
        enlarged[k] = (k & 3) === 3 ? sixteenths + (sixteenths >> 4) : (sixteenths >> 1) + (sixteenths >> 6);
      }
      const mark = modulation[y * columns * blockWidth + x];
      const weight = mark < HOLE ? mark : mark === HOLE ? 4 : borrowedWeight(signals, mark, x, y);
      for (let k = 0; k < 4; k++) data[to + k] = enlarged[k] * (8 - weight) + enlarged[k + 4] * weight >> 3;
      if (mark === HOLE) data[to + 3] = 0;
    }
  }
}
