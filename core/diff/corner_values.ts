import type { Surface } from "./surface.ts";
import { areaOf, faceOf } from "./triangle.ts";

/** Where each stream starts among the values of one point, after its position. */
export const NORMAL_AT = 3, UV_AT = 6, COLOR_AT = 8;
const WIDTH = 12;

/** All streams of one triangle's corners, copied together once so that the probes of it read from one small array. */
export class CornerValues {
  /** The values at the point that was last sampled. */
  readonly point = new Float64Array(WIDTH);
  readonly #corners = new Float64Array(3 * WIDTH);
  readonly #face = new Float64Array(4);
  readonly #surface: Surface;
  #triangle = -1;

  constructor(surface: Surface) {
    this.#surface = surface;
  }

  /** To be called when the surface has moved. */
  forget(): void {
    this.#triangle = -1;
  }

  /** Fills `point` with the blend of a triangle's corners. */
  sample(triangle: number, shares: Float64Array): void {
    if (triangle !== this.#triangle) this.#load(this.#triangle = triangle);
    const values = this.#corners, point = this.point, a = shares[0], b = shares[1], c = shares[2];
    for (let k = 0; k < WIDTH; k++) point[k] = a * values[k] + b * values[WIDTH + k] + c * values[2 * WIDTH + k];
  }

  /** The largest distance between two corners of the sampled triangle, in components `start` to `end`. */
  span(start: number, end: number = WIDTH): number {
    let most = 0;
    for (let from = 0; from < 3 * WIDTH; from += WIDTH) {
      let squared = 0;
      for (let k = start, to = (from + WIDTH) % (3 * WIDTH); k < end; k++) {
        squared += (this.#corners[from + k] - this.#corners[to + k]) ** 2;
      }
      if (squared > most) most = squared;
    }
    return Math.sqrt(most);
  }

  #load(triangle: number): void {
    const { corners, positions, normals, uvs, colors, draws, drawOf } = this.#surface, values = this.#corners;
    for (let corner = 0, to = 0; corner < 3; corner++) {
      const vertex = corners[triangle * 3 + corner];
      for (let k = 0; k < 3; k++) values[to++] = positions[vertex * 3 + k];
      for (let k = 0; k < 3; k++) values[to++] = normals[vertex * 3 + k];
      for (let k = 0; k < 2; k++) values[to++] = uvs[vertex * 2 + k];
      for (let k = 0; k < 4; k++) values[to++] = colors[vertex * 4 + k];
    }
    if (draws[drawOf[triangle]].implied !== "flat") return;
    faceOf(this.#surface, triangle, this.#face);
    for (let k = 0, length = 2 * areaOf(this.#face); k < 3; k++) {
      values[NORMAL_AT + k] = values[WIDTH + NORMAL_AT + k] = values[2 * WIDTH + NORMAL_AT + k] = this.#face[k] /
        length;
    }
  }
}
