import { NODE_BYTES, spend } from "../../../../core/internal.ts";
import { ByteReader, hasMagic, peekText, toUtf8 } from "../../../../core/io/mod.ts";
import {
  counted,
  type ErrorPlace,
  type Limits,
  type NumberArray,
  quote,
  type ReadContext,
} from "../../../../core/mod.ts";
import { refuseCrowding } from "../../_shared/crowding.ts";
import { Growing } from "../../_shared/growing.ts";
import { WordScanner } from "../../_shared/words.ts";
import { type Element, type PlyDocument, type Property, type TypeName, TYPES } from "./document.ts";

const ENCODINGS = ["ascii", "binary_little_endian", "binary_big_endian"];
const SPACE = 32;
const NO_VALUES = new Uint8Array();

/** The rows after the header, in either encoding. */
interface Body {
  /** Returns a function that takes one value of this type. */
  readerOf(type: TypeName): () => number;
  /** Throws unless this many more values, of at least this many bytes in all if binary, can follow. */
  need(values: number, bytes: number, what: string): void;
  /** Whether the row stops here. Some writers of text declare a last list, and then leave it out. */
  rowEnds(): boolean;
  endRow(): void;
  place(): () => ErrorPlace;
  error(message: string): Error;
  hasMore(): boolean;
}

export function parsePly(file: Uint8Array, context: ReadContext): PlyDocument {
  const isBinary = hasMagic(file, "ply") && /^format\s+binary_/m.test(peekText(file.subarray(0, 65536)));
  const scanner = new WordScanner(isBinary ? file : toUtf8(file, context));
  const { encoding, ...document } = parseHeader(scanner, context.limits);
  if (isBinary === (encoding === "ascii")) {
    throw scanner.error(
      "malformed",
      `its header says ${encoding}, but it was saved as ${isBinary ? "binary" : "text"}`,
      0,
    );
  }
  const body = isBinary ? binaryBody(scanner, encoding === "binary_little_endian") : textBody(scanner);
  for (const element of document.elements) {
    element.place = body.place();
    if (element.name === "vertex") spend(context.limits, "vertices", element.count, "vertices");
    readRows(element, body);
  }
  if (body.hasMore()) context.warn("trailing-data", "ignored what follows the rows that the header counts");
  return document;
}

function parseHeader(scanner: WordScanner, limits: Limits): PlyDocument & { encoding: string } {
  if (!scanner.findWord() || !scanner.takes("ply")) throw scanner.unexpected('"ply"');
  const header = { encoding: "", comments: [] as string[], elements: [] as Element[] };
  const readType = (): TypeName => {
    const start = scanner.at, word = scanner.word();
    const type = (Object.keys(TYPES) as TypeName[]).find((name) => name === word || TYPES[name].alias === word);
    if (type) return type;
    throw scanner.unexpected("a type such as float or uchar", start);
  };
  for (let lines = 0;; scanner.skipLine()) {
    refuseCrowding(limits, ++lines * NODE_BYTES, scanner.bytes, "header's lines");
    if (!scanner.findWord()) throw scanner.unexpected('"end_header"');
    const keyword = scanner.word(), start = scanner.at, element = header.elements.at(-1);
    if (keyword === "end_header") break;
    if (keyword === "comment") header.comments.push(scanner.rest());
    else if (keyword === "format") {
      if (!ENCODINGS.includes(header.encoding = scanner.word())) {
        throw scanner.unexpected(ENCODINGS.join(" or "), start);
      }
    } else if (keyword === "element") {
      const [name, count] = [scanner.word(), scanner.number()];
      if (!Number.isSafeInteger(count) || count < 0) {
        throw scanner.error("malformed", `${quote(name)} has ${count} rows`);
      }
      header.elements.push({ name, count, properties: [] });
    } else if (keyword === "property") {
      if (!element) throw scanner.error("malformed", "a property comes before any element");
      const list = scanner.takes("list") ? { type: readType(), sizes: NO_VALUES } : undefined;
      element.properties.push({ list, type: readType(), name: scanner.word(), values: NO_VALUES });
    }
  }
  if (!header.encoding) throw scanner.error("malformed", 'the header has no "format" line');
  return header;
}

const bytesOf = (type: TypeName): number => TYPES[type].array.BYTES_PER_ELEMENT;

function readRows({ name, count, properties }: Element, body: Body): void {
  if (properties.length === 0) return;
  const rowBytes = properties.reduce((sum, { type, list }) => sum + bytesOf(list?.type ?? type), 0);
  const optional = properties.length > 1 && properties.at(-1)!.list ? properties.at(-1) : undefined;
  body.need(
    count * (properties.length - (optional ? 1 : 0)),
    count * rowBytes,
    `${counted(count, "row")} of ${quote(name)}`,
  );
  const columns = properties.map((property) => columnOf(property, count, body, property === optional));
  for (let row = 0; row < count; row++) {
    for (let column = 0; column < columns.length; column++) columns[column].read(row);
    body.endRow();
  }
  columns.forEach(({ values }, at) => properties[at].values = values());
}

function columnOf(
  { name, type, list }: Property,
  count: number,
  body: Body,
  mayLack: boolean,
): { read(row: number): void; values(): NumberArray } {
  const next = body.readerOf(type);
  if (!list) {
    const values = new TYPES[type].array(count);
    return { read: (row) => void (values[row] = next()), values: () => values };
  }
  const [values, nextSize] = [new Growing<NumberArray>(TYPES[type].array), body.readerOf(list.type)];
  const sizes = list.sizes = new Uint32Array(count);
  const read = (row: number): void => {
    const size = mayLack && body.rowEnds() ? 0 : nextSize();
    if ((sizes[row] = size) !== size >>> 0) throw body.error(`the list ${quote(name)} has ${size} entries`);
    for (let k = 0; k < size; k++) values.push(next());
  };
  return { read, values: () => values.values };
}

function textBody(scanner: WordScanner): Body {
  return {
    readerOf(type): () => number {
      const isWhole = type !== "float" && type !== "double", stored = new TYPES[type].array(1);
      return () => {
        const value = stored[0] = (scanner.findWord(), scanner.number());
        if (isWhole && stored[0] !== value) throw scanner.error("malformed", `${value} is no ${type}`);
        return value;
      };
    },
    need(values, _bytes, what): void {
      // The last needs no space after it.
      if (2 * values - 1 > scanner.bytes.length - scanner.at) {
        throw scanner.error("truncated", `it is too short for ${what}`);
      }
    },
    // Some writers put more on a line than they declare.
    endRow: () => scanner.skipLine(),
    rowEnds: () => !scanner.hasWord(),
    place(): () => ErrorPlace {
      const at = (scanner.findWord(), scanner.at);
      return () => scanner.placeOf(at);
    },
    error: (message) => scanner.error("malformed", message),
    hasMore: () => scanner.findWord(),
  };
}

function binaryBody({ bytes, at }: WordScanner, littleEndian: boolean): Body {
  const reader = new ByteReader(bytes), view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  while (bytes[at] === SPACE) at++;
  reader.position = Math.min(bytes.length, at + (hasMagic(bytes, "\r\n", at) && hasMagic(bytes, "ply\r\n") ? 2 : 1));
  return {
    readerOf(type): () => number {
      const [get, size] = [view[TYPES[type].get].bind(view), bytesOf(type)];
      return () => get(reader.skip(size, "a row"), littleEndian);
    },
    need: (_values, length, what) => reader.need(length, what),
    endRow(): void {},
    rowEnds: () => false,
    place(): () => ErrorPlace {
      const { offset } = reader;
      return () => ({ offset });
    },
    error: (message) => reader.error("malformed", message),
    hasMore: () => bytes.subarray(reader.position).some((byte) => byte > SPACE),
  };
}
