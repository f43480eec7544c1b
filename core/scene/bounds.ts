import { IDENTITY } from "../math/matrix.ts";
import type { Mat4, Vec3 } from "../math/types.ts";
import { remembered } from "../remembered.ts";
import { valuesOf, vertexCount } from "./attribute.ts";
import { deform } from "./deform.ts";
import type { IndexArray, Node, Primitive, Scene } from "./model.ts";
import { type Pose, poseOf } from "./pose.ts";
import { compactVertices } from "./remap.ts";
import { descendantsOf } from "./walk.ts";

/** A box along the axes. */
export interface Bounds {
  /** The lowest corner. */
  min: Vec3;
  /** The highest corner. */
  max: Vec3;
}

/** The box around what the scene draws, hidden meshes included. Undefined when it draws nothing. */
export function boundsOf(scene: Scene, pose: Pose = poseOf(scene)): Bounds | undefined {
  const box = emptyBox();
  const add = (node: Node, primitive: Primitive): void => {
    // It may draw a little from a large pool of vertices.
    const drawn = primitive.indices.length < vertexCount(primitive) ? compactVertices(primitive) : primitive;
    widen(box, deform(drawn, node, pose).positions, drawn.indices);
  };
  const ownBoxes = new Map<Primitive, Bounds>();
  const repeats: { node: Node; primitive: Primitive; reach: Bounds }[] = [];
  for (const [mesh, nodes] of Map.groupBy(descendantsOf(scene.roots), ({ mesh }) => mesh)) {
    for (const primitive of mesh?.primitives ?? []) {
      const { attributes, indices, skin, targets } = primitive;
      for (const node of nodes) {
        if (nodes.length === 1 || indices.length === 0 || skin || targets.length) add(node, primitive);
        else {
          const own = remembered(ownBoxes, primitive, () => widen(emptyBox(), valuesOf(attributes.position), indices));
          repeats.push({ node, primitive, reach: boxAfter(own, pose.world.get(node) ?? IDENTITY) });
        }
      }
    }
  }
  const done = new Set<object>();
  // Of a forest's instances, only the few that may reach beyond all others are gone through.
  for (const [side, sign] of [["min", -1], ["max", 1]] as const) {
    for (let k = 0; k < 3; k++) {
      for (const repeat of repeats.sort((a, b) => sign * (b.reach[side][k] - a.reach[side][k]))) {
        if (!(sign * repeat.reach[side][k] > sign * box[side][k])) break;
        if (!done.has(repeat)) add(repeat.node, repeat.primitive);
        done.add(repeat);
      }
    }
  }
  return box.min[0] <= box.max[0] ? box : undefined;
}

interface GrowingBox {
  min: [number, number, number];
  max: [number, number, number];
}

const emptyBox = (): GrowingBox => ({ min: [Infinity, Infinity, Infinity], max: [-Infinity, -Infinity, -Infinity] });

function widen(box: GrowingBox, positions: ArrayLike<number>, indices: IndexArray): Bounds {
  const { min, max } = box;
  for (let at = 0; at < indices.length; at++) {
    for (let k = 0; k < 3; k++) {
      const value = positions[indices[at] * 3 + k];
      if (value < min[k]) min[k] = value;
      if (value > max[k]) max[k] = value;
    }
  }
  return box;
}

/** The box around a box that went through a matrix. */
export function boxAfter(box: Bounds, m: Mat4): Bounds {
  const { min, max } = box;
  if (!(min[0] <= max[0])) return box;
  const low = [0, 0, 0], high = [0, 0, 0];
  for (let row = 0; row < 3; row++) {
    for (let axis = 0; axis < 3; axis++) {
      const a = m[4 * axis + row] * min[axis], b = m[4 * axis + row] * max[axis];
      low[row] += Math.min(a, b);
      high[row] += Math.max(a, b);
    }
  }
  return {
    min: [low[0] + m[12], low[1] + m[13], low[2] + m[14]],
    max: [high[0] + m[12], high[1] + m[13], high[2] + m[14]],
  };
}
