import type { DataType } from "./structures.ts";

export type FloatType = "half" | "float" | "double";
export type IntegerType = Extract<DataType, `${string}int${string}`>;

/** Each type's other names. One that starts with "unsigned" is the only spelling that version 1 has. */
const ALIASES: Record<DataType, readonly string[]> = {
  bool: ["b"],
  int8: ["i8"],
  int16: ["i16"],
  int32: ["i32"],
  int64: ["i64"],
  uint8: ["unsigned_int8", "u8"],
  uint16: ["unsigned_int16", "u16"],
  uint32: ["unsigned_int32", "u32"],
  uint64: ["unsigned_int64", "u64"],
  half: ["float16", "f16", "h"],
  float: ["float32", "f32", "f"],
  double: ["float64", "f64", "d"],
  string: ["s"],
  ref: ["r"],
  type: ["t"],
  base64: ["z"],
};

export const TYPES_BY_SPELLING: ReadonlyMap<string, DataType> = new Map(
  (Object.keys(ALIASES) as DataType[]).flatMap((type) => [type, ...ALIASES[type]].map((word) => [word, type] as const)),
);

export function spellType(type: DataType, version: number): string {
  return version < 3 && type.startsWith("uint") ? ALIASES[type][0] : type;
}

export const FLOAT_BITS: Readonly<Record<FloatType, number>> = { half: 16, float: 32, double: 64 };

export const INTEGER_RANGES: Readonly<Record<IntegerType, readonly [number | bigint, number | bigint]>> = {
  int8: [-0x80, 0x7f],
  int16: [-0x8000, 0x7fff],
  int32: [-0x8000_0000, 0x7fff_ffff],
  int64: [-(2n ** 63n), 2n ** 63n - 1n],
  uint8: [0, 0xff],
  uint16: [0, 0xffff],
  uint32: [0, 0xffff_ffff],
  uint64: [0, 2n ** 64n - 1n],
};

export const isFloatType = (type: DataType): type is FloatType => type in FLOAT_BITS;
export const isIntegerType = (type: DataType): type is IntegerType => type in INTEGER_RANGES;
