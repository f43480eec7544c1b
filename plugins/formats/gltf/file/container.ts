// The GLB container: a header, a chunk of JSON and a chunk of binary data.
import { bytesOf } from "../../../../core/io/bytes.ts";
import { MeshkilnError } from "../../../../core/mod.ts";
import { aligned, GLB } from "./tables.ts";

const CHUNK_HEADER_BYTES = 8;

export interface GlbChunks {
  json: Uint8Array;
  binary?: Uint8Array;
}

/** The pieces of a GLB file. Those of `binary` are passed on as they are, and must total a multiple of `alignment`. */
export function packGlb(json: string, binary: Uint8Array[], alignment: number): Uint8Array[] {
  const text = new TextEncoder().encode(json);
  const before = GLB.headerBytes + CHUNK_HEADER_BYTES;
  const jsonLength = aligned(before + text.length, alignment) - before;
  const binaryLength = binary.reduce((sum, piece) => sum + piece.length, 0);
  const total = GLB.headerBytes + CHUNK_HEADER_BYTES + jsonLength + (binaryLength && CHUNK_HEADER_BYTES + binaryLength);
  if (total > 0xffffffff) throw new MeshkilnError("unsupported", `a .glb holds 4 GiB, not ${total} bytes; write .gltf`);
  const head = [
    bytesOf(Uint32Array.of(GLB.magic, GLB.version, total, jsonLength, GLB.jsonChunk)),
    text,
    new Uint8Array(jsonLength - text.length).fill(0x20),
  ];
  return binaryLength ? head.concat([bytesOf(Uint32Array.of(binaryLength, GLB.binaryChunk))], binary) : head;
}

/** Views of a GLB file's chunks. Chunks of other types are skipped, as the specification asks. */
export function unpackGlb(file: Uint8Array): GlbChunks {
  const view = new DataView(file.buffer, file.byteOffset, file.length);
  const demand = (what: string, offset: number, needed: number, end: number): void => {
    if (offset + needed <= end) return;
    const message = `${what} at byte ${offset} needs ${needed} bytes, ${end - offset} remain`;
    throw new MeshkilnError("truncated", message, { offset });
  };
  demand("the GLB header", 0, GLB.headerBytes, file.length);
  const version = view.getUint32(4, true);
  if (version !== GLB.version) {
    const found = version === 1 ? "glTF 1.0" : `GLB version ${version}`;
    throw new MeshkilnError("unsupported", `byte 4 says this is ${found}; only glTF 2.0 can be read`, { offset: 4 });
  }
  const end = view.getUint32(8, true);
  demand("the GLB file", 0, end, file.length);
  const chunks = new Map<number, Uint8Array>();
  for (let offset = GLB.headerBytes; offset < end;) {
    demand("the chunk header", offset, CHUNK_HEADER_BYTES, end);
    const [length, type] = [view.getUint32(offset, true), view.getUint32(offset + 4, true)];
    offset += CHUNK_HEADER_BYTES;
    demand("the chunk", offset, length, end);
    if ((type === GLB.jsonChunk || type === GLB.binaryChunk) && !chunks.has(type)) {
      chunks.set(type, file.subarray(offset, offset + length));
    }
    offset += length;
  }
  const json = chunks.get(GLB.jsonChunk);
  if (json) return { json, binary: chunks.get(GLB.binaryChunk) };
  const offset = GLB.headerBytes;
  throw new MeshkilnError("malformed", `expected a JSON chunk at byte ${offset}, but the file has none`, { offset });
}
