// LZMA's arithmetic coder. Its 32-bit numbers are kept signed, which the engine holds without boxing them.

const SIGN = 1 << 31;
// A chance counts in 2048ths. It is stored less this, so that a new table of zeros is ready, however large it is.
const EVEN = 1024;

export class RangeDecoder {
  input: Uint8Array = new Uint8Array();
  /** The next byte of `input`. Beyond its end zeros are read, and the caller must notice. */
  position = 0;
  code = 0;
  #range = -1;
  readonly #chances: Int16Array;

  constructor(contexts: number) {
    this.#chances = new Int16Array(contexts);
  }

  /** Reads the five bytes that open a stream. False if they cannot. */
  start(): boolean {
    const first = this.#next();
    for (let k = 0; k < 4; k++) this.code = this.code << 8 | this.#next();
    return first === 0;
  }

  /** One bit whose value is usually easy to foresee. */
  bit(context: number): number {
    const chance = this.#chances[context] + EVEN;
    const bound = Math.imul(this.#range >>> 11, chance);
    let bit = 0;
    if ((this.code ^ SIGN) < (bound ^ SIGN)) {
      this.#range = bound;
      this.#chances[context] += 2 * EVEN - chance >> 5;
    } else {
      this.#range = this.#range - bound | 0;
      this.code = this.code - bound | 0;
      this.#chances[context] -= chance >> 5;
      bit = 1;
    }
    this.#refill();
    return bit;
  }

  /** Appends `count` bits to `symbol`, each in the context of those before. They are hard to foresee, so none branches. */
  tree(base: number, count: number, symbol: number): number {
    const chances = this.#chances;
    let range = this.#range, code = this.code;
    for (let left = count; left > 0; left--) {
      const context = base + symbol | 0;
      const chance = chances[context] + EVEN;
      const bound = Math.imul(range >>> 11, chance);
      // All ones for a 1.
      const one = +((code ^ SIGN) < (bound ^ SIGN)) - 1;
      range = bound + (range - bound - bound & one) | 0;
      code = code - (bound & one) | 0;
      chances[context] = chance - EVEN - (chance - (2 * EVEN - 31 & ~one) >> 5);
      symbol = symbol + symbol - one | 0;
      if (range >>> 24 === 0) {
        range <<= 8;
        code = code << 8 | this.#next();
      }
    }
    this.#range = range;
    this.code = code;
    return symbol;
  }

  /** A byte whose bits are also in the context of the byte `guide`, for as long as they agree with it. */
  guidedByte(base: number, guide: number): number {
    let symbol = 1, left = 8;
    while (left > 0) {
      const expected = guide >> --left & 1;
      const bit = this.bit(base + (1 + expected << 8) + symbol);
      symbol = symbol << 1 | bit;
      if (bit !== expected) break;
    }
    return this.tree(base, left, symbol) & 0xff;
  }

  /** `count` bits of a tree, lowest first. */
  reversedTree(base: number, count: number): number {
    let bits = this.tree(base, count, 1), value = 0;
    for (let left = count; left > 0; left--, bits >>= 1) value = value << 1 | bits & 1;
    return value;
  }

  /** Bits that are as often 0 as 1. */
  plainBits(count: number): number {
    let value = 0;
    for (let left = count; left > 0; left--) {
      const half = this.#range = this.#range >>> 1 | 0;
      const zero = this.code - half >> 31;
      this.code = this.code - (half & ~zero) | 0;
      value = (value << 1) + zero + 1 | 0;
      this.#refill();
    }
    return value;
  }

  #refill(): void {
    if (this.#range >>> 24 !== 0) return;
    this.#range <<= 8;
    this.code = this.code << 8 | this.#next();
  }

  #next(): number {
    const at = this.position++;
    return at < this.input.length ? this.input[at] : 0;
  }
}
