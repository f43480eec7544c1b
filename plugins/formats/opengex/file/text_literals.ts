import { ByteWriter } from "../../../../core/io/byte_writer.ts";
import { decodeName } from "../../../../core/io/text.ts";
import { fromBase64 } from "../../_shared/spelled_bytes.ts";
import { TYPES_BY_SPELLING } from "./data_types.ts";
import { DIGIT_VALUES, END, type Scanner } from "./scanner.ts";
import type { DataType } from "./structures.ts";

/** What follows a backslash, and the character that it stands for. */
export const ESCAPES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    '"': '"',
    "'": "'",
    "?": "?",
    "\\": "\\",
    a: "\x07",
    b: "\b",
    f: "\f",
    n: "\n",
    r: "\r",
    t: "\t",
    v: "\v",
  }),
);

const QUOTE = 34, BACKSLASH = 92;
const BASE64_DIGIT = /[A-Za-z0-9+/]/;
const SILENT = { warn(): void {}, note(): void {} };

export function readBool(scanner: Scanner): boolean {
  const digit = scanner.peek();
  const start = scanner.at;
  const word = digit === "0" || digit === "1" ? scanner.text(start, ++scanner.at) : scanner.word();
  if (word === "true" || word === "1") return true;
  if (word === "false" || word === "0") return false;
  throw scanner.unexpected("true or false", start);
}

export function readType(scanner: Scanner): DataType {
  scanner.peek();
  const start = scanner.at;
  const type = TYPES_BY_SPELLING.get(scanner.word());
  if (!type) throw scanner.unexpected("the name of a data type", start);
  return type;
}

/** A name with its `$` or `%`, if one comes next. */
export function readName(scanner: Scanner): string | undefined {
  const sigil = scanner.peek();
  if (sigil !== "$" && sigil !== "%") return undefined;
  scanner.at++;
  return sigil + scanner.identifier(`an identifier after "${sigil}"`);
}

export function readReference(scanner: Scanner): string | null {
  let path = readName(scanner);
  if (path === undefined) {
    const start = scanner.at;
    if (scanner.word() === "null") return null;
    throw scanner.unexpected("a reference or null", start);
  }
  while (scanner.peek() === "%") path += readName(scanner);
  return path;
}

/** One string, joined from all the literals that follow each other. */
export function readString(scanner: Scanner): string {
  const { bytes } = scanner;
  const pieces = new ByteWriter(0);
  let plain: Uint8Array | undefined;
  scanner.expect('"', "a string");
  for (;;) {
    if (plain) pieces.bytes(plain);
    const start = scanner.at;
    while (bytes[scanner.at] >= 32 && bytes[scanner.at] !== QUOTE && bytes[scanner.at] !== BACKSLASH) scanner.at++;
    plain = bytes.subarray(start, scanner.at);
    if (scanner.next === "\\") {
      pieces.bytes(plain);
      plain = readStringEscape(scanner);
      continue;
    }
    if (scanner.next !== '"') throw scanner.unexpected("the closing quote of a string");
    scanner.at++;
    // Escapes can spell bytes that are not UTF-8. Windows-1252 gives each of them a character.
    if (!scanner.take('"')) return decodeName(pieces.length ? pieces.bytes(plain).finish() : plain, SILENT);
  }
}

function readStringEscape(scanner: Scanner): Uint8Array {
  const start = scanner.at;
  const letter = scanner.text(start + 1, start + 2);
  if (letter !== "u" && letter !== "U") return Uint8Array.of(readEscape(scanner));
  scanner.at += 2;
  const point = readHexDigits(scanner, letter === "u" ? 4 : 6);
  if (point === 0 || point > 0x10ffff || (point >= 0xd800 && point <= 0xdfff)) {
    throw scanner.error("malformed", `expected a Unicode character, found ${scanner.text(start, scanner.at)}`, start);
  }
  return new TextEncoder().encode(String.fromCodePoint(point));
}

/** The byte that the escape here stands for. */
export function readEscape(scanner: Scanner): number {
  scanner.at++;
  const letter = scanner.next;
  if (letter !== "x" && !ESCAPES.has(letter)) {
    throw scanner.unexpected("an escape after the backslash (a backslash in a path must be doubled)");
  }
  scanner.at++;
  return letter === "x" ? readHexDigits(scanner, 2) : ESCAPES.get(letter)!.charCodeAt(0);
}

function readHexDigits(scanner: Scanner, count: number): number {
  let value = 0;
  for (let left = count; left > 0; left--) {
    const digit = DIGIT_VALUES[scanner.bytes[scanner.at]];
    if (!(digit < 16)) throw scanner.unexpected(`${count} hex digits in an escape`);
    value = value * 16 + digit;
    scanner.at++;
  }
  return value;
}

/** Since "/" is a digit, there are no line comments within or before base64 data. */
export function readBase64(scanner: Scanner): Uint8Array {
  const runs: string[] = [];
  while (BASE64_DIGIT.test(scanner.peek(false))) {
    const start = scanner.at;
    while (BASE64_DIGIT.test(scanner.next)) scanner.at++;
    runs.push(scanner.text(start, scanner.at));
  }
  const digits = runs.join("");
  const isPadded = scanner.take("=");
  if (isPadded) scanner.take("=");
  if (digits.length % 4 === 1 || (!digits && !isPadded) || scanner.next === END) {
    throw scanner.unexpected("base64 data");
  }
  return fromBase64(digits);
}
