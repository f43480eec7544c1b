import { MeshkilnError } from "../errors.ts";

export const NONE = 0, SUB = 1, UP = 2, AVERAGE = 3, PAETH = 4;

export function paeth(left: number, up: number, corner: number): number {
  const fromLeft = Math.abs(up - corner), fromUp = Math.abs(left - corner);
  const fromCorner = Math.abs(left + up - 2 * corner);
  return fromLeft <= fromUp && fromLeft <= fromCorner ? left : fromUp <= fromCorner ? up : corner;
}

/** Turns rows that are led by their filter's number into rows of `stride` bytes, in place. A pixel has `step` bytes. */
export function unfilterRows(filtered: Uint8Array, stride: number, step: number): Uint8Array {
  const rows = filtered.subarray(0, filtered.length / (1 + stride) * stride);
  // Both start with one pixel of zeros, which is what the filters take to lie left of the picture.
  let [row, above] = [new Uint8Array(step + stride), new Uint8Array(step + stride)];
  for (let from = 0, to = 0; to < rows.length; from += 1 + stride, to += stride, [row, above] = [above, row]) {
    row.set(filtered.subarray(from + 1, from + 1 + stride), step);
    unfilter(filtered[from], row, above, step);
    rows.set(row.subarray(step), to);
  }
  return rows;
}

function unfilter(filter: number, row: Uint8Array, above: Uint8Array, step: number): void {
  const { length } = row;
  if (filter === SUB) { for (let at = step; at < length; at++) row[at] += row[at - step]; }
  else if (filter === UP) { for (let at = step; at < length; at++) row[at] += above[at]; }
  else if (filter === AVERAGE) { for (let at = step; at < length; at++) row[at] += row[at - step] + above[at] >> 1; }
  else if (filter === PAETH) {
    for (let at = step; at < length; at++) row[at] += paeth(row[at - step], above[at], above[at - step]);
  } else if (filter !== NONE) {
    throw new MeshkilnError("malformed", `the PNG pixels are damaged: a row has filter ${filter}`);
  }
}
