import type { Vec3 } from "../math/types.ts";
import { vertexCount } from "./attribute.ts";
import { deform } from "./deform.ts";
import type { Scene } from "./model.ts";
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
  const min: [number, number, number] = [Infinity, Infinity, Infinity];
  const max: [number, number, number] = [-Infinity, -Infinity, -Infinity];
  for (const node of descendantsOf(scene.roots)) {
    for (const primitive of node.mesh?.primitives ?? []) {
      // It may draw a little from a large pool of vertices.
      const drawn = primitive.indices.length < vertexCount(primitive) ? compactVertices(primitive) : primitive;
      const { positions } = deform(drawn, node, pose);
      const { indices } = drawn;
      for (let at = 0; at < indices.length; at++) {
        for (let k = 0; k < 3; k++) {
          const value = positions[indices[at] * 3 + k];
          if (value < min[k]) min[k] = value;
          if (value > max[k]) max[k] = value;
        }
      }
    }
  }
  return min[0] <= max[0] ? { min, max } : undefined;
}
