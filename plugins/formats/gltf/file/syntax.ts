import { decodeText } from "../../../../core/io/text.ts";
import { MeshkilnError, quote, type Reporter } from "../../../../core/mod.ts";
import { MAX_JSON_BYTES } from "./tables.ts";

/** Parses JSON text in any encoding. An error gives the line, which the engine's own message often lacks. */
export function parseJson(bytes: Uint8Array, reporter: Reporter): unknown {
  if (bytes.length > MAX_JSON_BYTES) {
    const message = `the JSON runs past byte ${MAX_JSON_BYTES}, the most that can be parsed; use a .glb or a .bin file`;
    throw new MeshkilnError("unsupported", message, { offset: MAX_JSON_BYTES });
  }
  const text = decodeText(bytes, reporter);
  try {
    return JSON.parse(text);
  } catch (cause) {
    const { at, expected } = findFault(text);
    const { line, column } = lineAndColumn(text, at);
    const place = { line, column, cause };
    const where = `line ${line}, column ${column}`;
    // A file cut within a number or a word fails a little before its end.
    if (/^[\w.+\\-]{0,6}$/.test(text.slice(at, at + 8)) && expected !== END) {
      throw new MeshkilnError("truncated", `the JSON ends at ${where}, where ${expected} should follow`, place);
    }
    if (/^\d,\d$/.test(text.slice(at - 2, at + 1))) {
      throw new MeshkilnError("decimal-comma", `a number at ${where} has a decimal comma; JSON needs a point`, place);
    }
    const found = quote(text.slice(at, at + 12));
    throw new MeshkilnError("malformed", `expected ${expected} at ${where} of the JSON, found ${found}`, place);
  }
}

export function lineAndColumn(text: string, at: number): { line: number; column: number } {
  let line = 1;
  for (let end = text.indexOf("\n"); end >= 0 && end < at; end = text.indexOf("\n", end + 1)) line++;
  return { line, column: at - (at && text.lastIndexOf("\n", at - 1) + 1) + 1 };
}

const END = "the end";
const SPACE = /[ \t\n]*/y;
const SCALAR = /true|false|null|-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?/y;
const ESCAPE = /\\(["\\/bfnrt]|u[0-9a-fA-F]{4})/y;

/** Where text that is not JSON first goes wrong. It keeps its own stack, so any depth is safe. */
function findFault(text: string): { at: number; expected: string } {
  const closers: string[] = [];
  let at = 0;
  const match = (pattern: RegExp): boolean => {
    pattern.lastIndex = at;
    return pattern.test(text) && (at = pattern.lastIndex, true);
  };
  const take = (character: string): boolean => match(SPACE) && text[at] === character && (at++, true);
  const finishString = (): boolean => {
    while (text[at] !== '"') {
      if (text[at] === "\\" ? !match(ESCAPE) : !(text.charCodeAt(at++) >= 0x20) && (at--, true)) return false;
    }
    return take('"');
  };
  for (;;) {
    if (closers.at(-1) === "}") {
      if (!take('"')) return { at, expected: "a quoted name" };
      if (!finishString()) return { at, expected: "the rest of a string" };
      if (!take(":")) return { at, expected: "a colon" };
    }
    const closer = take("{") ? "}" : take("[") ? "]" : undefined;
    if (closer && !take(closer)) {
      closers.push(closer);
      continue;
    }
    if (!closer && take('"')) {
      if (!finishString()) return { at, expected: "the rest of a string" };
    } else if (!closer && !match(SCALAR)) return { at, expected: "a value" };
    while (closers.length && take(closers.at(-1)!)) closers.pop();
    if (closers.length === 0) return match(SPACE), { at, expected: END };
    if (!take(",")) return { at, expected: `a comma or "${closers.at(-1)}"` };
  }
}
