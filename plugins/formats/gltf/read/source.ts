import { spend } from "../../../../core/internal.ts";
import { counted, type ErrorPlace, type ReadContext, remembered } from "../../../../core/mod.ts";
import type { GltfExtension } from "../shared/extension_table.ts";
import { Annotations } from "./annotations.ts";
import type { Lookup } from "./kept_extensions.ts";
import type { Fields } from "../file/fields.ts";

/** The file being read, and what all parts of the reader share. */
export class Source {
  readonly annotations: Annotations;
  readonly #faults = new Map<string, { code: string; noun: string; count: number; first: string }>();
  readonly #used = new Set<ArrayBufferView>();

  constructor(
    readonly root: Fields,
    readonly context: ReadContext,
    extensions: readonly GltfExtension[],
    private readonly placeOf: (pointer: string) => ErrorPlace,
  ) {
    this.annotations = new Annotations(root, context, extensions, (item, fields) => this.locate(item, fields));
  }

  /** Says where an object of the scene came from, for errors that are found later. */
  locate<Item extends object>(item: Item, { pointer }: Fields): Item {
    this.context.locate?.(item, () => this.placeOf(pointer));
    return item;
  }

  /** Counts toward a limit before memory is taken. A few bytes of JSON can ask for a great deal, many times over. */
  spend(limit: "decompressedBytes" | "vertices", amount: number, fields: Fields): void {
    const what = `${limit === "vertices" ? "vertices" : "bytes of data"} up to ${fields.pointer}`;
    spend(this.context.limits, limit, amount, what);
  }

  /** Counts each use of an array after its first. Sharing costs the file nothing, but passes and writers copy. */
  spendOnReuse(array: ArrayBufferView, fields: Fields, used: Set<ArrayBufferView> = this.#used): void {
    if (used.has(array)) this.spend("decompressedBytes", array.byteLength, fields);
    used.add(array);
  }

  /** Adds to one warning for each kind of fault. In `phrase`, "#" stands for the count of `noun`. */
  warn(code: string, phrase: string, noun: string, pointer: string): void {
    remembered(this.#faults, phrase, () => ({ code, noun, count: 0, first: pointer })).count++;
  }

  finish(lookup: Lookup): void {
    this.annotations.finish(lookup);
    for (const [phrase, { code, noun, count, first }] of this.#faults) {
      const place = `${count > 1 ? "the first " : ""}at ${first}`;
      this.context.warn(code, `${phrase.replace("#", counted(count, noun))}, ${place}`);
    }
  }
}
