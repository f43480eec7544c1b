// User attributes as extras. An attribute in a namespace has the key "{NAMESPACE}NAME".
import { RECORD_BYTES } from "../../../../../core/internal.ts";
import { ByteReader } from "../../../../../core/io/byte_reader.ts";
import { ByteWriter } from "../../../../../core/io/byte_writer.ts";
import { decodeName } from "../../../../../core/io/text.ts";
import { checkLimit, type Json, type Limits, quote } from "../../../../../core/mod.ts";
import { spendBytes } from "../../../_shared/costs.ts";
import { FIELD_TYPES } from "./enums.ts";
import type { FileState, FileWriter, StoredAttribute } from "./file_state.ts";

/**
 * Its attributes hold, as JSON text, what AWD has no type for. The one with no name holds all the extras. The number
 * is the version: another one is just another namespace, whose text is kept as it is.
 */
const JSON_NAMESPACE = "urn:meshkiln:json:1";

/** The fields that a list of attributes is made of. */
interface AttributeWriter extends ByteWriter {
  readonly file: FileWriter;
  string(text: string): this;
  sized(write: () => void): this;
}

type NumberField = readonly [read: "i8" | "i16" | "i32" | "u8" | "u16" | "u32" | "f32" | "f64", size: number];

const NUMBER_FIELDS = new Map<number, NumberField>([
  [FIELD_TYPES.int8, ["i8", 1]],
  [FIELD_TYPES.int16, ["i16", 2]],
  [FIELD_TYPES.int32, ["i32", 4]],
  [FIELD_TYPES.uint8, ["u8", 1]],
  [FIELD_TYPES.uint16, ["u16", 2]],
  [FIELD_TYPES.uint32, ["u32", 4]],
  [FIELD_TYPES.float32, ["f32", 4]],
  [FIELD_TYPES.float64, ["f64", 8]],
  [FIELD_TYPES.draftFloat32, ["f32", 4]],
  [FIELD_TYPES.draftFloat64, ["f64", 8]],
  [FIELD_TYPES.bool, ["u8", 1]],
  [FIELD_TYPES.color, ["u32", 4]],
  [FIELD_TYPES.address, ["u32", 4]],
]);

/** How many floats a vector or matrix has. Matrices have two numbers each: Away3D's and the draft's. */
const COMPONENTS: Readonly<Record<number, number>> = {
  41: 2,
  42: 3,
  43: 4,
  44: 6,
  45: 9,
  46: 12,
  47: 16,
  51: 6,
  52: 9,
  53: 12,
  54: 16,
};

// A value in a plain array takes this much memory, however small its field.
const BYTES_PER_VALUE = 16;

export function readAttributes(list: ByteReader, { namespaces, attributeTypes, context }: FileState): Json | undefined {
  const entries: [string, Json][] = [];
  const types = new Map<string, StoredAttribute>();
  const count = countAttributes(list);
  spendBytes(context.limits, count * 8 * RECORD_BYTES, { offset: list.offset });
  for (let at = 0; at < count; at++) {
    const handle = list.u8(), name = decodeName(list.bytes(list.u16()), context);
    const type = list.u8(), bytes = list.bytes(list.u32());
    const namespace = handle ? namespaces.get(handle) : undefined;
    const key = namespace ? `{${namespace}}${name}` : name;
    const values = type === FIELD_TYPES.string ? 0 : bytes.length / numberFieldOf(type, bytes.length)[1];
    if (values > 1) spendBytes(context.limits, values * BYTES_PER_VALUE, { offset: list.offset - bytes.length });
    const value = type === FIELD_TYPES.string ? decodeName(bytes, context) : numbersIn(bytes, type);
    if (type !== FIELD_TYPES.string) types.set(key, { type, bytes: bytes.slice() });
    if (namespace !== JSON_NAMESPACE) entries.push([key, value]);
    else if (name) entries.push([name, parseJson(value, list, context.limits)]);
    else return parseJson(value, list, context.limits);
  }
  if (list.remaining) {
    context.warn("lost-extras", "a user attribute runs past the end of its list; kept those before it");
  }
  if (entries.length === 0) return undefined;
  const extras = Object.fromEntries(entries);
  if (types.size) attributeTypes.set(extras, types);
  return extras;
}

/** How many whole attributes lie ahead. */
function countAttributes(list: ByteReader): number {
  const start = list.position;
  let count = 0;
  for (; list.remaining >= 8; count++) {
    list.position++;
    const nameLength = list.u16();
    if (list.remaining < nameLength + 5) break;
    list.position += nameLength + 1;
    const length = list.u32();
    if (length > list.remaining) break;
    list.position += length;
  }
  list.position = start;
  return count;
}

/** A type that is not known is taken as bytes. */
function numberFieldOf(type: number, bytes: number): NumberField {
  const components = COMPONENTS[type];
  const float = components && bytes !== components * 4 ? FIELD_TYPES.float64 : FIELD_TYPES.float32;
  return NUMBER_FIELDS.get(components ? float : type) ?? ["u8", 1];
}

/** One number or a list. */
function numbersIn(bytes: Uint8Array, type: number): Json {
  const [read, size] = numberFieldOf(type, bytes.length);
  const field = new ByteReader(bytes), values: Json[] = [];
  while (field.remaining >= size) {
    const value = field[read]();
    values.push(type === FIELD_TYPES.bool ? value !== 0 : Number.isFinite(value) ? value : null);
  }
  return values.length === 1 && NUMBER_FIELDS.has(type) ? values[0] : values;
}

function parseJson(text: Json, place: ByteReader, limits: Limits): Json {
  let value: Json;
  try {
    value = JSON.parse(String(text));
  } catch {
    return text;
  }
  for (let level = [value], depth = 0; level.length; depth++) {
    checkLimit(limits, "nesting", depth, "depth of a user attribute", place);
    level = level.flatMap((item) => item && typeof item === "object" ? Object.values(item) : []);
  }
  return value;
}

export function writeAttributes(out: AttributeWriter, extras: Json): void {
  const isRecord = extras !== null && typeof extras === "object" && !Array.isArray(extras) && !("" in extras);
  if (!isRecord) return writeJson(out, "", extras);
  for (const [key, value] of Object.entries(extras)) {
    if (value === undefined) continue;
    const stored = inTypeOf(out.file.sourceOf(extras, key), value) ?? inOwnType(value);
    if (stored?.type === FIELD_TYPES.address && stored.bytes.some(Boolean)) {
      out.file.context.warn(
        "stale-data",
        `blocks are numbered anew, but the address in attribute ${quote(key)} is not`,
      );
    }
    if (!stored) writeJson(out, key, value);
    else {
      const [, namespace, name] = /^\{([^}]+)\}(.*)$/s.exec(key) ?? [];
      const handle = namespace && namespace !== JSON_NAMESPACE ? out.file.handleOf(namespace) : undefined;
      writeAttribute(out, handle ?? 0, handle ? name : key, stored);
    }
  }
}

function writeJson(out: AttributeWriter, name: string, value: Json): void {
  writeAttribute(out, out.file.handleOf(JSON_NAMESPACE) ?? 0, name, inOwnType(JSON.stringify(value))!);
}

function writeAttribute(out: AttributeWriter, handle: number, name: string, { type, bytes }: StoredAttribute): void {
  out.u8(handle).string(name).u8(type).sized(() => out.bytes(bytes));
}

/** The source's own bytes while they say the same, or else its type if that holds the new value exactly. */
function inTypeOf(source: StoredAttribute | undefined, value: Json): StoredAttribute | undefined {
  if (!source) return undefined;
  const { type } = source;
  const text = JSON.stringify(value);
  const saysValue = (bytes: Uint8Array): boolean => JSON.stringify(numbersIn(bytes, type)) === text;
  if (saysValue(source.bytes)) return source;
  const changed = bytesOfNumbers(value, numberFieldOf(type, source.bytes.length));
  return saysValue(changed) ? { type, bytes: changed } : undefined;
}

function inOwnType(value: Json): StoredAttribute | undefined {
  if (typeof value === "string") return { type: FIELD_TYPES.string, bytes: new TextEncoder().encode(value) };
  const type = fieldTypeOf(value);
  return type === undefined ? undefined : { type, bytes: bytesOfNumbers(value, NUMBER_FIELDS.get(type)!) };
}

function bytesOfNumbers(value: Json, [write]: NumberField): Uint8Array {
  const out = new ByteWriter();
  for (const item of Array.isArray(value) ? value : [value]) out[write](typeof item === "object" ? NaN : Number(item));
  return out.finish();
}

/** The type that reads back as exactly this value, if there is one. */
function fieldTypeOf(value: Json): number | undefined {
  const items = Array.isArray(value) && value.length > 1 ? value : [value];
  if (items.every((item) => typeof item === "boolean")) return FIELD_TYPES.bool;
  if (!items.every((item): item is number => typeof item === "number")) return undefined;
  if (items.every((item) => item === (item | 0))) return FIELD_TYPES.int32;
  return items.every((item) => item === item >>> 0) ? FIELD_TYPES.uint32 : FIELD_TYPES.float64;
}
