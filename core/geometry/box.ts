import type { Bounds } from "../scene/bounds.ts";

/** The box around points of three numbers each. Around none, `min` is infinite and above `max`. */
export function boxOf(points: ArrayLike<number>): Bounds {
  let left = Infinity, bottom = Infinity, back = Infinity, right = -Infinity, top = -Infinity, front = -Infinity;
  for (let at = 0; at < points.length; at += 3) {
    const x = points[at], y = points[at + 1], z = points[at + 2];
    if (x < left) left = x;
    if (x > right) right = x;
    if (y < bottom) bottom = y;
    if (y > top) top = y;
    if (z < back) back = z;
    if (z > front) front = z;
  }
  return { min: [left, bottom, back], max: [right, top, front] };
}
