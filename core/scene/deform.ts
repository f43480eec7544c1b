import { determinant, IDENTITY, multiply } from "../math/matrix.ts";
import type { Mat4 } from "../math/types.ts";
import { valuesOf } from "./attribute.ts";
import type { AttributeName, Node, Primitive } from "./model.ts";
import type { Pose } from "./pose.ts";

/** A primitive's vertices as they are drawn, in the scene's space. */
export interface Deformed {
  /** Three numbers for each vertex. */
  positions: Float64Array;
  /** Unit vectors, when the primitive has normals and they were asked for. */
  normals?: Float64Array;
  /** Whether the node mirrors, so that the clockwise side of each triangle is its front. */
  mirrored: boolean;
}

/** A new array of one stream's values, with the morph targets added at `weights`. The stream must exist. */
export function morphedValues(
  primitive: Primitive,
  name: AttributeName,
  weights: readonly number[] = [],
): Float64Array {
  const attribute = primitive.attributes[name]!;
  const values = new Float64Array(valuesOf(attribute));
  primitive.targets.forEach(({ [name]: target }, index) => {
    const weight = weights[index];
    if (!target || !weight) return;
    const deltas = valuesOf(target);
    for (let from = 0, to = 0; to < values.length; to += attribute.size) {
      for (let k = 0; k < target.size; k++) values[to + k] += weight * deltas[from++];
    }
  });
  return values;
}

/** Morphs, skins and places one primitive of `node`'s mesh. */
export function deform(primitive: Primitive, node: Node, pose: Pose, options: { normals?: boolean } = {}): Deformed {
  const morphWeights = pose.weights.get(node) ?? node.weights;
  const positions = morphedValues(primitive, "position", morphWeights);
  const normals = options.normals && primitive.attributes.normal
    ? morphedValues(primitive, "normal", morphWeights)
    : undefined;
  const world = pose.world.get(node) ?? IDENTITY;
  const m = Float64Array.from(world);
  const blend = primitive.skin && skinBlender(primitive, pose, world);
  for (let vertex = 0, at = 0; at < positions.length; vertex++, at += 3) {
    blend?.(vertex, m);
    const x = positions[at], y = positions[at + 1], z = positions[at + 2];
    for (let k = 0; k < 3; k++) positions[at + k] = m[k] * x + m[4 + k] * y + m[8 + k] * z + m[12 + k];
    if (normals) turnNormal(m, normals, at);
  }
  return { positions, normals, mirrored: determinant(world) < 0 };
}

/** Returns a function that writes one vertex's skinning matrix into `out`. */
function skinBlender(primitive: Primitive, pose: Pose, unweighted: Mat4): (vertex: number, out: Float64Array) => void {
  const { joints, inverseBinds } = primitive.skin!;
  const palette = new Float64Array(joints.length * 16);
  joints.forEach((joint, at) => palette.set(multiply(pose.world.get(joint) ?? IDENTITY, inverseBinds[at]), at * 16));
  const { array: slots, size } = primitive.attributes.joints!;
  const weights = valuesOf(primitive.attributes.weights!);
  return (vertex, out) => {
    let total = 0;
    for (let k = 0; k < 15; k++) out[k] = 0;
    for (let at = vertex * size, end = at + size; at < end; at++) {
      const weight = weights[at];
      if (!(weight > 0)) continue;
      total += weight;
      for (let k = 0, base = slots[at] * 16; k < 15; k++) out[k] += weight * palette[base + k];
    }
    for (let k = 0; k < 15; k++) out[k] = total > 0 ? out[k] / total : unweighted[k];
  };
}

/** Multiplies by the cofactors of `m`, written out because a skin has another matrix at every vertex. */
function turnNormal(m: Float64Array, normals: Float64Array, at: number): void {
  const x = normals[at], y = normals[at + 1], z = normals[at + 2];
  let volume = 0;
  let squared = 0;
  for (let k = 0; k < 3; k++) {
    const i = (k + 1) % 3, j = (k + 2) % 3;
    const first = m[4 + i] * m[8 + j] - m[4 + j] * m[8 + i];
    const value = first * x + (m[8 + i] * m[j] - m[8 + j] * m[i]) * y + (m[i] * m[4 + j] - m[j] * m[4 + i]) * z;
    volume += m[k] * first;
    squared += value * value;
    normals[at + k] = value;
  }
  const factor = squared > 0 ? (volume < 0 ? -1 : 1) / Math.sqrt(squared) : 0;
  for (let k = 0; k < 3; k++) normals[at + k] *= factor;
}
