import { MeshkilnError, quote } from "../../../../../core/mod.ts";

const TAB = 9, LF = 10, CR = 13, SPACE = 32, PLUS = 43, COMMA = 44, MINUS = 45, DOT = 46, ZERO = 48;
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Text that was copied from a web page has these for blanks. */
const isNoBreakSpace = (bytes: Uint8Array, at: number): boolean => bytes[at] === 0xc2 && bytes[at + 1] === 0xa0;

/** A place that the scanner can return to. */
export interface Mark {
  at: number;
  line: number;
}

/** Reads the fields of lines straight from UTF-8 bytes. */
export class Scanner {
  line: number = 1;
  /** The first line with a decimal comma. */
  commaLine?: number;
  /** The most digits, zeros at either end aside, in any number since this was last reset. */
  mostDigits: number = 0;
  readonly #bytes: Uint8Array;
  #at = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  get remaining(): number {
    return this.#bytes.length - this.#at;
  }

  mark(): Mark {
    return { at: this.#at, line: this.line };
  }

  seek({ at, line }: Mark): void {
    this.#at = at;
    this.line = line;
  }

  error(message: string, code: string = "malformed"): MeshkilnError {
    return new MeshkilnError(code, `line ${this.line}: ${message}`, { line: this.line });
  }

  /** An error about the field that starts here. */
  expected(what: string): MeshkilnError {
    const found = this.word();
    if (!found && this.remaining === 0) return this.error(`expected ${what}, but the file ends`, "truncated");
    return this.error(`expected ${what}, found ${found ? quote(found) : "the end of the line"}`);
  }

  /** Skips blanks and tells whether the line has another field. */
  more(): boolean {
    const bytes = this.#bytes;
    let at = this.#at;
    for (;; at++) {
      if (bytes[at] === SPACE || bytes[at] === TAB) continue;
      if (!isNoBreakSpace(bytes, at)) break;
      at++;
    }
    this.#at = at;
    return at < bytes.length && bytes[at] !== LF && bytes[at] !== CR;
  }

  nextLine(): void {
    const bytes = this.#bytes;
    let at = this.#lineEnd();
    // A CRLF file that went through a text-mode writer once more ends its lines in CR CR LF.
    if (bytes[at] === CR && bytes[at + 1] === CR && bytes[at + 2] === LF) at += 2;
    else if (bytes[at] === CR && bytes[at + 1] === LF) at++;
    this.#at = Math.min(at + 1, bytes.length);
    this.line++;
  }

  /** Moves past `character` if it is the very next one. */
  take(character: string): boolean {
    if (this.#bytes[this.#at] !== character.charCodeAt(0)) return false;
    this.#at++;
    return true;
  }

  /** The very next character, where that is ASCII. */
  peek(): string {
    return String.fromCharCode(this.#bytes[this.#at] ?? LF);
  }

  atFieldEnd(): boolean {
    return this.#endsField(this.#at);
  }

  word(): string {
    this.more();
    const start = this.#at;
    while (!this.atFieldEnd()) this.#at++;
    return this.#text(start, this.#at);
  }

  /** The remainder of the line without the blanks around it. */
  rest(): string {
    this.more();
    const start = this.#at;
    let end = this.#at = this.#lineEnd();
    while (end > start && this.#endsField(end - 1)) end--;
    return this.#text(start, end);
  }

  /** A whole number from `least` to `most`, which a separator such as a slash may follow. */
  integer(what: string, most: number, least: number = 0): number {
    this.more();
    const bytes = this.#bytes, negative = bytes[this.#at] === MINUS, first = this.#at + Number(negative);
    let at = first, value = 0;
    for (let digit; (digit = bytes[at] - ZERO) >= 0 && digit <= 9; at++) value = value * 10 + digit;
    if (negative) value = 0 - value;
    if (at === first || value < least || value > most || bytes[at] === DOT || bytes[at] === COMMA) {
      throw this.expected(most < 0 ? `${what}, of which the file has none` : `${what} from ${least} to ${most}`);
    }
    this.#at = at;
    return value;
  }

  hex(what: string, most: number): number {
    if (this.take("0") && !this.take("x")) this.#at--;
    const start = this.#at;
    while (/[0-9a-f]/i.test(this.peek())) this.#at++;
    const value = parseInt(this.#text(start, this.#at), 16);
    if (value <= most) return value;
    this.#at = start;
    throw this.expected(`${what} in hexadecimal`);
  }

  color(): number {
    this.more();
    if (!this.take("#")) throw this.expected("a colour such as #ff0080c0");
    return this.hex("a colour", 0xffffffff);
  }

  /** A plain decimal of up to 15 digits is an exact integer over an exact power of ten, so it needs no string. */
  number(): number {
    this.more();
    const bytes = this.#bytes, start = this.#at, negative = bytes[start] === MINUS;
    const first = start + Number(negative || bytes[start] === PLUS);
    let at = first, value = 0, digits = 0, point = -1;
    for (;; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) {
        if ((value = value * 10 + digit) > 0) digits++;
        if (digit > 0 && digits > this.mostDigits) this.mostDigits = digits;
      } else if (bytes[at] === DOT && point < 0) point = at;
      else break;
    }
    const decimals = point < 0 ? 0 : at - point - 1;
    if (!this.#endsField(at) || digits > 15 || decimals > 22 || at - first <= Number(point >= 0)) return this.#spelt();
    this.#at = at;
    return (negative ? -value : value) / POWERS_OF_TEN[decimals];
  }

  #spelt(): number {
    const start = this.#at, text = this.word();
    if (/^[-+]?(nan|inf)/i.test(text)) return NaN;
    if (/^[-+]?(\d+(\.\d*)?|[.,]\d+|\d+,\d+)(e[-+]?\d+)?$/i.test(text)) {
      if (text.includes(",")) this.commaLine = Math.min(this.line, this.commaLine ?? Infinity);
      return Number(text.replace(",", "."));
    }
    this.#at = start;
    throw this.expected("a number");
  }

  #endsField(at: number): boolean {
    const byte = this.#bytes[at];
    return byte === SPACE || byte === LF || byte === CR || byte === TAB || isNoBreakSpace(this.#bytes, at) ||
      at >= this.#bytes.length;
  }

  #lineEnd(): number {
    const bytes = this.#bytes;
    let at = this.#at;
    while (at < bytes.length && bytes[at] !== LF && bytes[at] !== CR) at++;
    return at;
  }

  #text(start: number, end: number): string {
    if (end - start > 2 ** 28) throw this.error(`a field of ${end - start} bytes is too long to be text`);
    return decoder.decode(this.#bytes.subarray(start, end));
  }
}
