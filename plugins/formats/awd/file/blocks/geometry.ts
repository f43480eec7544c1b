import type { Json } from "../../../../../core/mod.ts";
import type { Codec, NamedBlock } from "./codec.ts";
import { FIELD_TYPES, STREAMS } from "./enums.ts";
import { copyAs, type FieldReader, type Floats } from "./field_reader.ts";
import { GEOMETRY, type TypedValues, type Values } from "./properties.ts";

const STREAM_HEADER_BYTES = 6;
const KNOWN_STREAMS = new Set(Object.values(STREAMS));

export interface Stream {
  kind: number;
  values: Floats | Uint16Array | Uint32Array;
}

export interface SubGeometry {
  streams: Stream[];
  properties?: Values<typeof GEOMETRY>;
  extras?: Json;
}

export interface GeometryBlock extends NamedBlock {
  properties: Values<typeof GEOMETRY>;
  parts: SubGeometry[];
}

export const geometryBlock: Codec<GeometryBlock> = {
  type: 1,
  read(fields): GeometryBlock {
    const [name, count, properties] = [fields.string(), fields.u16(), fields.properties(GEOMETRY)];
    return { name, properties, parts: fields.list(count, 8, () => readSubGeometry(fields)), extras: fields.extras() };
  },
  write(out, { name, properties, parts, extras }): void {
    out.string(name).count(parts.length, "primitives in a mesh").properties(GEOMETRY, properties);
    for (const { streams, extras } of parts) {
      out.u32(streams.reduce((sum, { values }) => sum + STREAM_HEADER_BYTES + values.byteLength, 4)).noProperties();
      for (const { kind, values } of streams) out.u8(kind).u8(fieldTypeOf(values)).bulk(values);
      out.extras(extras);
    }
    out.extras(extras);
  },
};

function fieldTypeOf(values: Stream["values"]): number {
  if (values instanceof Uint16Array) return FIELD_TYPES.uint16;
  return values instanceof Float64Array ? FIELD_TYPES.float64 : FIELD_TYPES.float32;
}

function readSubGeometry(fields: FieldReader): SubGeometry {
  // Exporters differ on whether this length counts the properties. Whole streams are read, which suits both.
  const length = fields.u32();
  const end = fields.position + length;
  const properties = fields.properties(GEOMETRY);
  const stored: { kind: number; type: number; bytes: Uint8Array }[] = [];
  while (fields.position < end) {
    const stream = { kind: fields.u8(), type: fields.u8(), bytes: fields.bytes(fields.u32()) };
    if (KNOWN_STREAMS.has(stream.kind)) stored.push(stream);
    else fields.file.context.note("ignored-data", `skipped a vertex stream of the unknown kind ${stream.kind}`);
  }
  const positionBytes = stored.find(({ kind }) => kind === STREAMS.position)?.bytes.length ?? 0;
  const vertices = positionBytes / (fields.file.header.doubles.geometry ? 24 : 12);
  // Exporters label streams at will. Indices have 32 bits only where the label says so and 16 would not do.
  const streams = stored.map(({ kind, type, bytes }): Stream => {
    if (kind !== STREAMS.indices && kind !== STREAMS.joints) return { kind, values: fields.floatsIn(bytes) };
    const isWide = kind === STREAMS.indices && type === FIELD_TYPES.uint32 && vertices > 0xffff;
    return { kind, values: isWide ? copyAs(Uint32Array, bytes) : copyAs(Uint16Array, bytes) };
  });
  return { streams, properties, extras: fields.extras() };
}

export interface PrimitiveBlock extends NamedBlock {
  type: number;
  values: TypedValues;
}

export const primitiveBlock: Codec<PrimitiveBlock> = {
  type: 11,
  read: (fields) => ({
    name: fields.string(),
    type: fields.u8(),
    values: fields.typedProperties("geometry"),
    extras: fields.extras(),
  }),
  write: (out, { name, type, values, extras }) =>
    out.string(name).u8(type).typedProperties(values, "geometry").extras(extras),
};
