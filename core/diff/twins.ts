// Pairs the triangles of two surfaces at rest. A twin may be wrong or missing, which costs only time.
import { remembered } from "../remembered.ts";
import type { Draw } from "./draws.ts";
import type { Surface } from "./surface.ts";
import { faceOf } from "./triangle.ts";

/** The triangles of a draw of the first asset that have their twins in one draw of the second. */
export interface Twins {
  draws: [Draw, Draw];
  /** Whether their corners run opposite ways, because one draw is mirrored. */
  reversed: boolean;
  /** Each triangle and then its twin. */
  triangles: Uint32Array;
  /** For each corner of each triangle, its vertex and then its twin's, counted within their draws. */
  corners: Uint32Array;
}

/** Where more triangles than this lie in one place, some go without a twin. */
const MOST_OFFERS = 256;

/** Twins for some draws of the first surface. No corner is further than `reach` from its twin. */
export function twinsOf([own, other]: readonly Surface[], draws: readonly Draw[], reach: number): Twins[] {
  const taken = new Uint8Array(other.drawOf.length), face = new Float64Array(4), middle = new Float64Array(3);
  const drawAt = (corner: number): Draw => other.draws[other.drawOf[corner / 3 | 0]];
  /** `best` is the twin of the first corner of `triangle`, and `least` the squared distance of its furthest corner. */
  let triangle = 0, best = -1, least = 0, offers = 0, last = -1;
  const offer = (candidate: number): number => {
    for (let first = candidate * 3; taken[candidate] === 0 && first < candidate * 3 + 3; first++) {
      const reversed = own.draws[own.drawOf[triangle]].mirrored !== drawAt(first).mirrored;
      let most = 0;
      for (let k = 0; k < 3 && most <= least; k++) {
        const a = own.corners[triangle * 3 + k] * 3, b = other.corners[cornerAfter(first, k, reversed)] * 3;
        const p = own.positions, q = other.positions, x = p[a] - q[b], y = p[a + 1] - q[b + 1], z = p[a + 2] - q[b + 2];
        most = Math.max(most, x * x + y * y + z * z);
      }
      if (most < least) best = first, least = most;
    }
    const isUnmistakable = best >= 0 && least * 16 <= face[3] * face[3];
    return isUnmistakable || ++offers > MOST_OFFERS ? -1 : least;
  };
  return draws.flatMap((draw) => {
    const found = new Map<Draw, number[]>();
    for (triangle = draw.firstTriangle; triangle < draw.firstTriangle + draw.triangles; triangle++) {
      best = -1, least = reach * reach, offers = 0;
      faceOf(own, triangle, face);
      if (offer(last + 1) >= 0) {
        middle.fill(0);
        for (let at = 0; at < 9; at++) {
          middle[at % 3] += own.positions[own.corners[triangle * 3 + (at / 3 | 0)] * 3 + at % 3] / 3;
        }
        other.search(middle, least, offer);
      }
      if (best < 0) continue;
      taken[last = best / 3 | 0] = 1;
      remembered(found, drawAt(best), () => []).push(triangle, best);
    }
    return Array.from(found, ([twin, pairs]): Twins => {
      const reversed = draw.mirrored !== twin.mirrored;
      const triangles = new Uint32Array(pairs), corners = new Uint32Array(pairs.length * 3);
      for (let at = 0; at < pairs.length; at += 2) {
        for (let k = 0; k < 3; k++) {
          corners[at * 3 + k * 2] = own.corners[pairs[at] * 3 + k] - draw.firstVertex;
          corners[at * 3 + k * 2 + 1] = other.corners[cornerAfter(pairs[at + 1], k, reversed)] - twin.firstVertex;
        }
        triangles[at + 1] /= 3;
      }
      return { draws: [draw, twin], reversed, triangles, corners };
    });
  });
}

function cornerAfter(corner: number, steps: number, reversed: boolean): number {
  return corner - corner % 3 + (corner + (reversed ? 3 - steps : steps)) % 3;
}
