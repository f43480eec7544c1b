import { toUtf8 } from "../../../../core/io/mod.ts";
import { type Limits, type MeshkilnError, quote, type Reporter } from "../../../../core/mod.ts";
import { scanDecimal } from "../../_shared/decimals.ts";
import { Growing } from "../../_shared/growing.ts";
import {
  childOf,
  demandVersion,
  type Document,
  faultAt,
  type FbxRecord,
  NONE,
  numberIn,
  type PackedArray,
  recordCheck,
  shortText,
  type Value,
} from "./document.ts";

const [LF, CR, SPACE, QUOTE, STAR, PLUS, COMMA, MINUS, COLON, SEMICOLON, OPEN, CLOSE] = Array.from(
  '\n\r "*+,-:;{}',
  (character) => character.charCodeAt(0),
);
const IN_WORD = new Uint8Array(256).map((_, byte) => Number(/[\w|#().+-]/.test(String.fromCharCode(byte))));
const ESCAPES: Record<string, string> = { "&quot;": '"', "&cr;": "\r", "&lf;": "\n" };
const decoder = new TextDecoder();

export function parseAscii(file: Uint8Array, context: Reporter & { limits: Limits }): Document {
  const bytes = toUtf8(file, context);
  const [, major, minor] = /^\s*; FBX (\d)\.(\d)/.exec(decoder.decode(bytes.subarray(0, 64))) ?? [];
  const inComment = major ? Number(major) * 1000 + Number(minor) * 100 : undefined;
  // Older files have a looser grammar, so they are refused before it can trip the parser.
  if (inComment) demandVersion(inComment, { line: 1 });
  const parser = new AsciiParser(bytes, context);
  const root: FbxRecord = { name: "", values: [], children: parser.records(1), line: parser.line };
  const header = childOf(root, "FBXHeaderExtension");
  const version = numberIn(header, "FBXVersion") ?? inComment;
  if (version === undefined) throw faultAt({ line: 1 }, "the header", "states no FBXVersion");
  demandVersion(version, header ?? { line: 1 });
  return { version, isText: true, root };
}

class AsciiParser {
  at: number = 0;
  line: number = 1;
  readonly bytes: Uint8Array;
  readonly #context: Reporter;
  readonly #check: ReturnType<typeof recordCheck>;

  constructor(bytes: Uint8Array, context: Reporter & { limits: Limits }) {
    this.bytes = bytes;
    this.#context = context;
    this.#check = recordCheck(bytes, context.limits);
  }

  records(depth: number): FbxRecord[] {
    const records: FbxRecord[] = [];
    while (depth > 1 ? !this.#take(CLOSE) : this.#peek() !== undefined) {
      const record: FbxRecord = { name: "", values: NONE, children: NONE, line: this.line };
      this.#check(record, depth);
      record.name = this.#peek() === QUOTE ? this.#string() : this.#word();
      if (!record.name || !this.#take(COLON)) throw this.#unexpected("a name and a colon");
      // Embedded files start with a comma, and long lists may end in one.
      this.#take(COMMA);
      const values: Value[] = [];
      for (let value; (value = this.#value(record)) !== undefined;) {
        values.push(value);
        if (!this.#take(COMMA)) break;
      }
      // A list that has grown keeps room for more, and its copy does not.
      if (values.length) record.values = values.slice();
      if (this.#take(OPEN)) record.children = this.records(depth + 1);
      records.push(record);
    }
    return records;
  }

  #value(record: FbxRecord): Value | undefined {
    if (this.#peek() === QUOTE) return this.#string();
    if (this.#take(STAR)) return this.#array(record);
    const start = this.at;
    const number = this.#number();
    if (number !== undefined) {
      const digits = Math.abs(number) > Number.MAX_SAFE_INTEGER ? this.#spelling(start) : "";
      return /^-?\d{1,20}$/.test(digits) ? BigInt(digits) : number;
    }
    const word = this.#word();
    if (word && this.bytes[this.at] !== COLON) return word;
    this.at = start;
  }

  #array(record: FbxRecord): PackedArray {
    const count = this.#number();
    if (count === undefined || !this.#take(OPEN)) throw this.#unexpected('a count and "{"');
    const numbers = new Growing(Float64Array);
    if (this.#peek() !== CLOSE && !(this.#word() && this.#take(COLON))) throw this.#unexpected('"a:"');
    while (!this.#take(CLOSE)) {
      const number = this.#number();
      if (number === undefined) throw this.#unexpected("a number");
      numbers.push(number);
      if (!this.#take(COMMA) && this.#peek() !== CLOSE) throw this.#unexpected('a comma or "}"');
    }
    const { values } = numbers;
    const [subject, fault] = [`array ${quote(record.name)}`, `has ${values.length} numbers, but declares ${count}`];
    if (values.length > count && values.every(Number.isInteger) && !/Index|Edges|Materials/.test(record.name)) {
      throw faultAt(record, subject, `${fault}; it seems to have been saved with decimal commas`, "decimal-comma");
    }
    if (values.length !== count) this.#context.warn("mended-values", faultAt(record, subject, fault).message);
    return { count: values.length, bytes: values.byteLength, unpack: () => Promise.resolve(values) };
  }

  #number(): number | undefined {
    const { at: start, bytes } = this;
    const sign = bytes[start] === MINUS ? -1 : 1;
    if (sign < 0 || bytes[start] === PLUS) this.at++;
    const size = scanDecimal(this, "double");
    if (size === size && !IN_WORD[bytes[this.at]]) return sign * size;
    // C libraries spell these as "inf", "-nan(ind)", "1.#INF" or "1.#QNAN".
    this.at = start;
    const [, kind] = /^[-+]?(?:\d\.#)?(inf|ind|[qs]?nan)(?:inity|\d*|\(\w*\))$/i.exec(this.#word()) ?? [];
    if (kind) return kind.toLowerCase() === "inf" ? sign * Infinity : NaN;
    this.at = start;
  }

  #string(): string {
    const start = this.at + 1, end = this.bytes.indexOf(QUOTE, start);
    if (end < 0) throw faultAt(this, "a string", "never ends", "truncated");
    const text = this.#spelling(start, end);
    this.at = end + 1;
    this.line += text.match(/\r\n?|\n/g)?.length ?? 0;
    return text.replace(/&(quot|cr|lf);/g, (escape) => ESCAPES[escape]);
  }

  #word(): string {
    const start = this.at;
    while (IN_WORD[this.bytes[this.at]]) this.at++;
    return this.#spelling(start);
  }

  #spelling(start: number, end: number = this.at): string {
    return shortText(this.bytes, start, end) ?? decoder.decode(this.bytes.subarray(start, end));
  }

  /** The next byte that is no space or comment. */
  #peek(): number | undefined {
    const { bytes } = this;
    for (let inComment = false; this.at < bytes.length; this.at++) {
      const byte = bytes[this.at];
      if (byte === LF || byte === CR) {
        inComment = false;
        if (byte === LF || (bytes[this.at + 1] !== LF && bytes[this.at + 1] !== CR)) this.line++;
      } else if (byte === SEMICOLON) inComment = true;
      else if (byte > SPACE && !inComment) return byte;
    }
  }

  #take(byte: number): boolean {
    if (this.#peek() !== byte) return false;
    this.at++;
    this.#peek();
    return true;
  }

  #unexpected(expected: string): MeshkilnError {
    if (this.#peek() === undefined) return faultAt(this, "the text", `ends where ${expected} belongs`, "truncated");
    const [found] = decoder.decode(this.bytes.subarray(this.at, this.at + 20)).split(/[\r\n]/);
    return faultAt(this, "the text", `has ${quote(found)} where ${expected} belongs`);
  }
}
