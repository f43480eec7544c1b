// Tables are read and written a column at a time, so that the choice of type is made once and not in the inner loop.
import type { Floats } from "../document.ts";

/** One field of consecutive records. */
export interface Column {
  view: DataView;
  /** The byte of the first record's field. */
  start: number;
  /** The bytes from one record to the next. */
  stride: number;
  /** The bytes of the field. */
  width: number;
  count: number;
}

/** Where the values of a column lie in an array. */
export interface Spread {
  first: number;
  step: number;
}

const DENSE: Spread = { first: 0, step: 1 };

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** An index whose top two values stand for -1 and -2. */
export function getIndex(view: DataView, at: number, width: number): number {
  if (width === 4) {
    const value = view.getInt32(at, true);
    return value >= -2 ? value : value >>> 0;
  }
  return width === 2 ? (view.getUint16(at, true) + 2 & 0xffff) - 2 : (view.getUint8(at) + 2 & 0xff) - 2;
}

export function setIndex(view: DataView, at: number, width: number, value: number): void {
  if (width === 4) view.setInt32(at, value, true);
  else if (width === 2) view.setInt16(at, value, true);
  else if (width === 1) view.setInt8(at, value);
}

/** Integers are divided by `full`, and are signed when that leaves a bit for the sign. */
export function readCoordinates(column: Column, out: Floats, full: number, { first, step } = DENSE): void {
  const { view, start, stride, width, count } = column;
  const end = start + count * stride;
  const mask = full === 2 ** (width * 8) - 1 ? full : -1;
  let at = start, to = first;
  if (width === 4) { for (; at < end; at += stride, to += step) out[to] = view.getFloat32(at, true); }
  else if (width === 8) { for (; at < end; at += stride, to += step) out[to] = view.getFloat64(at, true); }
  else if (width === 2) {
    for (; at < end; at += stride, to += step) {
      out[to] = (view.getInt16(at, true) & mask) / full;
    }
  } else for (; at < end; at += stride, to += step) out[to] = (view.getInt8(at) & mask) / full;
}

export function writeCoordinates(column: Column, values: Floats, full: number, { first, step } = DENSE): void {
  const { view, start, stride, width, count } = column;
  const end = start + count * stride;
  for (let at = start, from = first; at < end; at += stride, from += step) {
    if (width === 4) view.setFloat32(at, values[from], true);
    else if (width === 8) view.setFloat64(at, values[from], true);
    else if (width === 2) view.setInt16(at, Math.round(values[from] * full), true);
    else view.setInt8(at, Math.round(values[from] * full));
  }
}
