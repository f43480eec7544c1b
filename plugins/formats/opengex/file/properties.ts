import { TYPES_BY_SPELLING } from "./data_types.ts";
import { decimalComma } from "./decimal_commas.ts";
import { radixAt, readDecimal, readMagnitude, readSign } from "./number_literals.ts";
import { isDigit, type Scanner } from "./scanner.ts";
import type { PropertyValue } from "./structures.ts";
import { readBase64, readReference, readString } from "./text_literals.ts";

const NUMBER = /^(0x[\da-f_]+|0o[0-7_]+|0b[01_]+|(\d[\d_]*(\.[\d_]*)?|\.\d[\d_]*)(e[+-]?\d[\d_]*)?)$/i;
const KEYWORDS = new Map<string, () => PropertyValue>([
  ["true", () => true],
  ["false", () => false],
  ["null", () => ({ ref: null })],
  ...Array.from(TYPES_BY_SPELLING, ([word, type]) => [word, () => ({ type })] as const),
]);

/** Reads a list of properties in parentheses, if one comes next. */
export function readProperties(scanner: Scanner): Map<string, PropertyValue> {
  const properties = new Map<string, PropertyValue>();
  if (!scanner.take("(") || scanner.take(")")) return properties;
  do {
    scanner.peek();
    const key = scanner.identifier("the name of a property");
    properties.set(key, scanner.take("=") ? readValue(scanner) : true);
  } while (scanner.take(","));
  scanner.expect(")", `"," or ")"`);
  return properties;
}

/** Base64 has no mark of its own, so it is whatever is nothing else. */
function readValue(scanner: Scanner): PropertyValue {
  const first = scanner.peek();
  if (first === '"') return readString(scanner);
  if (first === "$" || first === "%") return { ref: readReference(scanner) };
  const start = scanner.at;
  const value = startsNumber(scanner) ? readNumber(scanner) : KEYWORDS.get(scanner.word())?.();
  const end = scanner.at;
  if (typeof value === "number" && scanner.next === "," && isDigit(scanner.bytes[end + 1])) {
    throw decimalComma(scanner, /^[^,]*,\d+/.exec(scanner.text(start, end + 20))![0], start);
  }
  if (value !== undefined && !/[A-Za-z0-9+/=]/.test(scanner.peek())) return value;
  scanner.at = start;
  if (!/[A-Za-z0-9+/=]/.test(first)) throw scanner.unexpected("the value of a property");
  return readBase64(scanner);
}

function startsNumber(scanner: Scanner): boolean {
  const start = scanner.at;
  const negative = readSign(scanner);
  const first = scanner.at;
  const isCharacters = scanner.next === "'";
  while (/[\w.+-]/.test(scanner.next)) scanner.at++;
  const token = scanner.text(first, scanner.at);
  scanner.at = start;
  return negative || isCharacters || NUMBER.test(token);
}

function readNumber(scanner: Scanner): number | bigint {
  const negative = readSign(scanner);
  const start = scanner.at;
  let value: number | bigint;
  if (scanner.next === "'" || radixAt(scanner) !== 10) value = BigInt(readMagnitude(scanner));
  else {
    value = readDecimal(scanner, "double");
    const digits = scanner.text(start, scanner.at).replaceAll("_", "");
    if (value > Number.MAX_SAFE_INTEGER && value <= 2 ** 64 && /^\d+$/.test(digits)) value = BigInt(digits);
  }
  return negative ? -value : value;
}
