import { type ErrorPlace, MeshkilnError, quote } from "../../../core/mod.ts";
import { type Cursor, scanDecimal } from "./decimals.ts";

const LINE_FEED = 10, RETURN = 13, SPACE = 32, HASH = 35, PLUS = 43, MINUS = 45, ZERO = 48, NINE = 57, BACKSLASH = 92;
const NO_BREAK_SPACE = [0xc2, 0xa0];
const NOT_FINITE = /^[-+]?(nan(\(\w*\))?|inf(inity)?|1\.#(ind|inf|qnan|snan)\d*)$/i;
const decoder = new TextDecoder();

const endsLine = (byte: number | undefined): boolean => byte === LINE_FEED || byte === RETURN || byte === undefined;

/** Scans UTF-8 text that is lines of words and numbers. A backslash joins two lines, and a word that is `#...` ends one. */
export class WordScanner implements Cursor {
  constructor(readonly bytes: Uint8Array, public at: number = 0) {}

  /** Passes over blanks, and says whether the line has another word. */
  hasWord(): boolean {
    const byte = this.#skipBlanks();
    return !endsLine(byte) && byte !== HASH;
  }

  /** Goes to the next word on this line or a later one. False at the end of the text. */
  findWord(): boolean {
    while (!this.hasWord()) {
      this.skipLine();
      if (this.at++ >= this.bytes.length) return (this.at = this.bytes.length, false);
    }
    return true;
  }

  /** Goes to the end of the line. */
  skipLine(): void {
    while (!endsLine(this.bytes[this.at])) this.at++;
  }

  /** The next word of this line; empty if there is none. */
  word(): string {
    if (!this.hasWord()) return "";
    const start = this.at;
    while (!this.endsWord()) this.at++;
    // Keywords are short, and a decoder's call costs more than they do.
    let word = "";
    for (let at = start; at < this.at; at++) {
      if (this.bytes[at] > 127 || at > start + 16) return decoder.decode(this.bytes.subarray(start, this.at));
      word += String.fromCharCode(this.bytes[at]);
    }
    return word;
  }

  /** Takes `word`, in any letter case, if it comes next on this line. It must be lower-case ASCII. */
  takes(word: string): boolean {
    const start = (this.hasWord(), this.at);
    for (let k = 0; k < word.length; k++) if ((this.bytes[start + k] | SPACE) !== word.charCodeAt(k)) return false;
    this.at += word.length;
    return this.endsWord() || (this.at = start, false);
  }

  /** What remains of the line, as a name that may hold spaces. A comment after a blank is left out. */
  rest(): string {
    const start = (this.#skipBlanks(), this.at);
    this.skipLine();
    return decoder.decode(this.bytes.subarray(start, this.at)).replace(/\s#(\s.*)?$/s, "").trim();
  }

  /** The next word of this line as a number. The ways in which C prints NaN and infinity give NaN. */
  number(): number {
    const sign = this.#skipBlanks(), start = this.at;
    if (sign === MINUS || sign === PLUS) this.at++;
    const value = scanDecimal(this, "double");
    if (!Number.isNaN(value) && this.endsWord()) return sign === MINUS ? -value : value;
    this.at = start;
    const word = this.word();
    if (NOT_FINITE.test(word)) return NaN;
    if (!/^[-+]?\d*,\d+(e[-+]?\d+)?$/i.test(word)) throw this.unexpected("a number", start);
    throw this.error("decimal-comma", `${quote(word)} has a decimal comma; save the file with points`, start);
  }

  /** Takes the signed whole number that starts right here. NaN if none does. */
  integer(): number {
    const { bytes } = this, sign = bytes[this.at];
    const first = this.at + (sign === MINUS || sign === PLUS ? 1 : 0);
    let at = first, value = 0;
    for (; bytes[at] >= ZERO && bytes[at] <= NINE; at++) value = value * 10 + (bytes[at] - ZERO);
    if (at === first) return NaN;
    this.at = at;
    return sign === MINUS ? -value : value;
  }

  endsWord(): boolean {
    const byte = this.bytes[this.at];
    return !(byte > SPACE) || (byte === BACKSLASH && this.#afterJoin() > 0) || this.#isNoBreakSpace();
  }

  /** The line of a byte. It counts from the start, so it is for errors only. */
  placeOf(at: number = this.at): ErrorPlace {
    const { bytes } = this;
    const ending = bytes.includes(LINE_FEED) ? LINE_FEED : RETURN;
    let line = 1;
    for (let next = bytes.indexOf(ending); next >= 0 && next < at; next = bytes.indexOf(ending, next + 1)) line++;
    return { line };
  }

  error(code: string, message: string, at: number = this.at): MeshkilnError {
    const place = this.placeOf(at);
    return new MeshkilnError(code, `line ${place.line}: ${message}`, place);
  }

  unexpected(wanted: string, at: number = this.at): MeshkilnError {
    this.at = at;
    const word = this.word();
    if (word) return this.error("malformed", `expected ${wanted}, but found ${quote(word)}`, at);
    const isLast = !this.findWord();
    return this.error(
      isLast ? "truncated" : "malformed",
      `expected ${wanted}, but the ${isLast ? "file" : "line"} ends`,
      at,
    );
  }

  #skipBlanks(): number | undefined {
    for (;;) {
      const byte = this.bytes[this.at];
      if (byte <= SPACE && !endsLine(byte)) this.at++;
      else if (byte === BACKSLASH && this.#afterJoin() > 0) this.at = this.#afterJoin();
      else if (this.#isNoBreakSpace()) this.at += NO_BREAK_SPACE.length;
      else return byte;
    }
  }

  /** Where the next line starts, if the backslash here is the last thing on its own; otherwise 0. */
  #afterJoin(): number {
    const { bytes } = this;
    let at = this.at + 1;
    while (bytes[at] <= SPACE && !endsLine(bytes[at])) at++;
    if (!endsLine(bytes[at])) return 0;
    while (bytes[at] === RETURN) at++;
    return bytes[at] === LINE_FEED ? at + 1 : at;
  }

  #isNoBreakSpace(): boolean {
    return this.bytes[this.at] === NO_BREAK_SPACE[0] && this.bytes[this.at + 1] === NO_BREAK_SPACE[1];
  }
}
