// Tangents turn a normal map. They are compared at rest, since clips carry them along with the normals.
import { valuesOf } from "../scene/attribute.ts";
import { deform } from "../scene/deform.ts";
import type { Pose } from "../scene/pose.ts";
import type { Draw } from "./draws.ts";

export const usesTangents = ({ material, primitive: { attributes } }: Draw): boolean =>
  Boolean(attributes.tangent && attributes.normal && material.textures.normal && !material.unlit);

/** The unit tangents of one draw in the scene's space, each with the sign of its bitangent there. */
export class Tangents {
  /** The blend that was last sampled. */
  readonly point = new Float64Array(4);
  readonly #values: Float32Array;
  readonly #corners: Uint32Array;
  readonly #firstVertex: number;

  constructor({ primitive, node, firstVertex }: Draw, rest: Pose, corners: Uint32Array) {
    const { attributes } = primitive, stored = valuesOf(attributes.tangent!);
    // A tangent goes where the step from its vertex along it does.
    const array = Float64Array.from(valuesOf(attributes.position), (value, at) => value + stored[at + (at / 3 | 0)]);
    const tips = deform({ ...primitive, attributes: { ...attributes, position: { array, size: 3 } } }, node, rest);
    const { positions, mirrored } = deform(primitive, node, rest);
    [this.#values, this.#corners, this.#firstVertex] = [new Float32Array(stored.length), corners, firstVertex];
    for (let from = 0, to = 0; to < stored.length; from += 3, to += 4) {
      for (let k = 0; k < 3; k++) this.point[k] = tips.positions[from + k] - positions[from + k];
      const length = Math.hypot(this.point[0], this.point[1], this.point[2]);
      for (let k = 0; k < 3; k++) this.#values[to + k] = this.point[k] / length;
      this.#values[to + 3] = stored[to + 3] < 0 !== mirrored ? -1 : 1;
    }
  }

  /** Fills `point`, and returns the largest distance between the tangents of two corners. */
  sample(triangle: number, shares: Float64Array): number {
    const values = this.#values;
    let most = 0;
    this.point.fill(0);
    for (let corner = 0; corner < 3; corner++) {
      const at = (this.#corners[triangle * 3 + corner] - this.#firstVertex) * 4;
      const next = (this.#corners[triangle * 3 + (corner + 1) % 3] - this.#firstVertex) * 4;
      let squared = 0;
      for (let k = 0; k < 4; k++) {
        this.point[k] += shares[corner] * values[at + k];
        squared += (values[at + k] - values[next + k]) ** 2;
      }
      most = Math.max(most, squared);
    }
    return Math.sqrt(most);
  }
}

/** The angle between two sampled tangents about a normal, which is pi where their signs differ. */
export function tangentGap(a: Float64Array, b: Float64Array, normal: Float64Array): number {
  let nn = 0, an = 0, bn = 0, aa = 0, bb = 0, ab = 0;
  for (let k = 0; k < 3; k++) {
    const n = normal[k];
    nn += n * n, an += a[k] * n, bn += b[k] * n, aa += a[k] * a[k], bb += b[k] * b[k], ab += a[k] * b[k];
  }
  aa -= an * an / nn, bb -= bn * bn / nn, ab -= an * bn / nn;
  // What blends to almost nothing, or lies along the normal, has no direction to speak of.
  if (!(aa > 0.25 && bb > 0.25 && nn > 0.25)) return 0;
  return a[3] * b[3] < -0.5 ? Math.PI : Math.acos(Math.max(-1, Math.min(1, ab / Math.sqrt(aa * bb))));
}
