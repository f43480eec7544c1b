import { arrayLike, type NumberArray } from "../../../core/mod.ts";

/** A typed array that numbers are appended to, for lists whose length a file does not state. */
export class Growing<Storage extends NumberArray> {
  length: number = 0;
  #array: Storage;

  constructor(type: new (length: number) => Storage) {
    this.#array = new type(16);
  }

  push(value: number): void {
    if (this.length === this.#array.length) {
      const grown = arrayLike(this.#array, this.length * 2);
      grown.set(this.#array);
      this.#array = grown;
    }
    this.#array[this.length++] = value;
  }

  /** A view of what has been appended. */
  get values(): Storage {
    return this.#array.subarray(0, this.length) as Storage;
  }
}
