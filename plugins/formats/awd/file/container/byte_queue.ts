import { concatBytes } from "../../../../../core/io/bytes.ts";

export type Pieces = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** Cuts pieces of any size, as a stream delivers them, into runs of the sizes asked for. */
export class ByteQueue {
  /** How many bytes have arrived and are not yet taken. */
  length = 0;
  /** How many have arrived in all. */
  arrived = 0;
  readonly #source: Iterator<Uint8Array> | AsyncIterator<Uint8Array>;
  #pieces: Uint8Array[] = [];

  constructor(source: Pieces) {
    this.#source = Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
  }

  /** Waits for `count` bytes and no more. False when the source ends first. */
  async fill(count: number): Promise<boolean> {
    while (this.length < count) {
      const { done, value } = await this.#source.next();
      if (done) return false;
      if (value.length) this.#pieces.push(new Uint8Array(value.buffer, value.byteOffset, value.length));
      this.length += value.length;
      this.arrived += value.length;
    }
    return true;
  }

  /** All the bytes that are waiting. They stay in the queue. */
  peek(): Uint8Array {
    if (this.#pieces.length !== 1) this.#pieces = [concatBytes(this.#pieces)];
    return this.#pieces[0];
  }

  /** Removes `count` bytes that have arrived. They are copied only if they lie across pieces. */
  take(count: number): Uint8Array {
    const waiting = this.peek();
    this.length -= count;
    if (this.length) this.#pieces[0] = waiting.subarray(count);
    else this.#pieces = [];
    return waiting.subarray(0, count);
  }

  /** Lets go of the source. A stream that is stalled in a read would hold up anyone who waited for this. */
  close(): void {
    Promise.resolve(this.#source.return?.()).catch(() => {});
  }
}
