// A run of batches to a POD mesh.
import { bytesOf } from "../../../../core/io/bytes.ts";
import { arrayLike, type NumberArray, vertexCount } from "../../../../core/mod.ts";
import type { PodData, PodMesh } from "../file/document.ts";
import { DataType, dataTypeOf, STORAGE } from "../file/enums.ts";
import { SOURCE_MESH } from "../native.ts";
import type { PodWriteOptions } from "../options.ts";
import type { Space } from "../shared/space.ts";
import type { Batch } from "./batches.ts";
import { encodeStreams, type Stream, unpackMatrixOf } from "./streams.ts";
import { toStrips } from "./strips.ts";

/** `boneOf` gives the number of the node that stands for a place in the skin. */
export function writeMesh(
  batches: Batch[],
  boneOf: (joint: number) => number,
  space: Space,
  options: PodWriteOptions,
): PodMesh {
  const [{ primitive }] = batches;
  const count = batches.reduce((sum, batch) => sum + vertexCount(batch.primitive), 0);
  const interleaved = options.interleaved && count > 0;
  // Exporters write every block, used or not.
  const absent: PodData = {
    type: DataType.float,
    components: 0,
    stride: 0,
    data: interleaved ? offsetData(0) : undefined,
  };
  const mesh: PodMesh = {
    vertexCount: count,
    ...trianglesOf(batches, count, options.strips),
    ...(primitive.skin ? palettesOf(batches, boneOf) : { batchSize: 0, batchCount: 0 }),
    unpack: unpackMatrixOf(primitive.attributes.position, space),
    normal: absent,
    tangent: absent,
    binormal: absent,
    uvs: [],
    color: absent,
    boneSlots: absent,
    boneWeights: absent,
    primitiveKind: SOURCE_MESH.get(primitive)?.primitiveKind,
  };

  const encoded = batches.map((batch) => encodeStreams(batch, space, options.fixedPoint));
  const streams = encoded[0].map((stream, at) => ({
    ...stream,
    array: joinArrays(encoded.map((all) => all[at].array)),
  }));
  // Every stream starts on a multiple of four bytes, as GPUs want.
  const offsets = [0];
  for (const stream of streams) offsets.push(offsets.at(-1)! + Math.ceil(widthOf(stream) / 4) * 4);
  const stride = offsets.at(-1)!;
  if (interleaved) mesh.interleaved = new Uint8Array(count * stride);
  streams.forEach((stream, at) => {
    const { field, type, size, array } = stream;
    if (mesh.interleaved) scatter(stream, mesh.interleaved, offsets[at], stride);
    const block: PodData = {
      type,
      components: STORAGE.get(type)!.byteOrder ? 1 : size,
      stride: interleaved ? stride : widthOf(stream),
      data: interleaved ? offsetData(offsets[at]) : nonEmpty(array),
    };
    if (field === "uvs") mesh.uvs.push(block);
    else mesh[field] = block;
  });
  return mesh;
}

const widthOf = ({ array, size }: Stream): number => size * array.BYTES_PER_ELEMENT;
const offsetData = (offset: number): Uint8Array => bytesOf(Uint32Array.of(offset));
const nonEmpty = (array: NumberArray): Uint8Array | undefined => array.length ? bytesOf(array) : undefined;

function joinArrays(arrays: NumberArray[]): NumberArray {
  if (arrays.length === 1) return arrays[0];
  const joined = arrayLike(arrays[0], arrays.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const array of arrays) joined.set(array, (at += array.length) - array.length);
  return joined;
}

/** Copies bits through integer views of the stream's own width, which keeps the loop to three kinds of array. */
function scatter({ array, size }: Stream, interleaved: Uint8Array, offset: number, stride: number): void {
  const width = array.BYTES_PER_ELEMENT;
  const Bits = width === 4 ? Int32Array : width === 2 ? Int16Array : Int8Array;
  const source = new Bits(array.buffer as ArrayBuffer, array.byteOffset, array.length);
  const target = new Bits(interleaved.buffer as ArrayBuffer);
  for (let from = 0, start = offset / width; from < source.length; start += stride / width) {
    for (let to = start, end = start + size; to < end; to++) target[to] = source[from++];
  }
}

function trianglesOf(batches: Batch[], count: number, asStrips: boolean): Partial<PodMesh> {
  const runs = batches.map(({ primitive }) =>
    asStrips ? toStrips(primitive.indices, vertexCount(primitive)) : { corners: primitive.indices, lengths: [] }
  );
  const length = runs.reduce((sum, { corners }) => sum + corners.length, 0);
  const indices = count > 0xffff ? new Uint32Array(length) : new Uint16Array(length);
  let [to, firstVertex] = [0, 0];
  runs.forEach(({ corners }, batch) => {
    indices.set(corners, to);
    for (let at = to; firstVertex > 0 && at < to + corners.length; at++) indices[at] += firstVertex;
    to += corners.length;
    firstVertex += vertexCount(batches[batch].primitive);
  });
  const stripLengths = runs.flatMap(({ lengths }) => lengths);
  return {
    triangleCount: batches.reduce((sum, { primitive }) => sum + primitive.indices.length / 3, 0),
    stripLengths: stripLengths.length ? stripLengths : undefined,
    stripCount: stripLengths.length,
    indices: { type: dataTypeOf(indices), components: 1, stride: indices.BYTES_PER_ELEMENT, data: nonEmpty(indices) },
  };
}

function palettesOf(batches: Batch[], boneOf: (joint: number) => number): Partial<PodMesh> {
  const batchSize = batches.reduce((most, { joints }) => Math.max(most, joints.length), 1);
  let triangles = 0;
  return {
    batchSize,
    batchCount: batches.length,
    batchBones: batches.flatMap(({ joints }) =>
      Array.from({ length: batchSize }, (_, slot) => slot < joints.length ? boneOf(joints[slot]) : 0)
    ),
    batchBoneCounts: batches.map(({ joints }) => joints.length),
    batchStarts: batches.map(({ primitive: { indices } }) => (triangles += indices.length / 3) - indices.length / 3),
  };
}
