// A mesh's data blocks to tightly packed arrays.
import { stripToList } from "../../../../core/geometry/topology.ts";
import type { FileInParts } from "../../../../core/internal.ts";
import { ByteReader } from "../../../../core/io/byte_reader.ts";
import { bytesOf } from "../../../../core/io/bytes.ts";
import {
  allocateIndices,
  type Attribute,
  type IndexArray,
  MeshkilnError,
  type NumberArray,
} from "../../../../core/mod.ts";
import { pickComponents } from "../shared/components.ts";
import type { PodData, PodMesh } from "../file/document.ts";
import { DataType, FIXED_ONE, STORAGE } from "../file/enums.ts";
import { LARGE_BLOCK } from "../file/layout.ts";
import { malformed } from "../file/parse.ts";

const MOST_COMPONENTS = 16;
/** Holds the part of a file that is being taken apart. */
const WINDOW = new Uint8Array(2 ** 18);

/** One stream of `mesh`. A block of no components is absent, whatever else it says. */
export function readStream(mesh: PodMesh, block: PodData | undefined): Attribute | undefined {
  if (!block?.components) return undefined;
  const { interleaved, vertexCount = 0 } = mesh;
  if (!interleaved?.length) return decode(mesh, block, vertexCount, block.data ?? new Uint8Array());
  const start = new ByteReader(block.data ?? new Uint8Array(4), "a vertex stream's offset", block.offset).u32();
  return decode(mesh, block, vertexCount, interleaved, start);
}

/** The mesh as a list of triangles. Call it once the positions have shown that the vertex count is true. */
export function readTriangles(mesh: PodMesh): IndexArray {
  const { triangleCount = 0, stripCount = 0, vertexCount = 0 } = mesh;
  const corners = readCorners(mesh, stripCount ? triangleCount + 2 * stripCount : 3 * triangleCount);
  for (let at = 0; at < corners.length; at++) {
    if (corners[at] >= vertexCount) {
      throw malformed("the mesh", mesh, `uses vertex ${corners[at]}, but has only ${vertexCount}`);
    }
  }
  if (!stripCount) return corners;
  const lengths = Array.from(mesh.stripLengths ?? []).slice(0, stripCount);
  const total = lengths.reduce((sum, length) => sum + length, 0);
  if (lengths.length < stripCount || total !== triangleCount) {
    const declared = `${triangleCount} triangles in ${stripCount} strips`;
    throw malformed("the mesh", mesh, `declares ${declared}, but holds ${total} in ${lengths.length}`);
  }
  const triangles = allocateIndices(3 * triangleCount, vertexCount);
  let [from, to] = [0, 0];
  for (const length of lengths) {
    triangles.set(stripToList(corners.subarray(from, from += length + 2)), to);
    to += 3 * length;
  }
  return triangles;
}

function readCorners(mesh: PodMesh, count: number): IndexArray {
  const { indices, vertexCount = 0 } = mesh;
  if (!indices?.data?.length) {
    if (count <= vertexCount) return allocateIndices(count, vertexCount).map((_, at) => at);
    throw malformed("the mesh", mesh, `has no indices and needs ${count} vertices, but has only ${vertexCount}`);
  }
  const { array } = decode(mesh, { ...indices, components: 1, stride: 0 }, count, indices.data);
  if (array instanceof Uint16Array || array instanceof Uint32Array) return array;
  if (indices.type === DataType.int || indices.type === DataType.unsignedByte) return new Uint32Array(array);
  throw malformed("the index block", indices, `has the data type ${indices.type}; expected 3 or 17`);
}

function decode(mesh: PodMesh, block: PodData, count: number, data: Uint8Array, start: number = 0): Attribute {
  const bytes = data.subarray(start);
  const { type = 0, components = 1, offset } = block;
  const storage = STORAGE.get(type);
  if (!storage) {
    const message = `the data block at byte ${offset} has the data type ${type}; expected 1 to 18`;
    throw new MeshkilnError("unsupported", message, { offset });
  }
  if (components > MOST_COMPONENTS) {
    throw malformed("the data block", block, `has ${components} components; expected at most ${MOST_COMPONENTS}`);
  }
  const size = storage.byteOrder ? 4 : type === DataType.dec3n ? 1 : components;
  const width = size * storage.array.BYTES_PER_ELEMENT;
  const stride = block.stride || width;
  if (stride < width) throw malformed("the data block", block, `steps by ${stride} bytes over items of ${width}`);
  const needed = count && (count - 1) * stride + width;
  if (needed > bytes.length) {
    throw malformed("the data block", block, `needs ${needed} bytes for ${count} items, but has ${bytes.length}`);
  }
  const file = data.length >= LARGE_BLOCK ? mesh.file : undefined;
  const array = stride === width && !file
    ? new ByteReader(bytes).array(storage.array, count * size)
    : new storage.array(new ArrayBuffer(count * width), 0, count * size);
  if (stride !== width) gather(bytes.subarray(0, needed), array, size, stride, file);
  else file?.read(bytesOf(array), bytes.byteOffset);
  if (type === DataType.fixed) return { array: fromFixedPoint(array), size };
  if (type === DataType.dec3n) return { array: fromDec3n(array), size: 3 };
  const attribute = { array, size, ...(storage.normalized && { normalized: true }) };
  return storage.byteOrder ? pickComponents(attribute, storage.byteOrder) : attribute;
}

/** Copies the items that start every `stride` bytes. They go through a DataView, since nothing need be aligned. */
function gather(bytes: Uint8Array, into: NumberArray, size: number, stride: number, file?: FileInParts): void {
  const { buffer, BYTES_PER_ELEMENT: width } = into;
  const bits = width === 4 ? new Int32Array(buffer) : width === 2 ? new Int16Array(buffer) : new Int8Array(buffer);
  const step = Math.max(1, Math.floor(WINDOW.length / stride)) * stride;
  for (let to = 0, first = 0; first < bytes.length; first += step) {
    let part = bytes.subarray(first, first + Math.min(step, WINDOW.length));
    if (file) part = file.read(WINDOW.subarray(0, part.length), part.byteOffset);
    const view = new DataView(part.buffer, part.byteOffset, part.length);
    for (let start = 0; start < part.length; start += stride) {
      for (let from = start, end = to + size; to < end; from += width) {
        bits[to++] = width === 4 ? view.getInt32(from, true) : width === 2 ? view.getInt16(from, true) : part[from];
      }
    }
  }
}

function fromFixedPoint(fixed: NumberArray): Float32Array {
  const values = new Float32Array(fixed.length);
  for (let at = 0; at < fixed.length; at++) values[at] = fixed[at] / FIXED_ONE;
  return values;
}

function fromDec3n(words: NumberArray): Float32Array {
  const values = new Float32Array(words.length * 3);
  for (let at = 0; at < words.length; at++) {
    // Shifting each field to the top and back extends its sign.
    for (let k = 0; k < 3; k++) values[at * 3 + k] = Math.max(-1, (words[at] << 22 - 10 * k >> 22) / 511);
  }
  return values;
}
