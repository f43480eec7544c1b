import { type Item, itemsOf, type Scene } from "../../../../core/mod.ts";
import { EXTENSIONS, LABEL } from "../native.ts";
import { subtreeOf } from "../shared/tree.ts";

/** Hands out global names. Those of an OpenGEX source go to their old owners, since extensions may refer to them. */
export class Labels {
  readonly #reserved = new Set<string | undefined>();
  readonly #given = new Set<string>();
  readonly #counts = new Map<string, number>();

  constructor(scene: Scene) {
    for (const item of Object.values(itemsOf(scene)).flat()) {
      this.#reserved.add(LABEL.get(item));
      for (const { structure } of EXTENSIONS.get(item) ?? []) {
        for (const [{ name }] of subtreeOf(structure)) this.#reserved.add(name);
      }
    }
  }

  /** The item's old label, or else one made of `wanted`, or else `prefix` and a number. */
  take(prefix: string, item: Partial<Item> = {}, wanted: string = ""): string {
    let label = LABEL.get(item);
    if (label === undefined || this.#given.has(label)) {
      label = `$${wanted}`;
      while (!/^\$[A-Za-z_]\w*$/.test(label) || this.#given.has(label) || this.#reserved.has(label)) {
        this.#counts.set(prefix, (this.#counts.get(prefix) ?? 0) + 1);
        label = `$${prefix}${this.#counts.get(prefix)}`;
      }
    }
    this.#given.add(label);
    return label;
  }
}
