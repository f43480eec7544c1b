import { FLOAT_BITS, type FloatType, INTEGER_RANGES, type IntegerType, isFloatType } from "./data_types.ts";
import { radixAt, readDecimal, readMagnitude, readSign } from "./number_literals.ts";
import { scanPlainFloats, scanPlainIntegers, type Words } from "./plain_numbers.ts";
import type { Scanner } from "./scanner.ts";
import type { DataValues } from "./structures.ts";

type NumberType = FloatType | IntegerType;

// The plain loops return this often, so that the engine enters their optimized code by an ordinary call.
const VALUES_IN_A_RUN = 4096;
const WIDEST_VALUE = 8;
// Memory costs only where it is touched, and each small step of growth would touch it all again.
const WORDS_IN_A_STEP = 2 ** 22;

/** Collects the numbers of one list after another in one growing buffer. Integers take at least 32 bits there. */
export class NumberList implements Words {
  floats: Float32Array = new Float32Array(4 * VALUES_IN_A_RUN);
  words: Uint32Array = new Uint32Array(this.floats.buffer);
  length = 0;
  #view = new DataView(this.floats.buffer);

  /** Reads as many plainly spelt values or subarrays, each with its comma, as come next. */
  readPlain(scanner: Scanner, type: NumberType, size: number): void {
    const isUnsigned = type === "uint8" || type === "uint16" || type === "uint32";
    if (type !== "float" && !isUnsigned) return;
    scanner.takeRun((cursor) => {
      for (let room = 0; this.length > room - VALUES_IN_A_RUN / 2;) {
        room = this.length + VALUES_IN_A_RUN;
        this.#reserve(room * 4);
        if (type === "float") scanPlainFloats(cursor, this, size, room);
        else scanPlainIntegers(cursor, this, size, room, Math.min(Number(INTEGER_RANGES[type][1]), 1e9));
      }
    });
  }

  /** Reads one value in any spelling. */
  read(scanner: Scanner, type: NumberType): void {
    const negative = readSign(scanner);
    const width = type === "half" ? 2 : type === "double" || type === "int64" || type === "uint64" ? WIDEST_VALUE : 4;
    const offset = this.length++ * width;
    this.#reserve(offset + width);
    if (!isFloatType(type)) this.#storeBits(offset, width, readInteger(scanner, type, negative));
    else if (radixAt(scanner) === 10) this.#storeFloat(offset, type, readDecimal(scanner, type) * (negative ? -1 : 1));
    else {
      this.#storeBits(offset, width, readFloatBits(scanner, type));
      const signByte = offset + width - 1;
      if (negative) this.#view.setUint8(signByte, this.#view.getUint8(signByte) ^ 0x80);
    }
  }

  /** The values read so far, in an array of their own. The list is empty afterwards. */
  finish(type: NumberType): DataValues[NumberType] {
    const { length, words: { buffer } } = this;
    this.length = 0;
    if (type === "float") return this.floats.slice(0, length);
    if (type === "half") return new Float16Array(buffer, 0, length).slice();
    if (type === "double") return new Float64Array(buffer, 0, length).slice();
    if (type === "int64") return new BigInt64Array(buffer, 0, length).slice();
    if (type === "uint64") return new BigUint64Array(buffer, 0, length).slice();
    return new NARROW_ARRAYS[type](this.words.subarray(0, length));
  }

  #storeFloat(offset: number, type: FloatType, value: number): void {
    if (type === "float") this.#view.setFloat32(offset, value, true);
    else if (type === "half") this.#view.setFloat16(offset, value, true);
    else this.#view.setFloat64(offset, value, true);
  }

  #storeBits(offset: number, width: number, bits: number | bigint): void {
    if (width === 2) this.#view.setUint16(offset, Number(bits), true);
    else if (width === 4) this.#view.setUint32(offset, Number(bits), true);
    else this.#view.setBigUint64(offset, BigInt(bits), true);
  }

  #reserve(bytes: number): void {
    if (bytes <= this.words.byteLength) return;
    const words = new Uint32Array(Math.max(this.words.length * 4, WORDS_IN_A_STEP));
    words.set(this.words);
    this.words = words;
    this.floats = new Float32Array(words.buffer);
    this.#view = new DataView(words.buffer);
  }
}

const NARROW_ARRAYS = {
  int8: Int8Array,
  int16: Int16Array,
  int32: Int32Array,
  uint8: Uint8Array,
  uint16: Uint16Array,
  uint32: Uint32Array,
};

function readInteger(scanner: Scanner, type: IntegerType, negative: boolean): number | bigint {
  const start = scanner.at;
  const magnitude = readMagnitude(scanner);
  const value = negative ? -magnitude : magnitude;
  const [least, most] = INTEGER_RANGES[type];
  if (value >= least && value <= most) return value;
  throw scanner.error("malformed", `expected an integer from ${least} to ${most}, found ${value}`, start);
}

function readFloatBits(scanner: Scanner, type: FloatType): number | bigint {
  const start = scanner.at;
  const bits = readMagnitude(scanner);
  if (bits >= 2 ** FLOAT_BITS[type]) throw scanner.unexpected(`the ${FLOAT_BITS[type]} bits of a ${type}`, start);
  return bits;
}
