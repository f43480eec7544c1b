// JSON.parse keeps no positions, so the place of a field is looked up only once an error names it.
import { decodeText } from "../../../../core/io/mod.ts";
import { MeshkilnError, type Reporter } from "../../../../core/mod.ts";
import { lineAndColumn } from "./syntax.ts";

/** The first JSON pointer in a message. Paths and names from the file stand in quotes, so they do not match. */
const POINTER = /^[^"]*?(?:^| )((?:\/\w+)+)/;

/** Adds, to an error that has only a JSON pointer, the line in a .gltf or the byte in a GLB. */
export function withPlace(error: unknown, file: Uint8Array, json: Uint8Array, reporter: Reporter): unknown {
  if (!(error instanceof MeshkilnError) || error.offset !== undefined || error.line !== undefined) return error;
  const { code, message, cause } = error;
  const steps = POINTER.exec(message)?.[1].split("/").slice(1);
  if (!steps) return error;
  if (json !== file) {
    const oneLetterPerByte = new TextDecoder("latin1").decode(json);
    const offset = json.byteOffset - file.byteOffset + startOf(oneLetterPerByte, steps);
    return new MeshkilnError(code, `byte ${offset}: ${message}`, { offset, cause });
  }
  const text = decodeText(json, reporter);
  const { line, column } = lineAndColumn(text, startOf(text, steps));
  return new MeshkilnError(code, `line ${line}, column ${column}: ${message}`, { line, column, cause });
}

/** Where in valid JSON the value at `steps` starts or, if there is none, the nearest one around it. */
function startOf(text: string, steps: readonly string[]): number {
  let start = pastSpace(text, 0);
  for (const step of steps) {
    const member = memberOf(text, start, step);
    if (member === undefined) break;
    start = member;
  }
  return start;
}

function memberOf(text: string, owner: number, step: string): number | undefined {
  const isList = text[owner] === "[";
  if (!isList && text[owner] !== "{") return undefined;
  const marks = /["{}[\],:]/g;
  marks.lastIndex = owner;
  let [depth, index, key] = [0, 0, ""];
  for (let found; (found = marks.exec(text));) {
    const [mark] = found;
    if (mark === '"') {
      let end = marks.lastIndex;
      while (text[end] !== '"') end += text[end] === "\\" ? 2 : 1;
      key = text.slice(marks.lastIndex, end);
      marks.lastIndex = end + 1;
      continue;
    }
    const opens = mark === "{" || mark === "[";
    if (opens) depth++;
    else if (mark === "}" || mark === "]") depth--;
    if (depth === 0) break;
    if (depth > 1) continue;
    const isWanted = isList ? (opens || mark === ",") && `${index++}` === step : mark === ":" && key === step;
    if (isWanted) return pastSpace(text, marks.lastIndex);
  }
  return undefined;
}

function pastSpace(text: string, at: number): number {
  while (text.charCodeAt(at) <= 0x20) at++;
  return at;
}
