// A primitive as one or more POD meshes, each a run of bone batches.
import { partitionPrimitive } from "../../../../core/geometry/partition.ts";
import { compactVertices, type IndexArray, type Primitive, vertexCount } from "../../../../core/mod.ts";
import { SOURCE_MESH } from "../native.ts";
import type { PodWriteOptions } from "../options.ts";

/** What the SDK's skinning shader holds. */
export const USUAL_BATCH_SIZE = 8;
/** Later SDKs merge a mesh's batches into one palette, which they index by bytes. */
const MOST_SLOTS = 256;

export interface Batch {
  primitive: Primitive;
  /** The places in the primitive's skin of the batch's bones. Empty without a skin. */
  joints: number[];
}

export function batchesOf(primitive: Primitive, meshName: string, options: PodWriteOptions): Batch[][] {
  if (!primitive.skin) return [[{ primitive, joints: [] }]];
  const source = SOURCE_MESH.get(primitive)?.batches;
  const maxJoints = options.bonesPerBatch ??
    Math.max(Math.min(source?.size ?? USUAL_BATCH_SIZE, MOST_SLOTS), mostJointsOnOneTriangle(primitive));
  const batches = runsOf(primitive).flatMap((run) => {
    const parts = partitionPrimitive(run, { maxJoints }, meshName);
    return parts.map(({ elements, joints }): Batch => ({
      primitive: parts.length > 1 ? compactVertices(run, cornersOf(run.indices, elements)) : run,
      joints,
    }));
  });

  const mostVertices = options.index32 ? Infinity : 0xffff;
  const meshes: Batch[][] = [];
  let [vertices, size] = [0, 0];
  for (const batch of batches) {
    vertices += vertexCount(batch.primitive);
    size = Math.max(size, batch.joints.length);
    const last = meshes.at(-1);
    if (last && vertices <= mostVertices && (last.length + 1) * size <= MOST_SLOTS) last.push(batch);
    else {
      meshes.push([batch]);
      [vertices, size] = [vertexCount(batch.primitive), batch.joints.length];
    }
  }
  return meshes;
}

/** A source file's batches are kept, since cutting elsewhere would copy further vertices on every trip. */
function runsOf(primitive: Primitive): Primitive[] {
  const { indices, starts = [] } = SOURCE_MESH.get(primitive)?.batches ?? {};
  if (indices !== primitive.indices || starts.length < 2) return [primitive];
  return Array.from(starts, (start, at) => indices.subarray(start * 3, (starts[at + 1] ?? indices.length) * 3))
    .filter((corners) => corners.length > 0)
    .map((corners) => compactVertices(primitive, corners));
}

function cornersOf(indices: IndexArray, triangles: Uint32Array): Uint32Array {
  const corners = new Uint32Array(triangles.length * 3);
  for (let at = 0; at < corners.length; at++) corners[at] = indices[triangles[at / 3 | 0] * 3 + at % 3];
  return corners;
}

function mostJointsOnOneTriangle({ indices, attributes, skin }: Primitive): number {
  const [{ array: joints, size }, weights] = [attributes.joints!, attributes.weights!.array];
  const lastSeenIn = new Int32Array(skin!.joints.length).fill(-1);
  let most = 0;
  for (let first = 0; first < indices.length; first += 3) {
    let count = 0;
    for (let corner = first; corner < first + 3; corner++) {
      for (let at = indices[corner] * size, end = at + size; at < end; at++) {
        if (!(weights[at] > 0) || lastSeenIn[joints[at]] === first) continue;
        lastSeenIn[joints[at]] = first;
        count++;
      }
    }
    most = Math.max(most, count);
  }
  return most;
}
