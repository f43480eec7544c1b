// LZMA's literals and matches, decoded into a window that grows only as far as the data does.
// Our own, since npm's decoders hold the whole output, and `lzma1` misreads a `pb` of 3 or 4.
import { concatBytes } from "../../../../../core/io/mod.ts";
import { RangeDecoder } from "./range_decoder.ts";

export interface LzmaSettings {
  /** lc + 9 x lp + 45 x pb. */
  properties: number;
  /** How far back a match may reach. */
  dictionary: number;
  /** Absent when a mark ends the data. */
  size?: number;
}

/** Why decoding has stopped for good. */
export type LzmaEnd = "done" | "cut" | "damaged" | "too-short" | "too-long";

// Where each table of contexts starts. A state and a position make one context.
const IS_MATCH = 0;
const IS_LONG_REPEAT = IS_MATCH + 12 * 16;
const IS_REPEAT = IS_LONG_REPEAT + 12 * 16;
const WHICH_REPEAT = IS_REPEAT + 12;
const SLOTS = WHICH_REPEAT + 3 * 12;
const NEAR_BITS = SLOTS + 4 * 64;
const LOW_BITS = NEAR_BITS + 115;
const MATCH_LENGTHS = LOW_BITS + 16;
const REPEAT_LENGTHS = MATCH_LENGTHS + 514;
const LITERALS = REPEAT_LENGTHS + 514;

// In the states below this one, the last thing decoded was a literal.
const AFTER_MATCH = 7;
const END_MARK = -1;
// No literal or match takes more input than this.
const LONGEST_SYMBOL = 32;
const SMALLEST_WINDOW = 4096;
const LARGEST_WINDOW = 2 ** 31 - 16;
const PIECE_BYTES = 2 ** 20;
// Short calls let the engine compile the loop as a whole function, early.
const RUN_BYTES = 4096;

const isFault = (end?: LzmaEnd): boolean => end !== undefined && end !== "done";

export class LzmaDecoder {
  end?: LzmaEnd;
  /** The bytes given out so far. */
  length = 0;
  readonly #size: number;
  readonly #reach: number;
  readonly #lc: number;
  readonly #lpMask: number;
  readonly #pbMask: number;
  readonly #coder: RangeDecoder;
  readonly #distances = new Int32Array(4);
  #window = new Uint8Array(SMALLEST_WINDOW);
  #at = 0;
  #given = 0;
  #hasWrapped = false;
  #hasStarted = false;
  #state = 0;
  /** What is left to copy of the last match. */
  #pending = 0;

  constructor({ properties, dictionary, size = Infinity }: LzmaSettings) {
    const [lc, lp, pb] = [properties % 9, Math.floor(properties / 9) % 5, Math.floor(properties / 45)];
    this.#lc = lc;
    this.#lpMask = (1 << lp) - 1;
    this.#pbMask = (1 << pb) - 1;
    this.#size = size;
    // With a multiple of 16, a place in the window has the low bits of the place in the data.
    this.#reach = Math.min(Math.ceil(Math.max(SMALLEST_WINDOW, dictionary) / 16) * 16, LARGEST_WINDOW);
    this.#coder = new RangeDecoder(LITERALS + (0x300 << lc + lp));
  }

  /** What more input decodes to, as views that hold until the next is asked for. `end` is set after the last input. */
  *decode(input: Uint8Array, isLast: boolean): Generator<Uint8Array> {
    if (this.end) return;
    const coder = this.#coder;
    coder.input = concatBytes([coder.input.subarray(coder.position), input].filter(({ length }) => length));
    coder.position = 0;
    const lastStart = coder.input.length - (isLast ? 0 : LONGEST_SYMBOL);
    while (!this.end && coder.position <= lastStart) {
      if (!this.#hasStarted && !coder.start()) this.end = "damaged";
      else this.#advance(lastStart);
      this.#hasStarted = true;
      if (coder.position > coder.input.length) this.end = "cut";
      if (isFault(this.end)) return void this.#give();
      const isFull = this.#at === this.#window.length && this.#at === this.#reach;
      if (isFull || this.#at - this.#given >= PIECE_BYTES) yield this.#give();
    }
    yield this.#give();
  }

  #give(): Uint8Array {
    const piece = this.#window.subarray(this.#given, this.#at);
    this.length += piece.length;
    this.#given = this.#at;
    return piece;
  }

  #advance(lastStart: number): void {
    if (this.#at === this.#window.length) this.#makeRoom();
    const left = (): number => this.#size - this.length - (this.#at - this.#given);
    if (left() === 0 && this.#pending === 0 && this.#coder.code === 0) return void (this.end = "done");
    // At the declared size one more symbol is read, which must be the mark.
    this.#run(Math.min(this.#at + Math.min(left() || 1, RUN_BYTES), this.#window.length), lastStart);
    if (left() < 0) this.end = "too-long";
    else if (this.end === "done" && left() > 0 && left() < Infinity) this.end = "too-short";
  }

  #makeRoom(): void {
    if (this.#at === this.#reach) {
      this.#at = this.#given = 0;
      this.#hasWrapped = true;
    } else {
      const wider = new Uint8Array(Math.min(this.#at * 4, this.#reach, this.#size + 1));
      wider.set(this.#window);
      this.#window = wider;
    }
  }

  #run(stop: number, lastStart: number): void {
    const coder = this.#coder, window = this.#window, distances = this.#distances;
    const lc = this.#lc, lpMask = this.#lpMask, pbMask = this.#pbMask;
    let at = this.#copy(this.#at, stop), state = this.#state;
    while (at < stop && coder.position <= lastStart) {
      const place = at & pbMask;
      if (coder.bit(IS_MATCH + state * 16 + place) === 0) {
        // A new window ends in the zero that is taken to come before the data.
        const previous = window[(at === 0 ? window.length : at) - 1];
        const table = LITERALS + 0x300 * (((at & lpMask) << lc) + (previous >> 8 - lc));
        window[at] = state < AFTER_MATCH ? coder.tree(table, 8, 1) : coder.guidedByte(table, window[this.#source(at)]);
        at++;
        state = state < 4 ? 0 : state < 10 ? state - 3 : state - 6;
        continue;
      }
      state = this.#readMatch(state, place);
      if (distances[0] < 0 || distances[0] >= (this.#hasWrapped ? window.length : at)) {
        this.end = distances[0] === END_MARK && coder.code === 0 ? "done" : "damaged";
        break;
      }
      at = this.#copy(at, stop);
    }
    this.#at = at;
    this.#state = state;
  }

  /** Sets the length to copy, puts its distance first among the last four, and returns the next state. */
  #readMatch(state: number, place: number): number {
    const coder = this.#coder, distances = this.#distances;
    const isRepeat = coder.bit(IS_REPEAT + state) === 1;
    let which = isRepeat ? 0 : 3;
    while (which < 3 && coder.bit(WHICH_REPEAT + which * 12 + state) === 1) which++;
    if (which === 0 && coder.bit(IS_LONG_REPEAT + state * 16 + place) === 0) {
      this.#pending = 1;
      return state < AFTER_MATCH ? 9 : 11;
    }
    const length = this.#readLength(isRepeat ? REPEAT_LENGTHS : MATCH_LENGTHS, place);
    const distance = isRepeat ? distances[which] : this.#readDistance(length);
    for (; which > 0; which--) distances[which] = distances[which - 1];
    distances[0] = distance;
    this.#pending = length + 2;
    return (state < AFTER_MATCH ? 7 : 10) + (isRepeat ? 1 : 0);
  }

  #readLength(table: number, place: number): number {
    const coder = this.#coder;
    const band = coder.bit(table) === 0 ? 0 : 1 + coder.bit(table + 1);
    const count = band < 2 ? 3 : 8;
    return band * 8 + coder.tree(table + 2 + band * 128 + (band < 2 ? place * 8 : 0), count, 1) - (1 << count);
  }

  /** One less than how far back the match starts. */
  #readDistance(length: number): number {
    const coder = this.#coder;
    const slot = coder.tree(SLOTS + Math.min(length, 3) * 64, 6, 1) - 64;
    if (slot < 4) return slot;
    const count = (slot >> 1) - 1;
    const base = (2 | slot & 1) << count;
    if (slot < 14) return base + coder.reversedTree(NEAR_BITS + base - slot, count);
    return base | coder.plainBits(count - 4) << 4 | coder.reversedTree(LOW_BITS, 4);
  }

  #source(at: number): number {
    const from = at - this.#distances[0] - 1;
    return from < 0 ? from + this.#window.length : from;
  }

  /** Copies as much of the match as fits before `stop`, and returns where it ends. */
  #copy(start: number, stop: number): number {
    const window = this.#window;
    const count = Math.min(this.#pending, stop - start), end = start + count;
    let from = this.#source(start), at = start;
    this.#pending -= count;
    if (count > 32 && from < at) {
      if (from === at - 1) window.fill(window[from], at, end);
      // A match may overlap itself, so each step copies all that there is so far.
      else for (; at < end; at += at - from) window.copyWithin(at, from, Math.min(at, from + end - at));
      return end;
    }
    while (at < end) {
      window[at++] = window[from++];
      if (from === window.length) from = 0;
    }
    return end;
  }
}
