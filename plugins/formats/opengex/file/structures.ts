/** One node of an OpenDDL tree. Tell the two kinds apart with `"children" in structure`. */
export type Structure = CustomStructure | DataStructure;

/** A structure that a file format defines, such as `Mesh (lod = 1) {...}`. */
export interface CustomStructure {
  /** The word that it starts with. */
  identifier: string;
  /** Its name, with the `$` of a global name or the `%` of a local one. */
  name?: string;
  /** Its properties, in order. One that is given without a value is true. */
  properties: Map<string, PropertyValue>;
  /** Its substructures, in order. */
  children: Structure[];
}

/**
 * A property's value. OpenDDL leaves its type to the file format, so this goes by the spelling. A decimal is a number,
 * unless it is a whole one too large to be exact. That, and any hex, octal, binary or character literal, is a bigint:
 * only the format knows whether it means an integer or the bits of a float. Base64 is bytes.
 */
export type PropertyValue =
  | boolean
  | number
  | bigint
  | string
  | Uint8Array
  | { ref: string | null }
  | { type: DataType };

/** The container that holds the values of each primitive type. */
export interface DataValues {
  /** Truth values. */
  bool: boolean[];
  /** Signed 8-bit integers. */
  int8: Int8Array;
  /** Signed 16-bit integers. */
  int16: Int16Array;
  /** Signed 32-bit integers. */
  int32: Int32Array;
  /** Signed 64-bit integers. */
  int64: BigInt64Array;
  /** Unsigned 8-bit integers. */
  uint8: Uint8Array;
  /** Unsigned 16-bit integers. */
  uint16: Uint16Array;
  /** Unsigned 32-bit integers. */
  uint32: Uint32Array;
  /** Unsigned 64-bit integers. */
  uint64: BigUint64Array;
  /** 16-bit floats. */
  half: Float16Array;
  /** 32-bit floats. */
  float: Float32Array;
  /** 64-bit floats. */
  double: Float64Array;
  /** Text. */
  string: string[];
  /** Paths of names, such as "$body%arm", or null. */
  ref: (string | null)[];
  /** Names of primitive types. */
  type: DataType[];
  /** Runs of bytes. */
  base64: Uint8Array[];
}

/** A primitive type, by its OpenDDL 3 name. The parser maps every other spelling to these. */
export type DataType = keyof DataValues;

/** A list of values of one primitive type, such as `float[2] {{0, 1}, {1, 1}}`. */
export type DataStructure<Type extends DataType = DataType> = {
  [Each in Type]: {
    /** The type of its values. */
    type: Each;
    /** Its name, with the `$` of a global name or the `%` of a local one. */
    name?: string;
    /** The number of values in each subarray. Absent for a flat list. */
    size?: number;
    /** Present when the list has data states: by a subarray's number, the state that begins there. */
    states?: Map<number, string>;
    /** All values, one subarray after another. */
    values: DataValues[Each];
  };
}[Type];
