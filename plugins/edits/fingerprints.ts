import { bytesEqual, bytesOf } from "../../core/io/mod.ts";
import { type Item, remembered } from "../../core/mod.ts";
import { stir } from "./equal_vertices.ts";
import { serialOf } from "./sharing.ts";

// Anything nested deeper is compared by identity, which can only keep equal things apart.
const DEEPEST = 64;

/** Gives values short texts that are equal exactly when their contents are. */
export class Fingerprints {
  readonly #items: ReadonlySet<object>;
  readonly #known = new Map<object, string>();
  readonly #texts = new Map<string, string>();
  readonly #arrays = new Map<string, ArrayBufferView[]>();

  /** `items` are the scene's objects, which stand for themselves wherever something points at them. */
  constructor(items: ReadonlySet<object>) {
    this.#items = items;
  }

  /** Of an item's own fields, with `changes` in place of some. Native data that loses nothing does not count. */
  ofItem(item: Partial<Item>, changes: object = {}): string {
    const native = item.native?.filter(({ redundant }) => !redundant);
    return this.of({ ...item, native: native?.length ? native : undefined, ...changes });
  }

  of(value: unknown, depth: number = 0): string {
    if (typeof value === "string") return JSON.stringify(value);
    if (typeof value !== "object" || value === null) return String(value);
    const known = this.#known.get(value);
    if (known) return known;
    const identity = `@${serialOf(value)}`;
    if (this.#items.has(value) || depth > DEEPEST) return identity;
    this.#known.set(value, identity); // This ends a cycle.
    const print = ArrayBuffer.isView(value)
      ? `@${serialOf(this.#firstEqual(value))}`
      : this.#ofFields(value, depth + 1);
    this.#known.set(value, print);
    return print;
  }

  #ofFields(value: object, depth: number): string {
    const parts = Symbol.iterator in value
      ? [...value as Iterable<unknown>].map((member) => this.of(member, depth))
      : Object.entries(value).filter(([, field]) => field !== undefined)
        .map(([key, field]) => `${JSON.stringify(key)}:${this.of(field, depth)}`).sort();
    return remembered(this.#texts, `${Symbol.iterator in value}${parts}`, () => `#${this.#texts.size}`);
  }

  #firstEqual(array: ArrayBufferView): ArrayBufferView {
    const bytes = bytesOf(array), view = new DataView(array.buffer, array.byteOffset, array.byteLength);
    let hash = 0;
    for (let at = 0; at + 4 <= bytes.length; at += 4) hash = stir(hash, view.getInt32(at, true));
    const alike = remembered(this.#arrays, `${array.constructor.name} ${bytes.length} ${hash}`, () => []);
    return alike.find((other) => bytesEqual(bytesOf(other), bytes)) ?? alike[alike.push(array) - 1];
  }
}
