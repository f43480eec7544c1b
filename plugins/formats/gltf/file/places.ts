// JSON.parse keeps no positions, so the place of a field is looked up only once an error names it.
import { decodeText } from "../../../../core/io/text.ts";
import { type ErrorPlace, MeshkilnError } from "../../../../core/mod.ts";
import { lineAndColumn } from "./syntax.ts";

/** The first JSON pointer in a message. Paths and names from the file stand in quotes, so they do not match. */
const POINTER = /^[^"]*?(?:^| )((?:\/\w+)+)/;

/** The line in a .gltf, or the byte in a GLB, at which the value under a JSON pointer starts. */
export function placeOf(pointer: string, file: Uint8Array, json: Uint8Array): ErrorPlace {
  const steps = pointer.split("/").slice(1);
  if (json !== file) {
    const oneLetterPerByte = new TextDecoder("latin1").decode(json);
    return { offset: json.byteOffset - file.byteOffset + startOf(oneLetterPerByte, steps) };
  }
  // Parsing has reported the encoding already.
  const text = decodeText(json, { warn: () => {}, note: () => {} });
  return lineAndColumn(text, startOf(text, steps));
}

/** Adds its place to an error that has only a JSON pointer. */
export function withPlace(error: unknown, find: (pointer: string) => ErrorPlace): unknown {
  if (!(error instanceof MeshkilnError) || error.offset !== undefined || error.line !== undefined) return error;
  const { code, message, cause } = error;
  const pointer = POINTER.exec(message)?.[1];
  if (!pointer) return error;
  const place = find(pointer);
  const where = place.line === undefined ? `byte ${place.offset}` : `line ${place.line}, column ${place.column}`;
  return new MeshkilnError(code, `${where}: ${message}`, { ...place, cause });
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
