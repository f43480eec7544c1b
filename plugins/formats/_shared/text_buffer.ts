import { LARGEST_POWER, NUDGE_DOWN, NUDGE_UP, POWERS_OF_TEN } from "./decimals.ts";

const CHUNK_BYTES = 1 << 18;
const LONGEST_NUMBER = 24;
const MINUS = 45, POINT = 46, ZERO = 48, X = 120;
const HEX_DIGITS = new TextEncoder().encode("0123456789ABCDEF");
const encoder = new TextEncoder();
const float = new Float32Array(1);
const floatBits = new Uint32Array(float.buffer);

/** Collects UTF-8 in chunks, and spells numbers into them without making strings. */
export class TextBuffer {
  /** Chunks that are complete. The caller takes them out. */
  readonly full: Uint8Array[] = [];
  #bytes = new Uint8Array(CHUNK_BYTES);
  #at = 0;

  flush(): void {
    if (this.#at > 0) this.full.push(this.#bytes.slice(0, this.#at));
    this.#at = 0;
  }

  text(text: string): void {
    this.#reserve(text.length * 3);
    const bytes = this.#bytes;
    let at = this.#at;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code >= 0x80) return void (this.#at += encoder.encodeInto(text, bytes.subarray(this.#at)).written);
      bytes[at++] = code;
    }
    this.#at = at;
  }

  integer(value: number): void {
    if (value < 0 || value >= 1e9) return this.text(String(value));
    this.#reserve(LONGEST_NUMBER);
    this.#digits(value | 0, countDigits(value | 0));
  }

  /** The lowest `count` hex digits of up to 32 bits. */
  hex(bits: number, count: number, prefixed: boolean = true): void {
    this.#reserve(LONGEST_NUMBER);
    const bytes = this.#bytes;
    let at = this.#at;
    if (prefixed) {
      bytes[at++] = ZERO;
      bytes[at++] = X;
    }
    for (let shift = 4 * count - 4; shift >= 0; shift -= 4) bytes[at++] = HEX_DIGITS[bits >>> shift & 15];
    this.#at = at;
  }

  /** A finite float32, in the fewest digits that read back as it. Six always come out right if fewer would. */
  float32(signed: number): void {
    this.#reserve(LONGEST_NUMBER);
    float[0] = signed;
    if (floatBits[0] >>> 31) this.#bytes[this.#at++] = MINUS;
    const value = Math.abs(signed);
    if (value === 0) return this.#digits(0, 1);
    // 1233 / 4096 is the logarithm of 2, which turns the binary exponent into a close guess at the decimal one.
    let exponent = ((floatBits[0] >>> 23 & 0xff) - 127) * 1233 >> 12;
    while (value < POWERS_OF_TEN[LARGEST_POWER + exponent]) exponent--;
    if (value >= POWERS_OF_TEN[LARGEST_POWER + exponent + 1]) exponent++;
    let decimals = 5 - exponent;
    let digits = 0;
    for (const most = decimals + 3;; decimals++) {
      digits = (value * POWERS_OF_TEN[LARGEST_POWER + decimals] + 0.5) | 0;
      const back = digits * POWERS_OF_TEN[LARGEST_POWER - decimals];
      if (decimals === most || (Math.fround(back * NUDGE_DOWN) === value && Math.fround(back * NUDGE_UP) === value)) {
        break;
      }
    }
    const isPlain = exponent >= -5 && exponent < 6;
    for (; digits % 10 === 0 && (decimals > 0 || !isPlain); decimals--) digits = (digits / 10) | 0;
    const count = countDigits(digits);
    if (isPlain || (decimals >= 0 && decimals < count)) {
      return this.#decimal(digits, Math.max(count, decimals + 1), decimals);
    }
    this.#decimal(digits, count, count - 1);
    this.text(`e${count - 1 - decimals}`);
  }

  /** `count` digits, padded with zeros, of which the last `decimals` follow a point. */
  #decimal(digits: number, count: number, decimals: number): void {
    if (decimals === 0) return this.#digits(digits, count);
    const bytes = this.#bytes;
    const start = this.#at;
    const point = start + count - decimals;
    this.#at = start + count + 1;
    for (let at = start + count; at >= start; at--) {
      if (at === point) bytes[at--] = POINT;
      const rest = (digits / 10) | 0;
      bytes[at] = ZERO + digits - rest * 10;
      digits = rest;
    }
  }

  #digits(digits: number, count: number): void {
    const bytes = this.#bytes;
    const start = this.#at;
    this.#at = start + count;
    for (let at = start + count - 1; at >= start; at--) {
      const rest = (digits / 10) | 0;
      bytes[at] = ZERO + digits - rest * 10;
      digits = rest;
    }
  }

  #reserve(count: number): void {
    if (this.#at + count <= this.#bytes.length) return;
    this.flush();
    if (count > this.#bytes.length) this.#bytes = new Uint8Array(count);
  }
}

function countDigits(value: number): number {
  let count = 1;
  for (let bound = 10; count < 9 && value >= bound; bound *= 10) count++;
  return value >= 1e9 ? 10 : count;
}
