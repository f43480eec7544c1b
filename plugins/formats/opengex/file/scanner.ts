import { MeshkilnError, quote } from "../../../../core/mod.ts";
import type { Cursor } from "../../_shared/decimals.ts";

export interface Place {
  line: number;
  column: number;
}

export const END = "";

const LINE_FEED = 10, RETURN = 13, SPACE = 32, STAR = 42, SLASH = 47;
const decoder = new TextDecoder();

/** The value of each digit of bases up to 16, and 255 for any other byte. */
export const DIGIT_VALUES: Uint8Array = Uint8Array.from({ length: 256 }, (_, byte) => {
  const value = parseInt(String.fromCharCode(byte), 16);
  return Number.isNaN(value) ? 255 : value;
});

export const isDigit = (byte: number): boolean => byte >= 48 && byte <= 57;
export const isWordByte = (byte: number): boolean =>
  (byte >= 97 && byte <= 122) || (byte >= 65 && byte <= 90) || byte === 95 || isDigit(byte);

/** A position in UTF-8 text, with the steps that every part of the grammar needs. */
export class Scanner {
  readonly bytes: Uint8Array;
  at = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  /** The next byte as a character, even if it is white space. */
  get next(): string {
    return this.at < this.bytes.length ? String.fromCharCode(this.bytes[this.at]) : END;
  }

  /** Skips white space and comments, and returns the character after them. */
  peek(lineComments: boolean = true): string {
    const { bytes } = this;
    while (this.at < bytes.length) {
      const byte = bytes[this.at];
      if (byte <= SPACE && byte > 0) this.at++;
      else if (byte !== SLASH) break;
      else if (bytes[this.at + 1] === STAR) this.#skipBlockComment();
      else if (bytes[this.at + 1] === SLASH && lineComments) this.#skipLine();
      else break;
    }
    return this.next;
  }

  take(character: string): boolean {
    if (this.peek() !== character) return false;
    this.at++;
    return true;
  }

  expect(character: string, expected: string = `"${character}"`): void {
    if (!this.take(character)) throw this.unexpected(expected);
  }

  /** Lets `scan` take as much as it can of what follows, which must be ASCII. It may be called again to go on. */
  takeRun(scan: (cursor: Cursor) => void): void {
    scan(this);
  }

  /** The identifier that starts right here, or "" if none does. */
  word(): string {
    const { bytes, at: start } = this;
    if (isDigit(bytes[start])) return "";
    while (this.at < bytes.length && isWordByte(bytes[this.at])) this.at++;
    return this.text(start, this.at);
  }

  identifier(expected: string): string {
    const word = this.word();
    if (!word) throw this.unexpected(expected);
    return word;
  }

  /** A stretch of ASCII. For a few bytes, a loop is several times as fast as a call to the decoder. */
  text(start: number, end: number): string {
    if (end - start > 24) return decoder.decode(this.bytes.subarray(start, end));
    let text = "";
    for (let at = start; at < end && at < this.bytes.length; at++) text += String.fromCharCode(this.bytes[at]);
    return text;
  }

  unexpected(expected: string, offset: number = this.at): MeshkilnError {
    const rest = decoder.decode(this.bytes.subarray(offset, offset + 40));
    if (offset + 40 > this.bytes.length && /^[\w.+/$%-]*\s*$/.test(rest)) {
      return this.error("truncated", `expected ${expected}, but the file ends`, offset);
    }
    return this.error("malformed", `expected ${expected}, found ${quote(/^[\w.+-]+|^./su.exec(rest)![0])}`, offset);
  }

  error(code: string, message: string, offset: number = this.at): MeshkilnError {
    const place = this.placeOf(offset);
    return new MeshkilnError(code, `line ${place.line}, column ${place.column}: ${message}`, place);
  }

  /** Lines are counted only on demand, which keeps that work out of the scanning loops. */
  placeOf(offset: number): Place {
    const { bytes } = this;
    let line = 1;
    let column = 1;
    for (let at = 0; at < offset; at++) {
      const endsLine = bytes[at] === LINE_FEED ||
        (bytes[at] === RETURN && bytes[at + 1] !== LINE_FEED &&
          (bytes[at + 1] !== RETURN || bytes[at + 2] !== LINE_FEED));
      if (endsLine) line++;
      column = endsLine ? 1 : column + Number((bytes[at] & 0xc0) !== 0x80);
    }
    return { line, column };
  }

  #skipLine(): void {
    const { bytes } = this;
    while (this.at < bytes.length && bytes[this.at] !== LINE_FEED && bytes[this.at] !== RETURN) this.at++;
  }

  #skipBlockComment(): void {
    let end = this.at + 2;
    do end = this.bytes.indexOf(SLASH, end + 1); while (end >= 0 && this.bytes[end - 1] !== STAR);
    if (end < 0) throw this.error("truncated", `expected "*/" to close this comment, but the file ends`);
    this.at = end + 1;
  }
}
