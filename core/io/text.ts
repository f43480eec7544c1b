import { quote, type Reporter } from "../diagnostics.ts";
import { MeshkilnError } from "../errors.ts";
import { hasMagic } from "./bytes.ts";

const UTF8_MARK = "\xef\xbb\xbf";
const DOS_END_OF_FILE = 0x1a;
const strictUtf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/**
 * A text file as UTF-8 with no byte-order mark, however it was saved: UTF-8, UTF-16, UTF-32, or (with a warning)
 * Windows-1252. A clean file is returned as a view, so that a parser can scan it without making a string.
 */
export function toUtf8(file: Uint8Array, reporter: Reporter): Uint8Array {
  const wide = wideEncodingOf(file);
  if (wide && file.length % wide.unit !== 0) {
    const message = `UTF-${wide.unit * 8} text ends within a character, at byte ${file.length}`;
    throw new MeshkilnError("truncated", message, { offset: file.length });
  }
  const bytes = trim(wide ? new TextEncoder().encode(decodeWide(file, wide)) : file);
  if (isUtf8(bytes)) return bytes;
  reporter.warn("guessed-encoding", "the text is not UTF-8; read it as Windows-1252");
  return new TextEncoder().encode(decodeMixed(bytes));
}

/** Windows-1252, except for the runs that spell UTF-8: exporters put a system's paths among UTF-8 names. */
function decodeMixed(bytes: Uint8Array): string {
  const utf8 = new TextDecoder();
  // Each byte gives one character, so places in the text are places in the bytes.
  return new TextDecoder("windows-1252").decode(bytes).replace(/\P{ASCII}{2,}/gu, (run, at: number) => {
    const exact = utf8.decode(bytes.subarray(at, at + run.length));
    return exact.includes("\ufffd") ? run : exact;
  });
}

/** A text file as a string, decoded like `toUtf8`, with every line ending turned into "\n". */
export function decodeText(file: Uint8Array, reporter: Reporter): string {
  return strictUtf8.decode(toUtf8(file, reporter)).replace(/\r\r\n|\r\n?/g, "\n");
}

/** The start of what may be a text file, for recognising a format. It never throws. */
export function peekText(head: Uint8Array): string {
  const wide = wideEncodingOf(head);
  return (wide ? decodeWide(head, wide) : new TextDecoder().decode(head)).replace(/^\ufeff+/, "");
}

/** A name from a binary file: UTF-8, or else Windows-1252 with a warning. */
export function decodeName(bytes: Uint8Array, reporter: Reporter): string {
  const exact = decodeUtf8(bytes);
  if (exact !== undefined) return exact;
  const guess = new TextDecoder("windows-1252").decode(bytes);
  reporter.warn("guessed-encoding", `a name is not UTF-8; read it as Windows-1252: ${quote(guess)}`);
  return guess;
}

function decodeUtf8(bytes: Uint8Array): string | undefined {
  try {
    return strictUtf8.decode(bytes);
  } catch {
    return undefined;
  }
}

/** Drops marks at the start (joined files have several) and the padding that old editors leave at the end. */
function trim(bytes: Uint8Array): Uint8Array {
  let start = 0;
  let end = bytes.length;
  while (hasMagic(bytes, UTF8_MARK, start)) start += UTF8_MARK.length;
  while (end > start && (bytes[end - 1] === 0 || bytes[end - 1] === DOS_END_OF_FILE)) end--;
  return bytes.subarray(start, end);
}

/** For a large file, the native check saves making a string of it. Loading that check is not worth it for a small one. */
function isUtf8(bytes: Uint8Array): boolean {
  const native = bytes.length > 2 ** 20 ? globalThis.process?.getBuiltinModule?.("node:buffer") : undefined;
  return native ? native.isUtf8(bytes) : decodeUtf8(bytes) !== undefined;
}

interface WideEncoding {
  unit: 2 | 4;
  littleEndian: boolean;
}

/** Goes by the byte-order mark or, since these formats all open in ASCII, by where the zeros fall. */
function wideEncodingOf(bytes: Uint8Array): WideEncoding | undefined {
  const zeros = Array.from(bytes.subarray(0, 4), (byte) => byte === 0 ? "0" : "x").join("");
  if (hasMagic(bytes, "\xff\xfe\0\0") || zeros === "x000") return { unit: 4, littleEndian: true };
  if (hasMagic(bytes, "\0\0\xfe\xff") || zeros === "000x") return { unit: 4, littleEndian: false };
  if (hasMagic(bytes, "\xff\xfe") || zeros === "x0x0") return { unit: 2, littleEndian: true };
  if (hasMagic(bytes, "\xfe\xff") || zeros === "0x0x") return { unit: 2, littleEndian: false };
  return undefined;
}

function decodeWide(bytes: Uint8Array, { unit, littleEndian }: WideEncoding): string {
  if (unit === 2) return new TextDecoder(littleEndian ? "utf-16le" : "utf-16be").decode(bytes);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = "";
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const point = view.getUint32(at, littleEndian);
    text += String.fromCodePoint(point <= 0x10ffff ? point : 0xfffd);
  }
  return text;
}
