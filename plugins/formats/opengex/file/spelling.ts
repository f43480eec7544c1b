// How each kind of value is printed. Whatever cannot be spelt is refused, so that no text can pass for syntax.

import { MeshkilnError, quote } from "../../../../core/mod.ts";
import { spellType, TYPES_BY_SPELLING } from "./data_types.ts";
import { shortestForHalf } from "./rounding.ts";
import type { DataStructure, DataType, PropertyValue } from "./structures.ts";
import type { TextBuffer } from "../../_shared/text_buffer.ts";
import { toBase64 } from "../../_shared/spelled_bytes.ts";
import { ESCAPES } from "./text_literals.ts";

export interface Style {
  version: number;
  floats: "decimal" | "hex";
}

const SYNTAX = {
  identifier: /^[A-Za-z_]\w*$/,
  name: /^[$%][A-Za-z_]\w*$/,
  reference: /^[$%][A-Za-z_]\w*(%[A-Za-z_]\w*)*$/,
};
// assimp ends a string at any quotation mark and starts a comment at any // or /*, so these are spelt in hex.
const ESCAPE_LETTERS = new Map(Array.from(ESCAPES, ([letter, character]) => [character, letter]));
ESCAPE_LETTERS.delete('"');
// Besides what OpenDDL forbids: marks that break lines or turn the text's direction in an editor.
const NEEDS_ESCAPE = /["\\\p{Cc}\p{Bidi_Control}\u2028\u2029\ufeff\ufffe\uffff]|(?<=\/)[/*]/gu;

export function unprintable(what: string): MeshkilnError {
  return new MeshkilnError("unsupported", `cannot print ${what}`);
}

export function checked(kind: keyof typeof SYNTAX, text: string): string {
  if (!SYNTAX[kind].test(text)) throw unprintable(`${quote(text)} as an OpenDDL ${kind}`);
  return text;
}

export function spellDataType(type: DataType, { version }: Style): string {
  if (TYPES_BY_SPELLING.get(type) !== type) throw unprintable(`the unknown type ${quote(type)}`);
  if (type === "base64" && version < 3) throw unprintable(`base64 data in OpenDDL ${version}`);
  return spellType(type, version);
}

export function spellProperty(value: PropertyValue, style: Style): string {
  if (typeof value === "string") return spellString(value);
  if (typeof value === "boolean") return String(value);
  if (typeof value === "bigint") return `${value < 0n ? "-" : ""}0x${(value < 0n ? -value : value).toString(16)}`;
  if (typeof value === "number") {
    if (!Number.isFinite(value)) throw unprintable(`${value} as a property; give its bits as a bigint`);
    return Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : spellDouble(value);
  }
  if ("ref" in value) return spellReference(value.ref);
  if ("type" in value) return spellDataType(value.type, style);
  spellDataType("base64", style);
  // Digits alone could be taken for a number or a keyword, which a space among them rules out.
  return spellBase64(value).replace(/[^=]$/, " $&").replace(/\/(?=\/)/g, "/ ");
}

/** A function that prints the value at an index. */
export function valuePrinter(data: DataStructure, out: TextBuffer, style: Style): (index: number) => void {
  // No decimal spells infinity or NaN.
  const inHex = (value: number): boolean => style.floats === "hex" || !Number.isFinite(value);
  switch (data.type) {
    case "float": {
      const { values } = data;
      let bits: Uint32Array | undefined;
      return (index) => {
        if (!inHex(values[index])) out.float32(values[index]);
        else out.hex((bits ??= new Uint32Array(values.buffer, values.byteOffset, values.length))[index], 8);
      };
    }
    case "half": {
      const { values } = data;
      const bits = new Uint16Array(values.buffer, values.byteOffset, values.length);
      return (index) => inHex(values[index]) ? out.hex(bits[index], 4) : out.float32(shortestForHalf(values[index]));
    }
    case "double": {
      const { values } = data;
      const halves = new Uint32Array(values.buffer, values.byteOffset, values.length * 2);
      return (index) => {
        // The reference parser of version 2 cannot read a double in decimal.
        if (style.version >= 3 && !inHex(values[index])) return out.text(spellDouble(values[index]));
        out.hex(halves[index * 2 + 1], 8);
        out.hex(halves[index * 2], 8, false);
      };
    }
    case "bool":
    case "int64":
    case "uint64":
      return (index) => out.text(String(data.values[index]));
    case "string":
      return (index) => out.text(spellString(data.values[index]));
    case "ref":
      return (index) => out.text(spellReference(data.values[index]));
    case "type":
      return (index) => out.text(spellDataType(data.values[index], style));
    case "base64":
      return (index) => out.text(spellBase64(data.values[index]));
    default:
      return (index) => out.integer(data.values[index]);
  }
}

const spellDouble = (value: number): string => Object.is(value, -0) ? "-0" : String(value);
const spellReference = (path: string | null): string => path === null ? "null" : checked("reference", path);
// Other parsers take two slashes at the start for a comment.
const spellBase64 = (bytes: Uint8Array): string => toBase64(bytes).replace(/^\/\//, "/ /") || "=";

function spellString(text: string): string {
  const escape = (character: string): string => {
    const code = character.charCodeAt(0);
    const digits = code.toString(16).toUpperCase().padStart(code < 0x80 ? 2 : 4, "0");
    return `\\${ESCAPE_LETTERS.get(character) ?? (code < 0x80 ? "x" : "u") + digits}`;
  };
  return `"${text.toWellFormed().replace(NEEDS_ESCAPE, escape)}"`;
}
