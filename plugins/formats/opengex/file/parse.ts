import { MeshkilnError, quote } from "../../../../core/mod.ts";
import { readData } from "./data_list.ts";
import { TYPES_BY_SPELLING } from "./data_types.ts";
import { NameTable } from "./name_table.ts";
import { NumberList } from "./number_list.ts";
import { readProperties } from "./properties.ts";
import { END, type Place, Scanner } from "./scanner.ts";
import type { CustomStructure, Structure } from "./structures.ts";
import { readName } from "./text_literals.ts";

/** A parsed file. Its methods know the tree as it was parsed, whatever is changed in it afterwards. */
export interface Document {
  /** The top-level structures, in order. */
  readonly structures: Structure[];
  /**
   * The structure that a reference such as "$body%arm" leads to, if any. One that starts with a local name is looked
   * up within `from`, the structure that holds the reference, and then in each enclosing scope.
   */
  resolve(reference: string | null, from?: Structure): Structure | undefined;
  /** Where one of its structures starts, counted from 1. This scans the text, so keep it for errors. */
  placeOf(structure: Structure): { line: number; column: number };
}

/** Settings for `parse`. */
export interface ParseOptions {
  /** How deep custom structures may nest. 1000 by default. */
  maxDepth?: number;
}

/**
 * Parses OpenDDL of any version, from a string or from UTF-8. It throws a `MeshkilnError` with a line and column, whose
 * code is `malformed`, `truncated`, `decimal-comma` or `limit-exceeded`. Names must be unique, but references
 * are not checked.
 */
export function parse(source: string | Uint8Array, options: ParseOptions = {}): Document {
  const { maxDepth = 1000 } = options;
  const scanner = new Scanner(typeof source === "string" ? new TextEncoder().encode(source) : source);
  if (scanner.text(0, 3) === "\xef\xbb\xbf") scanner.at = 3;
  return new ParsedText(scanner, (offset, depth) => {
    if (depth <= maxDepth) return;
    throw scanner.error("limit-exceeded", `structures nest deeper than the limit of ${maxDepth}`, offset);
  });
}

/** Is called for each structure, with how many are open, and may throw. */
type Check = (offset: number, depth: number) => void;

export class ParsedText implements Document {
  readonly structures: Structure[] = [];
  readonly scanner: Scanner;
  /** `open` lists the structures that lack their end, outermost first. */
  readonly cut?: { error: MeshkilnError; open: CustomStructure[] };
  readonly #names = new NameTable();
  readonly #offsets = new Map<Structure, number>();

  /** With `mayBeCut`, text that ends early gives the tree so far, and the error is left in `cut`. */
  constructor(scanner: Scanner, check: Check, mayBeCut: boolean = false) {
    this.scanner = scanner;
    const open: CustomStructure[] = [];
    try {
      this.#readAll(open, check);
    } catch (error) {
      if (!mayBeCut || !(error instanceof MeshkilnError) || error.code !== "truncated") throw error;
      this.cut = { error, open };
    }
  }

  /** Keeps its own stack of open structures, so that no depth can overflow the engine's. */
  #readAll(open: CustomStructure[], check: Check): void {
    const { scanner } = this;
    const numbers = new NumberList();
    while (scanner.peek() !== END || open.length > 0) {
      const parent = open.at(-1);
      if (parent && scanner.take("}")) {
        open.pop();
        continue;
      }
      const offset = scanner.at;
      const word = scanner.word();
      if (!word) {
        throw scanner.unexpected(parent ? `a structure or the "}" of ${quote(parent.identifier)}` : "a structure");
      }
      const type = TYPES_BY_SPELLING.get(word);
      const structure = type ? readData(scanner, type, numbers) : openCustom(scanner, word);
      if (!this.#names.add(structure, parent)) {
        throw scanner.error("malformed", `expected a unique name, but ${quote(structure.name!)} is taken`, offset);
      }
      this.#offsets.set(structure, offset);
      (parent?.children ?? this.structures).push(structure);
      if ("children" in structure) open.push(structure);
      check(offset, open.length);
    }
  }

  resolve(reference: string | null, from?: Structure): Structure | undefined {
    return this.#names.resolve(reference, from);
  }

  placeOf(structure: Structure): Place {
    return this.scanner.placeOf(this.offsetOf(structure));
  }

  offsetOf(structure: Structure): number {
    return this.#offsets.get(structure) ?? 0;
  }
}

function openCustom(scanner: Scanner, identifier: string): CustomStructure {
  const name = readName(scanner);
  const properties = readProperties(scanner);
  scanner.expect("{");
  return name ? { identifier, name, properties, children: [] } : { identifier, properties, children: [] };
}
