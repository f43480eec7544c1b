import { FLOAT32_MAX } from "../../../../core/internal.ts";
import { type Json, MeshkilnError, quote } from "../../../../core/mod.ts";
import { isObject, type JsonObject } from "../native.ts";

const isNumber = (value: unknown): value is number => typeof value === "number" && Math.abs(value) <= FLOAT32_MAX;
const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) >= 0;

function shown(value: unknown): string {
  if (value === undefined) return "nothing";
  if (Array.isArray(value)) return `a list of ${value.length}`;
  return isObject(value) ? "an object" : typeof value === "string" ? quote(value) : String(value);
}

/** One object of untrusted JSON. Every getter checks the type, and an error gives the JSON pointer. Null is absent. */
export class Fields {
  readonly json: JsonObject;

  constructor(value: unknown, readonly pointer: string = "") {
    if (!isObject(value)) {
      throw new MeshkilnError("malformed", `expected an object at ${pointer || "the top"}, found ${shown(value)}`);
    }
    this.json = value;
  }

  /** Where a field is. A name from the file is made fit for a message. */
  at(key: string): string {
    return `${this.pointer}/${/^[\w/]{1,80}$/.test(key) ? key : quote(key).slice(1, -1)}`;
  }

  has(key: string): boolean {
    return this.#get(key) !== undefined;
  }

  /** Throws because the field is not what was `expected`. */
  fail(key: string, expected: string, found: string = shown(this.#get(key))): never {
    throw new MeshkilnError("malformed", `expected ${expected} at ${this.at(key)}, found ${found}`);
  }

  string(key: string): string | undefined {
    const value = this.#get(key);
    return value === undefined || typeof value === "string" ? value : this.fail(key, "a string");
  }

  boolean(key: string): boolean | undefined {
    const value = this.#get(key);
    return value === undefined || typeof value === "boolean" ? value : this.fail(key, "true or false");
  }

  number(key: string): number | undefined {
    const value = this.#get(key);
    return value === undefined || isNumber(value) ? value : this.fail(key, "a finite number");
  }

  /** A whole number from 0 up, which must be there unless it has a `fallback`. */
  count(key: string, fallback?: number): number {
    const value = this.#get(key) ?? fallback;
    return isCount(value) ? value : this.fail(key, "a whole number of 0 or more");
  }

  numbers<List extends readonly number[]>(key: string, length?: List["length"]): List | undefined {
    if (!this.has(key)) return undefined;
    const list = this.list(key);
    const stray = list.findIndex((value) => !isNumber(value));
    if (stray >= 0) this.fail(`${key}/${stray}`, "a finite number", shown(list[stray]));
    if (length === undefined || list.length === length) return list as unknown as List;
    if (list.length > length && list.length <= 2 * length && list.every(Number.isInteger)) {
      const message = `${this.at(key)} has ${list.length} whole numbers for ${length} values`;
      throw new MeshkilnError("decimal-comma", `${message}, as when written with decimal commas; JSON needs points`);
    }
    return this.fail(key, `${length} numbers`);
  }

  /** What `table` says the field's value means. It must be there unless it has a `fallback`. */
  choice<Key, Value>(key: string, table: ReadonlyMap<Key, Value>, fallback?: Key): Value {
    return table.get((this.#get(key) ?? fallback) as Key) ?? this.fail(key, `one of ${[...table.keys()].join(", ")}`);
  }

  list(key: string): Json[] {
    const value = this.#get(key) ?? [];
    return Array.isArray(value) ? value : this.fail(key, "a list");
  }

  object(key: string): Fields | undefined {
    return this.has(key) ? this.requiredObject(key) : undefined;
  }

  requiredObject(key: string): Fields {
    return new Fields(this.#get(key), this.at(key));
  }

  /** The object, or an empty one whose getters all give their defaults. */
  objectOrEmpty(key: string): Fields {
    return this.object(key) ?? new Fields({}, this.at(key));
  }

  objects(key: string): Fields[] {
    return this.list(key).map((value, index) => new Fields(value, `${this.pointer}/${key}/${index}`));
  }

  extension(name: string): Fields | undefined {
    return this.object("extensions")?.object(name);
  }

  /** The entry of `list` that the field numbers, if the field is there. */
  reference<Entry>(key: string, list: readonly Entry[]): Entry | undefined {
    return this.has(key) ? this.requiredReference(key, list) : undefined;
  }

  requiredReference<Entry>(key: string, list: readonly Entry[]): Entry {
    return this.#entry(key, this.#get(key), list);
  }

  references<Entry>(key: string, list: readonly Entry[]): Entry[] {
    return this.list(key).map((value, at) => this.#entry(`${key}/${at}`, value, list));
  }

  #entry<Entry>(key: string, index: unknown, list: readonly Entry[]): Entry {
    if (isCount(index) && index < list.length) return list[index];
    return this.fail(key, `an index below ${list.length}`, shown(index));
  }

  #get(key: string): Json | undefined {
    return this.json[key] ?? undefined;
  }
}
