// Nearly all of a model's bytes are floats and indices in their plainest spelling. These loops take whole subarrays of
// those, and stop before anything else: a comment, an underscore, a doubtful rounding, a mistake. The general parser
// then reads one subarray, so it alone has to know the full grammar and to word errors.
//
// They keep their state in locals and call nothing, because a call or a field access for each byte doubles the time.

import {
  type Cursor,
  LARGEST_POWER,
  MOST_DIGITS,
  NUDGE_DOWN,
  NUDGE_UP,
  POWERS_OF_TEN,
} from "../../_shared/decimals.ts";
import { DIGIT_VALUES } from "./scanner.ts";

/** Room for 32-bit values, of which the first `length` are filled. */
export interface Words {
  readonly floats: Float32Array;
  readonly words: Uint32Array;
  length: number;
}

/** Reads subarrays of `size` floats, or single ones if it is 0, for as long as a comma follows and there is room. */
export function scanPlainFloats(cursor: Cursor, out: Words, size: number, room: number): void {
  const SPACE = 32, PLUS = 43, COMMA = 44, MINUS = 45, POINT = 46, ZERO = 48, NINE = 57, OPEN = 123, CLOSE = 125;
  const LOWER_CASE = 32, E = 101, X = 120;
  const { bytes } = cursor;
  const { floats, words } = out;
  const digitValues = DIGIT_VALUES, powers = POWERS_OF_TEN, down = NUDGE_DOWN, up = NUDGE_UP;
  const mostDigits = MOST_DIGITS, largestPower = LARGEST_POWER;
  const width = size || 1;
  let at = cursor.at, count = out.length, doneAt = at, doneCount = count;
  scanning: while (count + width <= room) {
    let byte = bytes[at];
    if (size !== 0) {
      while (byte <= SPACE && byte > 0) byte = bytes[++at];
      if (byte !== OPEN) break;
      byte = bytes[++at];
    }
    for (const end = count + width; count < end;) {
      while (byte <= SPACE && byte > 0) byte = bytes[++at];
      if (byte === ZERO && bytes[at + 1] === X) {
        if (at + 10 >= bytes.length) break scanning;
        const a = digitValues[bytes[at + 2]], b = digitValues[bytes[at + 3]], c = digitValues[bytes[at + 4]];
        const d = digitValues[bytes[at + 5]], e = digitValues[bytes[at + 6]], f = digitValues[bytes[at + 7]];
        const g = digitValues[bytes[at + 8]], h = digitValues[bytes[at + 9]];
        if ((a | b | c | d | e | f | g | h) > 15) break scanning;
        words[count++] = a << 28 | b << 24 | c << 20 | d << 16 | e << 12 | f << 8 | g << 4 | h;
        byte = bytes[at += 10];
      } else {
        const negative = byte === MINUS;
        if (negative) byte = bytes[++at];
        const first = at;
        let mantissa = 0, exponent = 0;
        for (; byte >= ZERO && byte <= NINE; byte = bytes[++at]) mantissa = mantissa * 10 + (byte - ZERO);
        if (at === first) break scanning;
        if (byte === POINT) {
          const point = at;
          for (byte = bytes[++at]; byte >= ZERO && byte <= NINE; byte = bytes[++at]) {
            mantissa = mantissa * 10 + (byte - ZERO);
          }
          exponent = point + 1 - at;
        }
        if (at - first > mostDigits) break scanning;
        if ((byte | LOWER_CASE) === E) {
          const sign = bytes[++at];
          if (sign === MINUS || sign === PLUS) at++;
          let power = digitValues[bytes[at]];
          if (!(power <= 9)) break scanning;
          byte = bytes[++at];
          if (byte >= ZERO && byte <= NINE) {
            power = power * 10 + (byte - ZERO);
            byte = bytes[++at];
          }
          exponent += sign === MINUS ? -power : power;
          if (exponent < -largestPower || exponent > largestPower) break scanning;
        }
        const estimate = mantissa * powers[largestPower + exponent];
        const value = Math.fround(estimate * down);
        if (value !== Math.fround(estimate * up) || value === Infinity) break scanning;
        floats[count++] = negative ? -value : value;
      }
      while (byte <= SPACE && byte > 0) byte = bytes[++at];
      if (count === end) break;
      if (byte !== COMMA) break scanning;
      byte = bytes[++at];
    }
    if (size !== 0) {
      if (byte !== CLOSE) break;
      byte = bytes[++at];
    }
    if (byte !== COMMA) break;
    doneAt = ++at;
    doneCount = count;
  }
  cursor.at = doneAt;
  out.length = doneCount;
}

/** The same for decimal integers from 0 to `largest`. */
export function scanPlainIntegers(cursor: Cursor, out: Words, size: number, room: number, largest: number): void {
  const SPACE = 32, COMMA = 44, ZERO = 48, NINE = 57, OPEN = 123, CLOSE = 125;
  const DIGITS_IN_INT32 = 9;
  const { bytes } = cursor;
  const { words } = out;
  const width = size || 1;
  let at = cursor.at, count = out.length, doneAt = at, doneCount = count;
  scanning: while (count + width <= room) {
    let byte = bytes[at];
    if (size !== 0) {
      while (byte <= SPACE && byte > 0) byte = bytes[++at];
      if (byte !== OPEN) break;
      byte = bytes[++at];
    }
    for (const end = count + width; count < end;) {
      while (byte <= SPACE && byte > 0) byte = bytes[++at];
      const first = at;
      let value = 0;
      for (; byte >= ZERO && byte <= NINE; byte = bytes[++at]) value = (Math.imul(value, 10) + (byte - ZERO)) | 0;
      if (at === first || at - first > DIGITS_IN_INT32 || value > largest) break scanning;
      words[count++] = value;
      if (count === end) break;
      if (byte !== COMMA) break scanning;
      byte = bytes[++at];
    }
    while (byte <= SPACE && byte > 0) byte = bytes[++at];
    if (size !== 0) {
      if (byte !== CLOSE) break;
      byte = bytes[++at];
    }
    if (byte !== COMMA) break;
    doneAt = ++at;
    doneCount = count;
  }
  cursor.at = doneAt;
  out.length = doneCount;
}
