// UVs and colours stay as they are through a clip, so how twins differ in them is measured once.
import { linearToSrgb } from "../math/color.ts";
import { CHECKS, COLOR, DARK, MAPPING, SHADE, UV } from "./checks.ts";
import type { Contrast } from "./looks.ts";
import { needsOwnUvs, wrapGap } from "./mapping.ts";
import type { Surface } from "./surface.ts";
import type { Tally } from "./tally.ts";
import type { Twins } from "./twins.ts";

/** Blending a triangle's corners rounds by less than this. */
const SLACK = 1e-12;

/**
 * For each pair of triangles, the share of them that the surface must slide across to bring their UVs and colours
 * within the worst amounts so far. It is infinite where a slide will not do.
 */
export function slidesOf(surfaces: readonly Surface[], twins: Twins, { maps }: Contrast, tally: Tally): Float64Array {
  const { draws, corners } = twins, slides = new Float64Array(corners.length / 6), { worst, tolerance } = tally;
  /** The values of one triangle, in the order of `corners`. */
  const values = new Float64Array(24);
  const load = (streams: ArrayLike<number>[], size: number, triangle: number): void => {
    for (let at = 0; at < 6; at++) {
      const stream = streams[at & 1], start = corners[triangle * 6 + at] * size;
      for (let k = 0; k < size; k++) values[at * size + k] = stream[start + k];
    }
  };
  const squaredGap = (size: number, from: number, to: number): number => {
    let sum = 0;
    for (let k = 0; k < size; k++) sum += (values[from * size + k] - values[to * size + k]) ** 2;
    return sum;
  };
  const demand = (triangle: number, check: number, size: number, gap: number): void => {
    const excess = gap - worst[check] - SLACK;
    if (!(excess > 0)) return;
    const spanOf = (side: number): number =>
      Math.max(
        squaredGap(size, side, side + 2),
        squaredGap(size, side + 2, side + 4),
        squaredGap(size, side + 4, side),
      );
    const share = excess / Math.sqrt(Math.min(spanOf(0), spanOf(1)));
    const isMinor = share <= 1 && gap <= tolerance * CHECKS[check].allowance;
    slides[triangle] = Math.max(slides[triangle], isMinor ? share : Infinity);
  };
  const uvGap = (): number => Math.sqrt(Math.max(squaredGap(2, 0, 1), squaredGap(2, 2, 3), squaredGap(2, 4, 5)));
  const streamOf = (name: "uvs" | "colors", size: number): Float32Array[] =>
    draws.map(({ firstVertex }, side) => surfaces[side][name].subarray(firstVertex * size));

  const uvs = streamOf("uvs", 2), colors = streamOf("colors", 4);
  for (let triangle = 0; triangle < slides.length; triangle++) {
    load(uvs, 2, triangle);
    demand(triangle, UV, 2, uvGap());
    load(colors, 4, triangle);
    for (let k = 0; k < 4; k++) {
      let gap = 0, darkest = Infinity;
      for (let at = k; at < 24; at += 8) {
        gap = Math.max(gap, Math.abs(values[at] - values[at + 4]));
        darkest = Math.min(darkest, values[at], values[at + 4]);
      }
      demand(triangle, COLOR, 4, gap);
      if (gap === 0 || k === 3 || darkest >= DARK) continue;
      if (linearToSrgb(darkest + gap) - linearToSrgb(darkest) > worst[SHADE] + SLACK) slides[triangle] = Infinity;
    }
  }
  for (const textures of maps.filter((textures) => needsOwnUvs(surfaces, draws, textures))) {
    const [a, b] = textures,
      streams = textures.map((texture, side) => surfaces[side].restingUvsOf(draws[side], texture));
    for (let triangle = 0; triangle < slides.length; triangle++) {
      load(streams, 2, triangle);
      if (a !== draws[0].texture || b !== draws[1].texture) demand(triangle, MAPPING, 2, uvGap());
      for (let at = 0; at < 12; at++) {
        const axis = at & 1 ? "wrapV" : "wrapU";
        if (wrapGap(values[at], a.sampler[axis], b.sampler[axis]) > worst[MAPPING] + SLACK) slides[triangle] = Infinity;
      }
    }
  }
  return slides;
}
