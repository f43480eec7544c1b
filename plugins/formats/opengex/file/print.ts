import { quote } from "../../../../core/mod.ts";
import { TYPES_BY_SPELLING } from "./data_types.ts";
import { checked, spellDataType, spellProperty, type Style, unprintable, valuePrinter } from "./spelling.ts";
import type { CustomStructure, DataStructure, Structure } from "./structures.ts";
import { TextBuffer } from "../../_shared/text_buffer.ts";

/** Settings for `print` and `printChunks`. */
export interface PrintOptions {
  /**
   * The version of OpenDDL, 3 by default. 1 and 2 spell `unsigned_int32` in full and doubles in hex, and have no base64
   * or data states.
   */
  version?: 1 | 2 | 3;
  /** Floats as the shortest decimal that reads back exactly (the default), or as their bits in hex. */
  floats?: "decimal" | "hex";
}

const VALUES_ON_A_LINE = 16;
// Deeper lines are not indented further, which keeps the size of a deep tree linear.
const INDENTS = Array.from({ length: 33 }, (_, depth) => "\t".repeat(depth));
const indent = (depth: number): string => INDENTS[Math.min(depth, INDENTS.length - 1)];

/**
 * OpenDDL text that parses back to the same structures. It throws a `MeshkilnError` with the code `unsupported` for
 * what has no spelling, such as a name that is not an identifier.
 */
export function print(structures: readonly Structure[], options: PrintOptions = {}): string {
  const decoder = new TextDecoder();
  return Array.from(printChunks(structures, options), (chunk) => decoder.decode(chunk)).join("");
}

/** The text of `print` as UTF-8, piece by piece, for files too large to hold as a string. */
export function* printChunks(structures: readonly Structure[], options: PrintOptions = {}): Generator<Uint8Array> {
  const style: Style = { version: options.version ?? 3, floats: options.floats ?? "decimal" };
  const out = new TextBuffer();
  // A stack of its own, so that no depth can overflow the engine's.
  const open = [structures.values()];
  while (open.length > 0) {
    const depth = open.length - 1;
    const { done, value: structure } = open[depth].next();
    if (done) {
      open.pop();
      if (depth > 0) out.text(`${indent(depth - 1)}}\n`);
    } else if ("children" in structure) {
      out.text(indent(depth) + customHeader(structure, style));
      const [only, second] = structure.children;
      if (!only) out.text(" {}\n");
      else if (!second && "values" in only && only.values.length <= VALUES_ON_A_LINE) {
        out.text(" {");
        yield* printData(only, out, style, depth);
        out.text("}\n");
      } else {
        out.text(`\n${indent(depth)}{\n`);
        open.push(structure.children.values());
      }
    } else {
      out.text(indent(depth));
      yield* printData(structure, out, style, depth);
      out.text("\n");
    }
    if (out.full.length > 0) yield* out.full.splice(0);
  }
  out.flush();
  yield* out.full;
}

const spellName = ({ name }: Structure): string => name === undefined ? "" : ` ${checked("name", name)}`;

function customHeader(structure: CustomStructure, style: Style): string {
  const { identifier, properties } = structure;
  if (TYPES_BY_SPELLING.has(identifier)) {
    throw unprintable(`a custom structure called ${quote(identifier)}, a data type`);
  }
  const list = Array.from(
    properties,
    ([key, value]) => `${checked("identifier", key)} = ${spellProperty(value, style)}`,
  );
  return checked("identifier", identifier) + spellName(structure) + (list.length ? ` (${list.join(", ")})` : "");
}

function dataHeader(data: DataStructure, style: Style): string {
  const { type, size, states, values } = data;
  if (size !== undefined && !(Number.isInteger(size) && size > 0 && values.length % size === 0)) {
    throw unprintable(`${values.length} values in subarrays of ${size}`);
  }
  if (states && size === undefined) throw unprintable("data states without subarrays");
  if (states && style.version < 3) throw unprintable(`data states in OpenDDL ${style.version}`);
  return spellDataType(type, style) + (size ? `[${size}]` : "") + (states ? "*" : "") + spellName(data);
}

function* printData(data: DataStructure, out: TextBuffer, style: Style, depth: number): Generator<Uint8Array> {
  const { size = 1, values: { length } } = data;
  const printValue = valuePrinter(data, out, style);
  out.text(dataHeader(data, style));
  if (length <= VALUES_ON_A_LINE) {
    out.text(" {");
    printLine(data, out, printValue, 0, length);
    return out.text("}");
  }
  const step = size * Math.max(1, Math.floor(VALUES_ON_A_LINE / size));
  const nextLine = `,\n${indent(depth + 1)}`;
  out.text(`\n${indent(depth)}{\n${indent(depth + 1)}`);
  for (let start = 0; start < length; start += step) {
    if (start > 0) out.text(nextLine);
    printLine(data, out, printValue, start, Math.min(length, start + step));
    if (out.full.length > 0) yield* out.full.splice(0);
  }
  out.text(`\n${indent(depth)}}`);
}

function printLine(
  { size, states }: DataStructure,
  out: TextBuffer,
  printValue: (index: number) => void,
  start: number,
  end: number,
): void {
  for (let index = start; index < end;) {
    if (index > start) out.text(", ");
    if (size === undefined) {
      printValue(index++);
      continue;
    }
    const state = states?.get(index / size);
    out.text(state === undefined ? "{" : `${checked("identifier", state)}{`);
    printValue(index++);
    for (let count = 1; count < size; count++) {
      out.text(", ");
      printValue(index++);
    }
    out.text("}");
  }
}
