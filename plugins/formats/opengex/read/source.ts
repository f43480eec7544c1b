import { countedNames, type FileInParts, RECORD_BYTES, spend } from "../../../../core/internal.ts";
import { toUtf8 } from "../../../../core/io/text.ts";
import {
  checkLimit,
  type ErrorPlace,
  type Limits,
  MeshkilnError,
  quote,
  type ReadContext,
  remembered,
  type Reporter,
} from "../../../../core/mod.ts";
import { decimalCommaIn } from "../file/decimal_commas.ts";
import type { CustomStructure, DataStructure, Structure } from "../file/mod.ts";
import { ParsedText } from "../file/parse.ts";
import { PartScanner } from "../file/part_scanner.ts";
import { Scanner } from "../file/scanner.ts";
import type { OpenGexReadOptions } from "../options.ts";
import { childrenOf, isCustom, isData, subtreeOf } from "../shared/tree.ts";
import { removeUnfinished } from "./salvage.ts";

export type FloatData = DataStructure<"half" | "float" | "double">;
export type UnsignedData = DataStructure<"uint8" | "uint16" | "uint32" | "uint64">;

// A node holds Animation, Track, Time and Key, which should not count against the depth of nodes.
const LEVELS_IN_A_NODE = 4;
const COUNTED = { vertices: "vertices", decompressedBytes: "bytes of expanded meshes", keys: "keys" };
const CURE = "--from opengex:salvage reads what is whole";

/** A parsed file, with typed access to its structures. Whatever is not as expected is an error that gives the line. */
export class Source {
  readonly children: Structure[];
  readonly #text: ParsedText;
  readonly #limits: Limits;
  readonly #salvages: boolean;
  readonly #removed: Set<Structure>;
  /** The lists of references that lead to nothing, and the names that they give. */
  readonly #dangling = new Map<CustomStructure, string[]>();
  /** How many structures count against the limits, so that a second parse does not count them again. */
  #paidStructures = 0;

  constructor(input: Uint8Array | FileInParts, context: ReadContext<OpenGexReadOptions>) {
    const salvages = this.#salvages = context.options.salvage;
    this.#limits = context.limits;
    this.#text = input instanceof Uint8Array ? this.#parseWhole(input, context) : this.#parseParts(input, context);
    this.children = this.#text.structures;
    const { error, open = [] } = this.#text.cut ?? {};
    if (error && (!salvages || this.children.length === 0)) {
      const cure = this.children.length > Math.min(open.length, 1) ? `; ${CURE}` : "";
      throw new MeshkilnError(error.code, error.message + cure, { line: error.line, column: error.column });
    }
    this.#removed = new Set(
      removeUnfinished(this.children, open).flatMap((root) => subtreeOf(root).map(([each]) => each)),
    );
  }

  #parseParts(file: FileInParts, reporter: Reporter): ParsedText {
    const scanner = new PartScanner(file);
    try {
      return this.#parse(scanner, false);
    } catch {
      return this.#parseWhole(scanner.whole(), reporter);
    }
  }

  #parseWhole(bytes: Uint8Array, reporter: Reporter): ParsedText {
    return this.#parse(new Scanner(toUtf8(bytes, reporter)), true);
  }

  #parse(scanner: Scanner, mayBeCut: boolean): ParsedText {
    const limits = this.#limits;
    let count = 0;
    return new ParsedText(scanner, (offset, depth) => {
      const placeOf = (): ErrorPlace => scanner.placeOf(offset);
      const nesting = depth - LEVELS_IN_A_NODE;
      if (nesting > limits.nesting) checkLimit(limits, "nesting", nesting, "depth of structures", placeOf());
      if (++count <= this.#paidStructures) return;
      this.#spend("decompressedBytes", RECORD_BYTES, "bytes of expanded structures", placeOf);
      this.#paidStructures = count;
    }, mayBeCut);
  }

  /** Whether the file ends within a structure. */
  isCut(structure: CustomStructure): boolean {
    return this.#text.cut?.open.includes(structure) ?? false;
  }

  /** Whether `targets` has given null for a name in this list that the file lacks. */
  isDangling(structure: CustomStructure): boolean {
    return this.#dangling.has(structure);
  }

  /** Says what salvaging had to do without. */
  reportGaps(reporter: Reporter): void {
    const { cut } = this.#text;
    if (cut) {
      const within = cut.open.slice(0, 3).map(({ identifier, name }) =>
        name ? `${identifier} ${quote(name)}` : identifier
      );
      const where = `on line ${cut.error.line}${within.length ? `, in ${within.join(" > ")}` : ""}`;
      reporter.warn("maybe-truncated", `the file is cut off ${where}; kept what is whole before that`);
    }
    const outcomes = {
      MaterialRef: ["material", "their surfaces are matte white"],
      ObjectRef: ["object", "their nodes show nothing"],
      BoneRefArray: ["bone", "their vertices stay where they were bound"],
    };
    for (
      const [identifier, lists] of Map.groupBy(this.#dangling, ([list]) => list.identifier as keyof typeof outcomes)
    ) {
      const names = Array.from(new Set(lists.flatMap(([, names]) => names)), (name) => ({ name }));
      const [kind, outcome] = outcomes[identifier];
      reporter.warn("bad-reference", `the file lacks ${countedNames(names, kind)}; ${outcome}`);
    }
  }

  placeOf(structure: Structure): ErrorPlace {
    return this.#text.placeOf(structure);
  }

  error(structure: Structure, problem: string, code: string = "malformed"): MeshkilnError {
    const subject = isCustom(structure) ? structure.identifier : `the ${structure.type} list`;
    return this.#text.scanner.error(code, `${subject} ${problem}`, this.#text.offsetOf(structure));
  }

  /** Counts what is about to be made. */
  spend(limit: keyof typeof COUNTED, amount: number, structure: Structure): void {
    this.#spend(limit, amount, COUNTED[limit], () => this.#text.placeOf(structure));
  }

  /** Finding a place scans the text, so only an amount that is refused gets one. */
  #spend(limit: keyof Limits, amount: number, what: string, placeOf: () => ErrorPlace): void {
    try {
      spend(this.#limits, limit, amount, what);
    } catch {
      spend(this.#limits, limit, amount, what, placeOf());
    }
  }

  /** Throws if a list of floats that is in doubt seems to have decimal commas. */
  refuseDecimalCommas(data: DataStructure, wanted?: number): void {
    const error = decimalCommaIn(this.#text.scanner, this.#text.offsetOf(data), wanted);
    if (error) throw error;
  }

  resolve(reference: string | null, from?: Structure): Structure | undefined {
    const found = this.#text.resolve(reference, from);
    return found && !this.#removed.has(found) ? found : undefined;
  }

  optional(parent: CustomStructure, identifier: string): CustomStructure | undefined {
    const [first, second] = childrenOf(parent, identifier);
    if (second) throw this.error(second, `is repeated; ${parent.identifier} takes only one`);
    return first;
  }

  required(parent: CustomStructure, identifier: string): CustomStructure {
    const child = this.optional(parent, identifier);
    if (!child) throw this.error(parent, `has no ${identifier}`);
    return child;
  }

  /** The text of a structure's `Name`, or "". */
  nameOf(parent: CustomStructure): string {
    const name = this.optional(parent, "Name");
    return name ? this.string(name) : "";
  }

  floatData(structure: CustomStructure): FloatData {
    return this.#data(structure, "float", /^(half|float|double)$/) as FloatData;
  }

  unsignedData(structure: CustomStructure): UnsignedData {
    return this.#data(structure, "unsigned integer", /^uint/) as UnsignedData;
  }

  /** Floats that must all be finite. */
  finiteData(structure: CustomStructure): FloatData {
    const data = this.floatData(structure);
    for (const value of data.values) {
      if (!Number.isFinite(Math.fround(value))) throw this.error(structure, `holds ${value}; expected finite floats`);
    }
    return data;
  }

  /** Finite floats, as many as one of `counts`. */
  numbers(structure: CustomStructure, ...counts: number[]): number[] {
    const data = this.finiteData(structure);
    if (counts.includes(data.values.length)) return Array.from(data.values);
    this.refuseDecimalCommas(data, counts[0]);
    throw this.error(structure, `holds ${data.values.length} values; expected ${counts.join(" or ")}`);
  }

  string(structure: CustomStructure): string {
    const { values } = this.#data(structure, "string", /^string$/) as DataStructure<"string">;
    if (values.length !== 1) throw this.error(structure, `holds ${values.length} strings; expected 1`);
    return values[0];
  }

  /** The structures that a list of references leads to, which must be of the given kinds. */
  targets(structure: CustomStructure, ...identifiers: string[]): (CustomStructure | null)[] {
    return (this.#data(structure, "ref", /^ref$/) as DataStructure<"ref">).values.map((reference) => {
      if (reference === null) return null;
      const target = this.resolve(reference, structure);
      if (target && isCustom(target) && identifiers.includes(target.identifier)) return target;
      if (!target && this.#salvages) {
        remembered(this.#dangling, structure, () => []).push(reference);
        return null;
      }
      const found = target ? `is no ${identifiers[0]}` : `the file does not define; it may be cut off, and ${CURE}`;
      throw this.error(structure, `refers to ${quote(reference)}, which ${found}`);
    });
  }

  /** A string property. Without a `fallback` it is required. */
  word(structure: CustomStructure, key: string, fallback?: string): string {
    const value = structure.properties.get(key) ?? fallback;
    if (typeof value !== "string") throw this.#badProperty(structure, key, "a string");
    return value;
  }

  /** A string property that must be one of `choices`, of which the first is the default. */
  choice<Choice extends string>(structure: CustomStructure, key: string, choices: readonly Choice[]): Choice {
    const value = this.word(structure, key, choices[0]) as Choice;
    if (choices.includes(value)) return value;
    throw this.error(structure, `has the ${key} ${quote(value)}; expected one of ${choices.map(quote).join(", ")}`);
  }

  flag(structure: CustomStructure, key: string): boolean | undefined {
    const value = structure.properties.get(key);
    if (value === undefined || typeof value === "boolean") return value;
    if (value === 0 || value === 1) return value === 1;
    throw this.#badProperty(structure, key, "true or false");
  }

  unsigned(structure: CustomStructure, key: string): number | undefined {
    const value = structure.properties.get(key);
    if (value === undefined) return value;
    const isWhole = typeof value === "bigint" || (typeof value === "number" && Number.isInteger(value));
    if (!isWhole || value < 0) throw this.#badProperty(structure, key, "an unsigned integer");
    return Number(value);
  }

  float(structure: CustomStructure, key: string): number | undefined {
    const value = structure.properties.get(key);
    if (value === undefined) return value;
    const float = typeof value === "bigint"
      ? floatFromBits(value)
      : typeof value === "number"
      ? Math.fround(value)
      : NaN;
    if (!Number.isFinite(float)) throw this.#badProperty(structure, key, "a finite float");
    return float;
  }

  #badProperty(structure: CustomStructure, key: string, expected: string): MeshkilnError {
    return this.error(structure, `needs ${expected} as its property ${quote(key)}`);
  }

  #data(structure: CustomStructure, expected: string, types: RegExp): DataStructure {
    const lists = structure.children.filter(isData);
    if (lists.length === 1 && types.test(lists[0].type)) return lists[0];
    const found = lists.length === 1 ? `${lists[0].type} data` : `${lists.length} lists of data`;
    throw this.error(structure, `holds ${found}; expected one ${expected} list`);
  }
}

function floatFromBits(bits: bigint): number {
  if (bits < 0n) return -floatFromBits(-bits);
  return bits >> 32n ? NaN : new Float32Array(Uint32Array.of(Number(bits)).buffer)[0];
}
