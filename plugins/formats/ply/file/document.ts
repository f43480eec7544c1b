// A PLY file as tables: each element is rows of named properties, held column by column.
import type { ErrorPlace, NumberArray } from "../../../../core/mod.ts";

export const TYPES = {
  char: { array: Int8Array, alias: "int8", get: "getInt8", set: "setInt8" },
  uchar: { array: Uint8Array, alias: "uint8", get: "getUint8", set: "setUint8" },
  short: { array: Int16Array, alias: "int16", get: "getInt16", set: "setInt16" },
  ushort: { array: Uint16Array, alias: "uint16", get: "getUint16", set: "setUint16" },
  int: { array: Int32Array, alias: "int32", get: "getInt32", set: "setInt32" },
  uint: { array: Uint32Array, alias: "uint32", get: "getUint32", set: "setUint32" },
  float: { array: Float32Array, alias: "float32", get: "getFloat32", set: "setFloat32" },
  double: { array: Float64Array, alias: "float64", get: "getFloat64", set: "setFloat64" },
} as const;

export type TypeName = keyof typeof TYPES;

export interface Property {
  name: string;
  type: TypeName;
  /** Every row's value or, for a list, values. */
  values: NumberArray;
  /** For a list, the type of its length and each row's length. */
  list?: { type: TypeName; sizes: NumberArray };
}

export interface Element {
  name: string;
  count: number;
  properties: Property[];
  /** Where its rows start. */
  place?(): ErrorPlace;
}

export interface PlyDocument {
  comments: string[];
  elements: Element[];
}

/** MeshLab's comment that names a picture. */
export const TEXTURE_COMMENT = "TextureFile";
