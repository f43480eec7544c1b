import { type ArrayType, ByteReader, decodeName, inflate } from "../../../../core/io/mod.ts";
import { type Limits, MeshkilnError, type NumberArray, quote, type Reporter } from "../../../../core/mod.ts";
import {
  demandVersion,
  type Document,
  faultAt,
  type FbxRecord,
  NONE,
  type PackedArray,
  recordCheck,
  shortText,
  type Value,
} from "./document.ts";

const BYTE_ORDER_AT = 22;
const FIRST_WIDE_VERSION = 7500;
/** How far an array is unpacked beyond the size that it declares. `inflate` needs room to take its quick way. */
const SURPLUS = 2 ** 24;
/** Pairs of 32-bit words stand in for 64-bit integers until they are widened. */
const ARRAY_TYPES: Record<string, [type: ArrayType, width: number]> = {
  b: [Uint8Array, 1],
  c: [Uint8Array, 1],
  i: [Int32Array, 4],
  f: [Float32Array, 4],
  d: [Float64Array, 8],
  l: [Int32Array, 8],
};

export function parseBinary(bytes: Uint8Array, context: Reporter & { limits: Limits }): Document {
  return new BinaryParser(bytes, context).document();
}

class BinaryParser {
  readonly #reader: ByteReader;
  readonly #view: DataView;
  readonly #context: Reporter & { limits: Limits };
  readonly #check: ReturnType<typeof recordCheck>;
  #isLittle: boolean = true;
  #isWide: boolean = false;

  constructor(bytes: Uint8Array, context: Reporter & { limits: Limits }) {
    this.#reader = new ByteReader(bytes);
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#context = context;
    this.#check = recordCheck(bytes, context.limits);
  }

  document(): Document {
    this.#reader.skip(BYTE_ORDER_AT, "the header");
    this.#isLittle = this.#reader.u8() === 0;
    const version = this.#u32();
    demandVersion(version, { offset: BYTE_ORDER_AT + 1 });
    this.#isWide = version >= FIRST_WIDE_VERSION;
    const children = this.#records(Infinity, 1);
    return { version, isText: false, root: { name: "", values: [], children, offset: this.#reader.offset } };
  }

  /** A list ends with its parent, or at a record of zeros. */
  #records(parentEnd: number, depth: number): FbxRecord[] {
    const reader = this.#reader;
    const records: FbxRecord[] = [];
    while (reader.offset < parentEnd) {
      const offset = reader.offset;
      const end = this.#size(), count = this.#size(), length = this.#size();
      const name = this.#text(reader.u8());
      if (end === 0 && !name) break;
      const record: FbxRecord = { name, values: NONE, children: NONE, offset };
      this.#check(record, depth);
      const valuesEnd = reader.offset + length;
      // Some writers state no end for a record that has no children.
      const ownEnd = end || valuesEnd;
      if (ownEnd > parentEnd || ownEnd < valuesEnd) {
        throw faultAt(record, `record ${quote(name)}`, `ends at byte ${ownEnd}, outside its parent or in its values`);
      }
      if (depth === 1) reader.need(ownEnd - reader.offset, `record ${quote(name)}`);
      const values: Value[] = [];
      while (values.length < count && reader.offset < valuesEnd) values.push(this.#value(record));
      // A list that has grown keeps room for more, and its copy does not.
      if (values.length) record.values = values.slice();
      if (reader.offset > valuesEnd || values.length < count) {
        throw faultAt(record, `record ${quote(name)}`, `has ${count} values that do not fit in its ${length} bytes`);
      }
      reader.position = valuesEnd;
      if (valuesEnd < ownEnd) record.children = this.#records(ownEnd, depth + 1);
      reader.position = ownEnd;
      records.push(record);
    }
    return records;
  }

  #value(record: FbxRecord): Value {
    const reader = this.#reader;
    const code = String.fromCharCode(reader.u8());
    switch (code) {
      case "B":
      case "C":
      case "Z":
        return reader.u8();
      case "Y":
        return this.#view.getInt16(reader.skip(2), this.#isLittle);
      case "I":
        return this.#u32() | 0;
      case "F":
        return this.#view.getFloat32(reader.skip(4), this.#isLittle);
      case "D":
        return this.#view.getFloat64(reader.skip(8), this.#isLittle);
      case "L": {
        const long = this.#view.getBigInt64(reader.skip(8), this.#isLittle);
        return Number.isSafeInteger(Number(long)) ? Number(long) : long;
      }
      case "S":
        return record.name === "Content" ? reader.bytes(this.#u32()) : this.#text(this.#u32());
      case "R":
        return reader.bytes(this.#u32());
    }
    if (!ARRAY_TYPES[code]) throw reader.error("malformed", `${quote(code)} is no type of value`);
    return this.#array(code, record);
  }

  #array(code: string, record: FbxRecord): PackedArray {
    const [type, width] = ARRAY_TYPES[code];
    const count = this.#u32(), encoding = this.#u32();
    const subject = `array ${quote(record.name)}`;
    const stored = this.#reader.bytes(this.#u32(), subject);
    if (encoding > 1) throw faultAt(record, subject, `has the unknown encoding ${encoding}`, "unsupported");
    const { limits } = this.#context;
    const unpack = async (): Promise<NumberArray> => {
      if (count === 0) return new Float64Array();
      const room = { ...limits, decompressedBytes: count * width + SURPLUS };
      let bytes = !encoding ? stored : await inflate(stored, room).catch((error) => {
        if (!(error instanceof MeshkilnError)) throw error;
        if (error.code === "limit-exceeded") throw faultAt(record, subject, `holds far more than its ${count} numbers`);
        throw faultAt(record, subject, `fails: ${error.message}`, error.code);
      });
      if (bytes.length !== count * width) {
        throw faultAt(record, subject, `has ${bytes.length} bytes for ${count} numbers of ${width} bytes`);
      }
      if (!this.#isLittle) bytes = bytes.map((_, at, all) => all[at ^ (width - 1)]);
      const array = new ByteReader(bytes).array(type, bytes.length / type.BYTES_PER_ELEMENT);
      return code === "l" ? widened(array) : array;
    };
    return { count, bytes: count * width, unpack };
  }

  #u32(): number {
    return this.#view.getUint32(this.#reader.skip(4), this.#isLittle);
  }

  #size(): number {
    if (!this.#isWide) return this.#u32();
    const first = this.#u32(), second = this.#u32();
    return this.#isLittle ? first + second * 2 ** 32 : second + first * 2 ** 32;
  }

  #text(length: number): string {
    const bytes = this.#reader.bytes(length);
    return shortText(bytes, 0, length) ?? decodeName(bytes, this.#context);
  }
}

function widened(words: NumberArray): Float64Array {
  return new Float64Array(words.length / 2).map((_, at) => (words[at * 2] >>> 0) + words[at * 2 + 1] * 2 ** 32);
}
