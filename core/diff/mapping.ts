import type { Texture, TextureTransform, Wrap } from "../scene/model.ts";
import type { Draw } from "./draws.ts";
import { type Surface, transformUvs } from "./surface.ts";

/** Exporters overshoot the edge of a picture by about this much, whatever its wrap mode. */
const OVERSHOOT = 1 / 256;

/** Where one map of one draw lies in the present pose. The surface itself holds only the UVs of the main map. */
export class Mapping {
  readonly texture: Texture;
  /** The coordinates that were last sampled. */
  readonly point = new Float64Array(2);
  readonly #corners = new Float64Array(6);
  readonly #indices: Uint32Array;
  readonly #firstVertex: number;
  readonly #values?: ArrayLike<number>;
  readonly #transform: TextureTransform;
  #triangle = -1;

  constructor(surface: Surface, draw: Draw, texture: Texture) {
    [this.texture, this.#indices, this.#firstVertex] = [texture, surface.corners, draw.firstVertex];
    [this.#values, this.#transform] = [surface.uvsOf(draw, texture), surface.transformOf(texture)];
  }

  sample(triangle: number, shares: Float64Array): void {
    const uvs = this.#corners, values = this.#values;
    if (values && triangle !== this.#triangle) {
      for (let at = 0; at < 6; at++) {
        uvs[at] = values[(this.#indices[triangle * 3 + (at >> 1)] - this.#firstVertex) * 2 + (at & 1)];
      }
      transformUvs(uvs, this.#transform, uvs, 0);
      this.#triangle = triangle;
    }
    for (let k = 0; k < 2; k++) this.point[k] = shares[0] * uvs[k] + shares[1] * uvs[2 + k] + shares[2] * uvs[4 + k];
  }

  /** The largest distance between two corners of the sampled triangle. */
  span(): number {
    const uvs = this.#corners;
    let most = 0;
    for (let at = 0; at < 6; at += 2) {
      most = Math.max(most, (uvs[at] - uvs[(at + 2) % 6]) ** 2 + (uvs[at + 1] - uvs[(at + 3) % 6]) ** 2);
    }
    return Math.sqrt(most);
  }
}

/** Whether two maps need more than the main UVs to compare. Each list has one item for each. */
export function needsOwnUvs(surfaces: readonly Surface[], draws: readonly Draw[], maps: readonly Texture[]): boolean {
  const a = maps[0].sampler, b = maps[1].sampler;
  return a.wrapU !== b.wrapU || a.wrapV !== b.wrapV ||
    !maps.every((texture, side) => liesLikeMain(surfaces[side], draws[side], texture));
}

/** Whether a map of a draw lies just where its main one does, in the present pose. */
function liesLikeMain(surface: Surface, { texture: main }: Draw, texture: Texture): boolean {
  const a = surface.transformOf(texture), b = surface.transformOf(main);
  return texture.uvSet === main?.uvSet && a.rotation === b.rotation &&
    [0, 1].every((k) => a.offset[k] === b.offset[k] && a.scale[k] === b.scale[k]);
}

/** How far a coordinate lies outside the picture, where two wrap modes then show different texels. */
export function wrapGap(coordinate: number, a: Wrap, b: Wrap): number {
  return a === b ? 0 : Math.min(1, Math.max(0, Math.abs(coordinate - 0.5) - 0.5 - OVERSHOOT));
}
