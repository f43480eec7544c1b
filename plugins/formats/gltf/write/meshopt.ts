import { MeshoptEncoder } from "meshoptimizer/encoder";
import { concatBytes } from "../../../../core/io/mod.ts";
import { angleBetween, float32Of, type Track } from "../../../../core/mod.ts";
import { aligned } from "../file/tables.ts";
import type { Elements, PendingView, Placement } from "./accessors.ts";

const BEST_LEVEL = 3;
const ROTATION_BITS = 12;
/** Safely short of half a turn, where rounding to those bits could make the other way round the shorter. */
const WIDEST_ARC = Math.PI - 0.01;
const MANTISSA_BITS = 16;

export interface Compressed {
  bytes: Uint8Array;
  layout: { byteStride: number; count: number; mode: string; filter?: string };
}

export type Compress = (view: PendingView) => Compressed | undefined;

/** The lossy forms that meshopt decoders undo. */
export interface Filters {
  directions(elements: Elements): Placement["filtered"];
  keys(values: Float32Array, track: Track): { elements: Elements; filtered?: Placement["filtered"] } | undefined;
}

/** The vertex codec's version 1 is allowed only under the KHR extension. */
export async function loadMeshopt(extension: "ext" | "khr"): Promise<{ compress: Compress; filters: Filters }> {
  await MeshoptEncoder.ready;
  return { compress: (view) => compress(view, extension === "khr" ? 1 : 0), filters: { directions, keys } };
}

function compress({ usage, stride, filter, pieces, byteLength }: PendingView, version: number): Compressed | undefined {
  if (usage === "image") return undefined;
  // The codecs take whole, aligned words.
  const source = new Uint8Array(aligned(byteLength));
  source.set(concatBytes(pieces));
  if (usage === "triangles" || usage === "indices") {
    const [count, mode] = [byteLength / stride, usage.toUpperCase()];
    const bytes = MeshoptEncoder.encodeGltfBuffer(source.subarray(0, byteLength), count, stride, mode);
    return { bytes, layout: { byteStride: stride, count, mode } };
  }
  const byteStride = aligned(stride);
  const count = source.length / byteStride;
  const bytes = MeshoptEncoder.encodeVertexBufferLevel(source, count, byteStride, BEST_LEVEL, version);
  return { bytes, layout: { byteStride, count, mode: "ATTRIBUTES", filter } };
}

/** Normals and tangents that are integers already become two octahedral components of the same width. */
function directions(elements: Elements): Placement["filtered"] {
  const { array, size } = elements;
  if (array instanceof Float32Array) return undefined;
  const values = float32Of(elements);
  const count = array.length / size;
  const vectors = new Float32Array(count * 4);
  for (let k = 0; k < size; k++) for (let at = 0; at < count; at++) vectors[at * 4 + k] = values[at * size + k];
  const width = array.BYTES_PER_ELEMENT;
  return { filter: "OCTAHEDRAL", bytes: MeshoptEncoder.encodeFilterOct(vectors, count, width * 4, width * 8) };
}

function mayReverse(rotations: Float32Array): boolean {
  for (let at = 4; at < rotations.length; at += 4) {
    if (angleBetween(rotations.subarray(at - 4, at), rotations.subarray(at, at + 4)) > WIDEST_ARC) return true;
  }
  return false;
}

function keys(values: Float32Array, { property, interpolation }: Track): ReturnType<Filters["keys"]> {
  // A spline's tangents are no unit quaternions, and its values must keep their sign.
  if (property === "rotation" && interpolation !== "cubic") {
    if (mayReverse(values)) return undefined;
    const bytes = MeshoptEncoder.encodeFilterQuat(values, values.length / 4, 8, ROTATION_BITS);
    const elements = { array: new Int16Array(values.length), size: 4, normalized: true };
    return { elements, filtered: { filter: "QUATERNION", bytes } };
  }
  if (property === "weights" && values.every((weight) => weight >= 0 && weight <= 1)) {
    return { elements: { array: Uint8Array.from(values, (weight) => weight * 255 + 0.5), size: 1, normalized: true } };
  }
  if (property !== "translation" && property !== "scale") return undefined;
  const bytes = MeshoptEncoder.encodeFilterExp(values, values.length / 3, 12, MANTISSA_BITS, "SharedVector");
  return { elements: { array: values, size: 3 }, filtered: { filter: "EXPONENTIAL", bytes } };
}
