import { counted, quote, type Reporter } from "../../../../core/mod.ts";

/** Makes names and texts storable. In the ASCII variant, none can end its field, line or block. */
export class Names {
  readonly #ascii: boolean;
  readonly #changed = new Map<string, string>();
  readonly #numbered = new Map<string, string>();

  constructor(ascii: boolean) {
    this.#ascii = ascii;
  }

  identifier(name: string): string {
    return this.#replace(name, this.#ascii ? /[\p{Cc}\s/\\{}]|^-$/gu : /\0/g, "_");
  }

  /** The identifier, or one in the format's own style, such as "b01F", for an item with no name. */
  required(name: string, letter: string, index: number): string {
    return this.identifier(name) || letter + index.toString(16).toUpperCase().padStart(3, "0");
  }

  /** Returns a function that numbers the names which it has seen before, or which are `taken`. */
  distinct(taken: Iterable<string> = []): (name: string) => string {
    const lastNumbers = new Map(Array.from(taken, (name) => [name, 1]));
    return (name) => {
      let free = name;
      while (lastNumbers.has(free)) {
        lastNumbers.set(name, lastNumbers.get(name)! + 1);
        this.#numbered.set(free = `${name}_${lastNumbers.get(name)}`, name);
      }
      lastNumbers.set(free, 1);
      return free;
    };
  }

  line(text: string): string {
    return this.#ascii ? this.#replace(text, /[\p{Cc}\u2028\u2029]+/gu, " ").trim() : this.#replace(text, /\0/g, " ");
  }

  /** Text of several lines, of which none may be empty. */
  paragraph(text: string): string {
    return text.split(/\r\n?|\n/).map((line) => this.line(line)).filter((line) => line).join("\n");
  }

  report(reporter: Reporter): void {
    const [change] = this.#changed, [numbering] = this.#numbered;
    if (change) {
      const example = `${quote(change[0])} to ${quote(change[1])}`;
      reporter.warn(
        "lost-name",
        `changed ${counted(this.#changed.size, "name")} that m3d cannot spell, such as ${example}`,
      );
    }
    if (numbering) {
      const example = `${quote(numbering[1])} to ${quote(numbering[0])}`;
      reporter.note("renamed", `m3d needs distinct names; changed ${this.#numbered.size}, such as ${example}`);
    }
  }

  #replace(text: string, forbidden: RegExp, standIn: string): string {
    const safe = text.replace(forbidden, standIn);
    if (safe !== text) this.#changed.set(text, safe);
    return safe;
  }
}
