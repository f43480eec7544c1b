// Influences and indices: the streams that count things.
import { tidyInfluences } from "../../../core/geometry/influences.ts";
import {
  type Attribute,
  fullScale,
  type IndexArray,
  type Mesh,
  primitivesOf,
  remembered,
  vertexCount,
} from "../../../core/mod.ts";
import { asFloats, type Encoded } from "./encode.ts";
import type { Findings, Settings } from "./findings.ts";

/** Stores weights anew, drops the slots that no vertex uses, and narrows joint numbers. */
export function downcastInfluences(meshes: Mesh[], { storage, weightBits }: Settings, findings: Findings): void {
  const floats = new Map<Attribute, Encoded>(), bytes = new Map<Attribute, Attribute>();
  for (const mesh of meshes) {
    for (const primitive of primitivesOf(mesh)) {
      const { skin, attributes: { weights } } = primitive;
      if (!skin || !weights) continue;
      const width = weights.array.BYTES_PER_ELEMENT * 8;
      if (storage !== "integer" && width > (storage === "float16" ? 16 : 32)) {
        const { attribute, error } = remembered(floats, weights, () => asFloats(weights, storage));
        if (findings.accepts("weight", mesh, error)) {
          primitive.attributes = { ...primitive.attributes, weights: attribute };
        }
      }
      if (storage !== "integer") continue;
      const bits = weightBits === 8 || (fullScale(weights.array) && width === 8) ? 8 : 16;
      const { primitive: stored, roundingError } = tidyInfluences(primitive, { bits });
      if (!findings.accepts("weight", mesh, roundingError)) continue;
      const maxInfluences = slotsInUse(stored.attributes.weights!);
      const { attributes } = tidyInfluences(stored, { maxInfluences }).primitive;
      const joints = attributes.joints!;
      const narrowed = (): Attribute => ({ ...joints, array: new Uint8Array(joints.array) });
      const narrows = skin.joints.length <= 0x100 && !(joints.array instanceof Uint8Array);
      primitive.attributes = { ...attributes, joints: narrows ? remembered(bytes, joints, narrowed) : joints };
    }
  }
}

/** For weights that are sorted largest first. */
function slotsInUse({ array, size }: Attribute): number {
  let used = 1;
  for (let at = 0; at < array.length && used < size; at += size) while (used < size && array[at + used] > 0) used++;
  return used;
}

/** Stores indices in 16 bits where they fit. GPUs are slow on 8, or refuse them. */
export function narrowIndices(meshes: Mesh[]): void {
  const known = new Map<IndexArray, IndexArray>();
  for (const primitive of meshes.flatMap((mesh) => primitivesOf(mesh))) {
    const { indices, polygons } = primitive;
    if (!(indices instanceof Uint32Array) || vertexCount(primitive) > 0xffff) continue;
    primitive.indices = remembered(known, indices, () => new Uint16Array(indices));
    if (polygons?.triangles === indices) primitive.polygons = { ...polygons, triangles: primitive.indices };
  }
}
