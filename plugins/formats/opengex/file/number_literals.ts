import { scanDecimal } from "../../_shared/decimals.ts";
import type { FloatType } from "./data_types.ts";
import { DIGIT_VALUES, type Scanner } from "./scanner.ts";
import { readEscape } from "./text_literals.ts";

const ZERO = 48, UNDERSCORE = 95;
const RADIXES: Record<string, number | undefined> = { x: 16, X: 16, o: 8, O: 8, b: 2, B: 2 };

/** Takes a sign, if there is one, and the white space around it. Returns whether it was a minus. */
export function readSign(scanner: Scanner): boolean {
  const negative = scanner.take("-");
  if (negative || scanner.take("+")) scanner.peek();
  return negative;
}

/** The radix that a prefix here announces, or else 10. */
export function radixAt({ bytes, at }: Scanner): number {
  return (bytes[at] === ZERO && RADIXES[String.fromCharCode(bytes[at + 1])]) || 10;
}

/** An unsigned integer in any spelling. It is a bigint only where a number would not be exact. */
export function readMagnitude(scanner: Scanner): number | bigint {
  if (scanner.next === "'") return readCharacters(scanner);
  const { bytes, at: start } = scanner;
  const radix = radixAt(scanner);
  const first = scanner.at += radix === 10 ? 0 : 2;
  const end = skipDigits(scanner, radix);
  if (end === first) throw scanner.unexpected(radix === 10 ? "an integer" : `digits of base ${radix}`, start);
  let value = 0;
  for (let at = first; at < end; at++) if (bytes[at] !== UNDERSCORE) value = value * radix + DIGIT_VALUES[bytes[at]];
  if (value <= Number.MAX_SAFE_INTEGER) return value;
  if (value > 2 ** 65) throw scanner.error("malformed", "expected an integer of at most 64 bits", start);
  return BigInt(scanner.text(start, end).replaceAll("_", ""));
}

function readCharacters(scanner: Scanner): bigint {
  const start = scanner.at++;
  let value = 0n;
  do {
    const byte = scanner.bytes[scanner.at];
    if (!(byte >= 32 && byte < 127) || scanner.next === "'") throw scanner.unexpected("a printable ASCII character");
    value = value << 8n | BigInt(scanner.next === "\\" ? readEscape(scanner) : scanner.bytes[scanner.at++]);
    if (value >> 64n) throw scanner.error("malformed", "expected at most 8 characters in an integer", start);
  } while (scanner.next !== "'");
  scanner.at++;
  return value;
}

/** Passes over digits and single underscores between them, and returns where they end. */
function skipDigits(scanner: Scanner, radix: number): number {
  const { bytes } = scanner;
  let { at } = scanner;
  while (DIGIT_VALUES[bytes[at]] < radix) {
    if (bytes[++at] === UNDERSCORE && DIGIT_VALUES[bytes[at + 1]] < radix) at++;
  }
  return scanner.at = at;
}

/** An unsigned decimal, correctly rounded to `type`. */
export function readDecimal(scanner: Scanner, type: FloatType): number {
  const start = scanner.at;
  const value = scanDecimal(scanner, type, UNDERSCORE);
  if (Number.isNaN(value)) throw scanner.unexpected("a number", start);
  if (scanner.next.toLowerCase() === "e") {
    scanner.at++;
    if (scanner.next === "-" || scanner.next === "+") scanner.at++;
    throw scanner.unexpected("the digits of an exponent");
  }
  if (value === Infinity) throw scanner.unexpected(`a number that a ${type} can hold`, start);
  return value;
}
