import { isFloatType, isIntegerType } from "./data_types.ts";
import { decimalCommaIn } from "./decimal_commas.ts";
import type { NumberList } from "./number_list.ts";
import { readMagnitude } from "./number_literals.ts";
import type { Scanner } from "./scanner.ts";
import type { DataStructure, DataType } from "./structures.ts";
import { readBase64, readBool, readName, readReference, readString, readType } from "./text_literals.ts";

const TEXT_READERS = { bool: readBool, string: readString, ref: readReference, type: readType, base64: readBase64 };

/** What a data structure says before its list. */
type Header = Omit<DataStructure, "values">;

/** Reads the rest of a data structure, whose type has just been read. */
export function readData(scanner: Scanner, type: DataType, numbers: NumberList): DataStructure {
  const header = readHeader(scanner, type);
  if (isFloatType(type) || isIntegerType(type)) {
    const { size = 0, states } = header;
    const readPlain = states ? undefined : (): void => numbers.readPlain(scanner, type, size);
    readList(scanner, header, () => numbers.read(scanner, type), readPlain);
    return Object.assign(header, { values: numbers.finish(type) }) as DataStructure;
  }
  const values: unknown[] = [];
  readList(scanner, header, () => values.push(TEXT_READERS[type](scanner)));
  return Object.assign(header, { values }) as DataStructure;
}

function readHeader(scanner: Scanner, type: DataType): Header {
  const header: Header = { type };
  if (scanner.take("[")) {
    scanner.peek();
    const start = scanner.at;
    header.size = Number(readMagnitude(scanner));
    if (header.size < 1 || header.size >= 2 ** 31) {
      throw scanner.unexpected("a subarray size from 1 to 2147483647", start);
    }
    scanner.expect("]");
    if (scanner.take("*")) header.states = new Map();
  }
  const name = readName(scanner);
  if (name) header.name = name;
  return header;
}

function readList(scanner: Scanner, header: Header, readValue: () => void, readPlain?: () => void): void {
  const { type, size, states } = header;
  scanner.expect("{");
  const first = scanner.at;
  if (scanner.take("}")) return;
  scanner.at = first;
  let subarray = 0;
  do {
    readPlain?.();
    if (states) {
      scanner.peek();
      const state = scanner.word();
      if (state) states.set(subarray, state);
      subarray++;
    }
    if (size === undefined) readValue();
    else readSubarray(scanner, type, size, readValue);
  } while (scanner.take(","));
  scanner.expect("}", `"," or "}"`);
}

function readSubarray(scanner: Scanner, type: DataType, size: number, readValue: () => void): void {
  scanner.expect("{", `"{" to open a subarray`);
  const start = scanner.at - 1;
  readValue();
  for (let count = 1; count < size; count++) {
    if (!scanner.take(",")) throw scanner.unexpected(`"," and ${size} values in this subarray`);
    readValue();
  }
  if (scanner.take("}")) return;
  const hasMoreFloats = isFloatType(type) && scanner.next === ",";
  throw (hasMoreFloats && decimalCommaIn(scanner, start, size)) ||
    scanner.unexpected(`"}" after the ${size} values of this subarray`);
}
