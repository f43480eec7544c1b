import { remembered } from "../remembered.ts";
import { valuesOf } from "../scene/attribute.ts";
import type { Attribute, Texture, Wrap } from "../scene/model.ts";
import { type Surface, transformUvs } from "./surface.ts";

/** Exporters overshoot the edge of a picture by about this much, whatever its wrap mode. */
const OVERSHOOT = 1 / 256;

/** Finds where any map lies at a point of a surface, which itself holds only the UVs of the main one. */
export class Mapping {
  /** The coordinates that were last sampled. */
  readonly point = new Float64Array(2);
  readonly #corners = new Float64Array(6);
  readonly #decoded = new Map<Attribute, ArrayLike<number>>();
  readonly #surface: Surface;

  constructor(surface: Surface) {
    this.#surface = surface;
  }

  sample(texture: Texture, triangle: number, shares: Float64Array): void {
    const { draws, drawOf, corners } = this.#surface, uvs = this.#corners;
    const { primitive, firstVertex } = draws[drawOf[triangle]];
    const attribute = primitive.attributes[`uv${texture.uvSet}`];
    const values = attribute && remembered(this.#decoded, attribute, () => valuesOf(attribute));
    for (let at = 0; at < 6; at++) {
      uvs[at] = values?.[(corners[triangle * 3 + (at >> 1)] - firstVertex) * 2 + at % 2] ?? 0;
    }
    if (values) transformUvs(uvs, this.#surface.transformOf(texture), uvs, 0);
    for (let k = 0; k < 2; k++) this.point[k] = shares[0] * uvs[k] + shares[1] * uvs[2 + k] + shares[2] * uvs[4 + k];
  }

  /** The largest distance between two corners of the sampled triangle. */
  span(): number {
    const [a, b, c, d, e, f] = this.#corners;
    return Math.max(Math.hypot(a - c, b - d), Math.hypot(c - e, d - f), Math.hypot(e - a, f - b));
  }
}

/** How far a coordinate lies outside the picture, where two wrap modes then show different texels. */
export function wrapGap(coordinate: number, a: Wrap, b: Wrap): number {
  return a === b ? 0 : Math.min(1, Math.max(0, Math.abs(coordinate - 0.5) - 0.5 - OVERSHOOT));
}
