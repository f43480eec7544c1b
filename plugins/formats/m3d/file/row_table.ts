import { release } from "../../../../core/io/bytes.ts";

/** Numbers distinct rows of 32-bit words in order of first appearance: a hash set with no object for an entry. */
export class RowTable {
  /** The row that `add` looks up. Fill it, directly or through a view of its buffer, before each call. */
  readonly row: Int32Array;
  count: number = 0;
  #words: Int32Array;
  /**
   * Open addressing, at most half full. A slot's low bits are a row's number plus one. Its spare high bits are those of
   * the row's hash, which rule out most other rows without the cache miss of looking at them.
   */
  #slots: Int32Array;

  constructor(width: number, expected: number = 0) {
    const capacity = Math.max(8, expected);
    this.row = new Int32Array(width);
    this.#words = new Int32Array(capacity * width);
    this.#slots = slotsFor(capacity);
  }

  /** All rows, one after another. */
  get words(): Int32Array {
    return this.#words.subarray(0, this.count * this.row.length);
  }

  add(): number {
    const row = this.row, width = row.length;
    if (this.count * width === this.#words.length) this.#grow();
    const words = this.#words, slots = this.#slots, mask = slots.length - 1;
    const hash = hashOf(row, 0, width), tag = hash & ~mask;
    let slot = hash & mask;
    for (; slots[slot] !== 0; slot = slot + 1 & mask) {
      if ((slots[slot] & ~mask) !== tag) continue;
      const entry = (slots[slot] & mask) - 1, start = entry * width;
      let same = 0;
      while (same < width && words[start + same] === row[same]) same++;
      if (same === width) return entry;
    }
    for (let k = 0, start = this.count * width; k < width; k++) words[start + k] = row[k];
    slots[slot] = tag | ++this.count;
    return this.count - 1;
  }

  /** Frees what only `add` needs. */
  close(): void {
    release(this.#slots);
  }

  #grow(): void {
    const width = this.row.length;
    const words = new Int32Array(this.#words.length * 2);
    words.set(this.#words);
    const slots = slotsFor(this.count * 2), mask = slots.length - 1;
    for (let entry = 0; entry < this.count; entry++) {
      const hash = hashOf(words, entry * width, width);
      let slot = hash & mask;
      while (slots[slot] !== 0) slot = slot + 1 & mask;
      slots[slot] = hash & ~mask | entry + 1;
    }
    this.#words = words;
    this.#slots = slots;
  }
}

function slotsFor(capacity: number): Int32Array {
  return new Int32Array(2 ** Math.ceil(Math.log2(capacity * 2)));
}

/** Round floats differ only in their high bits, so each step folds those down. */
function hashOf(words: Int32Array, start: number, width: number): number {
  let hash = 0;
  for (let at = start; at < start + width; at++) {
    hash = Math.imul(hash ^ words[at], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  hash = Math.imul(hash, 0x85ebca6b);
  return hash ^ hash >>> 13;
}
