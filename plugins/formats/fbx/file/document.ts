// Both spellings of FBX are a tree of named records, each with a list of values.
import { OBJECT_BYTES, placeInWords } from "../../../../core/internal.ts";
import { checkLimit, type ErrorPlace, type Limits, MeshkilnError, type NumberArray } from "../../../../core/mod.ts";
import { refuseCrowding } from "../../_shared/crowding.ts";

export const BINARY_MAGIC = "Kaydara FBX Binary";

/** Most arrays are compressed, and each is needed briefly or never, so none is kept unpacked. Count it first. */
export interface PackedArray {
  count: number;
  /** The size of its numbers. */
  bytes: number;
  unpack(): Promise<NumberArray>;
}

/** An integer is a bigint only where a number cannot hold it, as with some ids. */
export type Value = number | bigint | string | Uint8Array | PackedArray;

/** A record is also the place where it starts. */
export interface FbxRecord extends ErrorPlace {
  name: string;
  values: readonly Value[];
  children: readonly FbxRecord[];
}

/** Most records have no children, and a file has millions of them. */
export const NONE: readonly never[] = [];

export interface Document {
  /** 7400 for FBX 7.4. */
  version: number;
  isText: boolean;
  root: FbxRecord;
}

export function childOf(record: FbxRecord | undefined, name: string): FbxRecord | undefined {
  return record?.children.find((child) => child.name === name);
}

export function childrenOf(record: FbxRecord | undefined, name: string): FbxRecord[] {
  return record?.children.filter((child) => child.name === name) ?? [];
}

export const isNumeric = (value: unknown): value is number | bigint =>
  typeof value === "number" || typeof value === "bigint";

const isPacked = (value: Value | undefined): value is PackedArray => typeof value === "object" && "unpack" in value;

export const asText = (value: Value | undefined): string => typeof value === "string" ? value : "";

export function textIn(record: FbxRecord | undefined, name: string): string {
  return asText(childOf(record, name)?.values[0]);
}

export function numberIn(record: FbxRecord | undefined, name: string): number | undefined {
  const value = childOf(record, name)?.values[0];
  return isNumeric(value) ? Number(value) : undefined;
}

/** The numbers of a child, whether it has them as one array or one by one. */
export async function arrayIn(record: FbxRecord | undefined, name: string): Promise<NumberArray | undefined> {
  const values = childOf(record, name)?.values;
  if (!values) return undefined;
  return isPacked(values[0]) ? await values[0].unpack() : Float64Array.from(values.filter(isNumeric), Number);
}

/** The most numbers that `arrayIn` can give, told without unpacking them. */
export function countIn(record: FbxRecord, name: string): number {
  const values = childOf(record, name)?.values ?? [];
  return isPacked(values[0]) ? values[0].count : values.length;
}

/** The bytes that the values in and below a record unpack to. */
export function bytesIn({ values, children }: FbxRecord): number {
  const own = isPacked(values[0]) ? values[0].bytes : values.length * 8;
  return children.reduce((sum, child) => sum + 8 + bytesIn(child), own);
}

/** Returns the check that a parser makes as each record starts. */
export function recordCheck(file: Uint8Array, limits: Limits): (record: FbxRecord, depth: number) => void {
  let count = 0;
  return (record, depth) => {
    checkLimit(limits, "nesting", depth, "depth of records", record);
    // With its share of the objects made from it. The 40 bytes or more of a real record all but pay for that.
    refuseCrowding(limits, ++count * 3 * OBJECT_BYTES, file, "records", record);
  };
}

/** Most texts are short and ASCII, and a decoder's call costs more than they do. Undefined for any other. */
export function shortText(bytes: Uint8Array, start: number, end: number): string | undefined {
  if (end - start > 40) return undefined;
  let text = "";
  for (let at = start; at < end; at++) {
    if (bytes[at] > 127) return undefined;
    text += String.fromCharCode(bytes[at]);
  }
  return text;
}

export function faultAt(place: ErrorPlace, subject: string, fault: string, code: string = "malformed"): MeshkilnError {
  const { offset, line } = place;
  return new MeshkilnError(code, `${subject}${placeInWords(place)} ${fault}`, { offset, line });
}

export function demandVersion(version: number, place: ErrorPlace): void {
  if (version >= 7000 && version < 8000) return;
  if (version > 99_999) {
    throw faultAt(place, "the version", "is none that FBX has; the file may have been copied as text");
  }
  const name = `FBX ${Math.floor(version / 1000)}.${Math.floor(version % 1000 / 100)}`;
  const fault = `says ${name}, and only FBX 7 can be read; export the model again as FBX 2011 or later`;
  throw faultAt(place, "the version", fault, "unsupported");
}
