import { MeshoptEncoder } from "meshoptimizer/encoder";
import { concatBytes } from "../../../../core/io/bytes.ts";
import { float32Of, type Keys, type Limits, type Primitive, primitivesOf, type Scene } from "../../../../core/mod.ts";
import { trackTolerances } from "../../../edits/tolerance/mod.ts";
import { tracksOf, widestArc } from "../../../edits/tracks.ts";
import { aligned } from "../file/tables.ts";
import type { Elements, PendingView, Placement } from "./accessors.ts";
import { refineOctahedral } from "./octahedral.ts";
import { unevenScalesOf } from "./uneven_scale.ts";

const BEST_LEVEL = 3;
const WARM_UP_BYTES = 3 << 17;
/** The least bits, which a track exceeds where its tolerance asks for that. */
const ROTATION_BITS = 12;
/** In radians, over 2 ** (bits - 1). */
const QUATERNION_STRAY = 2.5;
/** Safely short of half a turn, where rounding to those bits could make the other way round the shorter. */
const WIDEST_ARC = Math.PI - 0.01;
/** Under a more uneven scale, the error of octahedral normals would show. */
const MOST_UNEVENNESS = 1.5;
const MANTISSA_BITS = 16;
const MOST_MANTISSA_BITS = 23;

export interface Compressed {
  bytes: Uint8Array;
  layout: { byteStride: number; count: number; mode: string; filter?: string };
}

export type Compress = (view: PendingView) => Compressed | undefined;

/** The lossy forms that meshopt decoders undo. */
export interface Filters {
  directions(elements: Elements): Placement["filtered"];
  /** `measured` are the values of the scene's track that these came from. */
  keys(values: Float32Array, track: AnyKeys, measured: Keys["values"]): Rounded | undefined;
}

type AnyKeys = Keys & { property: string };

interface Rounded {
  elements: Elements;
  filtered?: Placement["filtered"];
}

/** The vertex codec's version 1 is allowed only under the KHR extension. */
export async function loadMeshopt(
  extension: "ext" | "khr",
  scene: Scene,
): Promise<{ compress: Compress; filtersFor: typeof filtersFor }> {
  await MeshoptEncoder.ready;
  const version = extension === "khr" ? 1 : 0;
  if (primitivesOf(scene).some(({ indices }) => indices.length > WARM_UP_BYTES)) warmUp(version);
  return { compress: (view) => compress(view, version), filtersFor };
}

/** Engines optimize WebAssembly only between calls. After a short one, a long one runs twice as fast. */
function warmUp(version: number): void {
  const pieces = [new Uint8Array(WARM_UP_BYTES).fill(1, WARM_UP_BYTES / 2)];
  for (const usage of ["vertices", "triangles"] as const) {
    compress({ usage, stride: 4, pieces, byteLength: WARM_UP_BYTES }, version);
  }
}

/** Measures the scene, which must not have been rearranged yet. `frozen` primitives are left alone. */
function filtersFor(scene: Scene, frozen: ReadonlySet<Primitive>, limits: Limits): Filters {
  const toleranceOf = trackTolerances(scene, limits);
  const tolerances = new Map<Keys["values"], number>();
  for (const track of tracksOf(scene)) {
    tolerances.set(track.values, Math.min(toleranceOf(track), tolerances.get(track.values) ?? Infinity));
  }
  // By array, since primitives that share one get one accessor.
  const exact = new Set<unknown>();
  for (const [primitive, unevenness] of unevenScalesOf(scene)) {
    const { normal, tangent } = primitive.attributes;
    if (frozen.has(primitive) || unevenness > MOST_UNEVENNESS) exact.add(normal?.array).add(tangent?.array);
  }
  return {
    directions: (elements) => exact.has(elements.array) ? undefined : directions(elements),
    keys: (values, track, measured) => keys(values, track, tolerances.get(measured) ?? 0),
  };
}

function compress({ usage, stride, filter, pieces, byteLength }: PendingView, version: number): Compressed | undefined {
  if (usage === "opaque") return undefined;
  // The codec for vertices takes whole words.
  const spare = usage === "triangles" || usage === "indices" ? 0 : aligned(byteLength, aligned(stride)) - byteLength;
  const source = concatBytes(spare ? [...pieces, new Uint8Array(spare)] : pieces);
  if (usage === "triangles" || usage === "indices") {
    const [count, mode] = [byteLength / stride, usage.toUpperCase()];
    const bytes = MeshoptEncoder.encodeGltfBuffer(source, count, stride, mode);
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
  const bytes = MeshoptEncoder.encodeFilterOct(vectors, count, width * 4, width * 8);
  const isFine = width > 1 || refineOctahedral(new Int8Array(bytes.buffer, bytes.byteOffset, bytes.length), vectors);
  return isFine ? { filter: "OCTAHEDRAL", bytes } : undefined;
}

function keys(values: Float32Array, track: AnyKeys, tolerance: number): Rounded | undefined {
  const { property, interpolation, times } = track;
  // A spline's tangents stray over the whole span between keys.
  const span = interpolation === "cubic" ? times[times.length - 1] - times[0] : 0;
  const error = tolerance / (1 + span / 4);
  // A spline's tangents are no unit quaternions, and its values must keep their sign.
  if (property === "rotation" && interpolation !== "cubic") {
    const bits = Math.max(ROTATION_BITS, Math.ceil(Math.log2(QUATERNION_STRAY / error) + 1));
    if (bits > 16 || widestArc(values) > WIDEST_ARC) return undefined;
    const bytes = MeshoptEncoder.encodeFilterQuat(values, values.length / 4, 8, bits);
    const elements = { array: new Int16Array(values.length), size: 4, normalized: true };
    return { elements, filtered: { filter: "QUATERNION", bytes } };
  }
  if (property === "weights" && values.every((weight) => weight >= 0 && weight <= 1)) {
    const [type, whole] = error >= 0.5 / 255 ? [Uint8Array, 255] : [Uint16Array, 65535];
    if (error < 0.5 / whole) return undefined;
    return {
      elements: { array: new type(values.map((weight) => Math.round(weight * whole))), size: 1, normalized: true },
    };
  }
  if (property !== "translation" && property !== "scale") return undefined;
  // Each component strays by up to its vector's largest over 2 ** (bits - 1), and all three may do so at once.
  const peak = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const bits = peak ? Math.max(MANTISSA_BITS, Math.ceil(Math.log2(Math.sqrt(3) * peak / error) + 1)) : MANTISSA_BITS;
  if (bits > MOST_MANTISSA_BITS) return undefined;
  const bytes = MeshoptEncoder.encodeFilterExp(values, values.length / 3, 12, bits, "SharedVector");
  return { elements: { array: values, size: 3 }, filtered: { filter: "EXPONENTIAL", bytes } };
}
