import { bytesEqual, bytesOf } from "../../core/io/bytes.ts";
import { type Item, remembered } from "../../core/mod.ts";
import { stir } from "./equal_vertices.ts";
import { serialOf } from "./sharing.ts";

// Anything nested deeper is compared by identity, which can only keep equal things apart.
const DEEPEST = 64;
const SAMPLES = 256;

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
    const bytes = bytesOf(array), kind = `${array.constructor.name} ${bytes.length}`;
    // A few samples tell most arrays from all others, and then the rest need not be read.
    const glance = `${kind} ${hashOf(bytes, 4 * Math.ceil(bytes.length / 4 / SAMPLES))}`;
    const [first] = remembered(this.#arrays, glance, () => [array]);
    if (first === array || bytesEqual(bytesOf(first), bytes)) return first;
    const alike = remembered(this.#arrays, `${glance} ${hashOf(bytes, 4)}`, () => []);
    return alike.find((other) => bytesEqual(bytesOf(other), bytes)) ?? alike[alike.push(array) - 1];
  }
}

function hashOf(bytes: Uint8Array, step: number): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let hash = 0;
  for (let at = 0; at + 4 <= bytes.length; at += step) hash = stir(hash, view.getInt32(at, true));
  return hash;
}
