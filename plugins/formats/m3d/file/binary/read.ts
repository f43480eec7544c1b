import { ByteReader } from "../../../../../core/io/byte_reader.ts";
import { hasMagic } from "../../../../../core/io/bytes.ts";
import { inflateModel } from "../../../../../core/io/compression.ts";
import { decodeName } from "../../../../../core/io/text.ts";
import { counted, MeshkilnError } from "../../../../../core/mod.ts";
import { spendBytes } from "../../../_shared/costs.ts";
import { CHUNK_BYTES } from "../costs.ts";
import { type CoordinateType, createDocument, type M3dDocument } from "../document.ts";
import { FaceCollector } from "../face_collector.ts";
import { COORDINATE_BYTES, STANDARD_CHUNKS, unpackWidths, vertexBytes } from "../tables.ts";
import { ChunkReader, type Header } from "./chunk_reader.ts";
import { readFaces, readUvs, readVertices, readVoxelBlock, readVoxelTypes } from "./read_geometry.ts";
import { readAction, readLabels, readMaterial, readSkeleton } from "./read_records.ts";
import { readShape } from "./read_shape.ts";
import type { Source } from "./windows.ts";

/** OMD3. */
const END_MARK = 0x33444d4f;

interface Chunk {
  magic: string;
  bytes: Uint8Array;
  /** Where `bytes` start. */
  offset: number;
}

export async function readBinary({ bytes, onDisk }: Source, context: Header["context"]): Promise<M3dDocument> {
  const { preview, payload } = await unwrap(bytes, context);
  const [head, ...chunks] = splitChunks(payload, context);
  const document = createDocument({ preview });
  const header: Header = { ...readHeader(head, document, context), onDisk };

  const byMagic = Map.groupBy(chunks, ({ magic }) => magic);
  const open = ({ magic, bytes, offset }: Chunk): ChunkReader =>
    new ChunkReader(`chunk ${magic}`, bytes, offset, header);
  const each = <Result>(magic: string, read: (chunk: ChunkReader) => Result): Result[] =>
    (byMagic.get(magic) ?? []).map((chunk) => read(open(chunk)));
  const single = (magic: string, read: (chunk: ChunkReader) => unknown): void => {
    const second = byMagic.get(magic)?.[1];
    if (second) throw open(second).error("malformed", "a file may have only one");
    each(magic, read);
  };

  // Tables come first, wherever the file has them, so that every reference is checked where it stands.
  single("CMAP", (chunk) => header.palette = chunk.array(Uint32Array, chunk.recordCount(4)));
  single("TMAP", (chunk) => document.uvs = readUvs(chunk));
  single("VRTS", (chunk) => document.vertices = readVertices(chunk));
  single("BONE", (chunk) => readSkeleton(chunk, document));
  single("VOXT", (chunk) => document.voxelTypes = readVoxelTypes(chunk));
  const faces = new FaceCollector(context.limits, document);
  each("MESH", (chunk) => readFaces(chunk, document, faces));
  document.faces = faces.finish();
  const shapes = byMagic.get("SHPE") ?? [];
  const offsetsOf = (magic: string): number[] => byMagic.get(magic)?.map(({ offset }) => offset) ?? [];
  const chunkOffsets = {
    material: offsetsOf("MTRL"),
    shape: offsetsOf("SHPE"),
    voxels: offsetsOf("VOXD"),
    action: offsetsOf("ACTN"),
  };
  const [[firstVertex], [skeleton]] = [offsetsOf("VRTS"), offsetsOf("BONE")];
  return {
    ...document,
    materials: each("MTRL", readMaterial),
    scripts: each("PROC", (chunk) => chunk.string()),
    voxelBlocks: each("VOXD", readVoxelBlock),
    shapes: each("SHPE", (chunk) => readShape(chunk, document, shapes.length)),
    labels: each("LBLS", (chunk) => readLabels(chunk, document)),
    actions: each("ACTN", (chunk) => readAction(chunk, document)),
    assets: each("ASET", (chunk) => ({ name: chunk.string(), bytes: chunk.bytes(chunk.remaining) })),
    privateChunks: chunks.filter(({ magic }) => !STANDARD_CHUNKS.has(magic))
      .map(({ magic, bytes }) => ({ name: magic, bytes })),
    placeOf: (kind, index) => {
      if (kind === "vertex") return { offset: firstVertex + index * vertexBytes(header.widths) };
      return { offset: kind === "bone" ? skeleton : chunkOffsets[kind][index] };
    },
  };
}

async function unwrap(
  file: Uint8Array,
  context: Header["context"],
): Promise<{ preview?: Uint8Array; payload: ByteReader }> {
  const body = nextChunk(new ByteReader(file), "the model");
  const excess = file.length - body.offset - body.bytes.length;
  if (excess) context.warn("trailing-data", `ignored ${counted(excess, "byte")} beyond the size in the header`);
  const reader = new ByteReader(body.bytes, "the model", body.offset);
  const preview = hasMagic(body.bytes, "PRVW") ? nextChunk(reader).bytes : undefined;
  if (hasMagic(body.bytes, "HEAD", reader.position)) return { preview, payload: reader };
  const inflated = await inflateModel(reader.bytes(reader.remaining), context.limits);
  if (hasMagic(inflated, "HEAD")) return { preview, payload: new ByteReader(inflated, "the inflated model") };
  throw new MeshkilnError("malformed", "expected the chunk HEAD at byte 0 of the inflated model", { offset: 0 });
}

function readMagic(reader: ByteReader, what: string): string {
  return String.fromCharCode(...reader.bytes(4, what));
}

function nextChunk(reader: ByteReader, label?: string, magic = readMagic(reader, "a chunk's magic")): Chunk {
  const what = label ?? `chunk ${/^\w+$/.test(magic) ? magic : JSON.stringify(magic)}`;
  const length = reader.u32();
  if (length < 8) throw reader.error("malformed", `${what} is ${length} bytes long, less than its own header`);
  return { magic, offset: reader.offset, bytes: reader.bytes(length - 8, what) };
}

/** Up to the end mark, or to a fault that reading will name. */
function countChunks(payload: ByteReader): number {
  const start = payload.position;
  let count = 0;
  for (let length; payload.remaining >= 8 && payload.u32() !== END_MARK && (length = payload.u32()) >= 8; count++) {
    payload.position += length - 8;
  }
  payload.position = start;
  return count;
}

function splitChunks(payload: ByteReader, context: Header["context"]): Chunk[] {
  spendBytes(context.limits, countChunks(payload) * CHUNK_BYTES, { offset: payload.offset });
  const chunks: Chunk[] = [];
  for (let magic; (magic = readMagic(payload, "the next chunk or the end mark OMD3")) !== "OMD3";) {
    chunks.push(nextChunk(payload, undefined, magic));
  }
  if (payload.remaining) context.warn("trailing-data", `ignored ${counted(payload.remaining, "byte")} after OMD3`);
  return chunks;
}

function readHeader(head: Chunk, document: M3dDocument, context: Header["context"]): Omit<Header, "onDisk"> {
  const reader = new ByteReader(head.bytes, "chunk HEAD", head.offset);
  const scale = reader.f32();
  if (!(scale < Infinity)) throw reader.error("malformed", `the scale is ${scale}, expected a finite number`);
  document.scale = scale > 0 ? scale : 1;
  const widths = unpackWidths(reader.u32());
  if (!widths.vertex || !widths.string) {
    throw reader.error("malformed", "the types of vertex indices and of string offsets must be defined");
  }
  const types = Object.keys(COORDINATE_BYTES) as CoordinateType[];
  document.coordinates = types.find((type) => COORDINATE_BYTES[type] === widths.coordinate)!;
  const stringTable = reader.bytes(reader.remaining);
  let start = 0;
  for (const field of ["name", "license", "author", "description"] as const) {
    const end = stringTable.indexOf(0, start);
    if (end < 0) break;
    document[field] = decodeName(stringTable.subarray(start, end), context);
    start = end + 1;
  }
  return { widths, stringTable, strings: new Map(), palette: new Uint32Array(), context };
}
