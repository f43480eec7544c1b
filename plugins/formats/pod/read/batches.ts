// Bone batches to one palette.
import {
  allocateIndices,
  type Primitive,
  remapVertices,
  remembered,
  type Reporter,
  vertexCount,
} from "../../../../core/mod.ts";
import { resized } from "../shared/components.ts";
import type { PodMesh } from "../file/document.ts";
import { malformed } from "../file/parse.ts";
import { readStream } from "./streams.ts";

/** A primitive that has joints and weights but no skin yet. Its joints count in `bones`, which are node numbers. */
export interface Weighted {
  primitive: Primitive;
  bones: number[];
}

/** Undefined when the mesh has no skin. */
export function mergeBatches(
  mesh: PodMesh,
  primitive: Primitive,
  nodeCount: number,
  reporter: Reporter,
): Weighted | undefined {
  const [storedSlots, storedWeights] = [readStream(mesh, mesh.boneSlots), readStream(mesh, mesh.boneWeights)];
  if (!storedSlots || !storedWeights) return undefined;
  const { bones, batches } = readBatches(mesh, nodeCount);
  if (bones.length === 0) {
    reporter.warn("lost-skin", `the mesh at byte ${mesh.offset} has bone weights but no batches; no bone will move it`);
    return undefined;
  }
  const size = Math.min(storedSlots.size, storedWeights.size);
  const [slots, weights] = [resized(storedSlots, size).array, resized(storedWeights, size)];
  const count = vertexCount(primitive);
  let joints = allocateIndices(count * size, bones.length);

  const jointAt = (at: number, palette: number[]): number => {
    if (!(weights.array[at] > 0)) return 0;
    if (palette[slots[at]] !== undefined) return palette[slots[at]];
    throw malformed("the mesh", mesh, `uses bone ${slots[at]} of a batch that has ${palette.length}`);
  };
  // A vertex that means other bones in a later batch than in its first is copied.
  const copies: number[] = [];
  const copiedJoints: number[] = [];
  const lastBatch = new Int32Array(count).fill(-1);
  const vertexInBatch = new Uint32Array(count);
  const indices = new Uint32Array(primitive.indices.length);
  batches.forEach(({ start, end, palette }, batch) => {
    for (let corner = start * 3; corner < end * 3; corner++) {
      const vertex = primitive.indices[corner];
      if (lastBatch[vertex] !== batch) {
        let differs = false;
        for (let at = vertex * size; at < (vertex + 1) * size; at++) {
          if (lastBatch[vertex] < 0) joints[at] = jointAt(at, palette);
          else differs ||= joints[at] !== jointAt(at, palette);
        }
        lastBatch[vertex] = batch;
        vertexInBatch[vertex] = differs ? count + copies.push(vertex) - 1 : vertex;
        for (let k = 0; differs && k < size; k++) copiedJoints.push(jointAt(vertex * size + k, palette));
      }
      indices[corner] = vertexInBatch[vertex];
    }
  });

  let weighted: Primitive = { ...primitive, attributes: { ...primitive.attributes, weights } };
  if (copies.length) {
    const sources = new Uint32Array(count + copies.length).map((_, at) => at < count ? at : copies[at - count]);
    weighted = remapVertices(weighted, sources, indices);
    const longer = allocateIndices(sources.length * size, bones.length);
    longer.set(joints);
    longer.set(copiedJoints, joints.length);
    joints = longer;
  }
  weighted.attributes.joints = { array: joints, size };
  return { primitive: weighted, bones };
}

interface Batch {
  /** Its first triangle, and the one after its last. */
  start: number;
  end: number;
  /** For each slot, a place in the merged list of bones. */
  palette: number[];
}

function readBatches(mesh: PodMesh, nodeCount: number): { bones: number[]; batches: Batch[] } {
  const { batchCount = 0, batchSize = 0, triangleCount = 0 } = mesh;
  const { batchBones = [], batchBoneCounts = [], batchStarts = [] } = mesh;
  if (Math.min(batchBoneCounts.length, batchStarts.length) < batchCount) {
    throw malformed("the mesh", mesh, `declares ${batchCount} bone batches but describes fewer`);
  }
  const places = new Map<number, number>();
  const batches = Array.from({ length: batchCount }, (_, batch): Batch => {
    const [start, end] = [batchStarts[batch], batch + 1 < batchCount ? batchStarts[batch + 1] : triangleCount];
    if (start > end || end > triangleCount || (batch === 0 && start > 0)) {
      throw malformed("the mesh", mesh, `has bone batches that do not cover its ${triangleCount} triangles in order`);
    }
    const length = batchBoneCounts[batch];
    if (length > batchSize || batch * batchSize + length > batchBones.length) {
      throw malformed("the mesh", mesh, `declares ${length} bones in batch ${batch} but lists fewer`);
    }
    const palette = Array.from({ length }, (_, slot) => {
      const bone = batchBones[batch * batchSize + slot];
      if (bone >= nodeCount) throw malformed("the mesh", mesh, `has node ${bone} as a bone, of ${nodeCount} nodes`);
      return remembered(places, bone, () => places.size);
    });
    return { start, end, palette };
  });
  return { bones: [...places.keys()], batches };
}
