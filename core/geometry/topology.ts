import { DEFAULT_LIMITS, type Limits, spend } from "../limits.ts";
import { arrayLike } from "../scene/attribute.ts";
import type { IndexArray, Polygons } from "../scene/model.ts";

/** Untangling takes time by the cube of a face's sides. */
const LARGEST_TANGLE = 32;
/** The outline of an ordinary face is no longer than this many times its width. */
const USUAL_WINDING = 8;

/** The triangles of one strip, every second one turned so that all face the same way. */
export function stripToList(strip: IndexArray): IndexArray {
  const list = arrayLike(strip, Math.max(0, strip.length - 2) * 3);
  for (let first = 0, at = 0; at < list.length; first++) {
    list[at++] = strip[first + (first & 1)];
    list[at++] = strip[first + 1 - (first & 1)];
    list[at++] = strip[first + 2];
  }
  return list;
}

/**
 * Cuts faces of three or more sides into triangles: a fan from the first corner where that covers the face, and by ear
 * clipping otherwise. Use the result's `triangles` as a primitive's `indices`, and the whole as its `polygons`.
 * `limits` refuses faces that wind so much that clipping them would take minutes.
 */
export async function triangulatePolygons(
  positions: ArrayLike<number>,
  sizes: IndexArray,
  corners: IndexArray,
  limits: Limits = DEFAULT_LIMITS,
): Promise<Polygons> {
  const triangles = arrayLike(corners, 3 * (corners.length - 2 * sizes.length));
  let earcut: ((flat: number[]) => number[]) | undefined;
  const flat: number[] = [];
  for (let face = 0, start = 0, at = 0; face < sizes.length; start += sizes[face++]) {
    const size = sizes[face];
    let clipped: number[] | undefined;
    if (size > 3 && !fanCovers(project(positions, corners, start, size, flat))) {
      // Each ear is checked against the corners near it, and the longer the sides, the more those are.
      const visits = Math.ceil(size * (windingOf(flat) - USUAL_WINDING));
      if (visits > 0) spend(limits, "vertices", visits, `vertices to visit in a winding face of ${size} corners`);
      earcut ??= (await import("earcut")).default;
      clipped = earcut(flat);
      if (clipped.length < (size - 2) * 3 && size <= LARGEST_TANGLE && crossesItself(flat)) clipped = clipTangle(flat);
    }
    for (let cut = 0; cut < size - 2; cut++) {
      // Ear clipping skips corners on a straight edge. Triangles of no area stand in, to keep the count.
      const [a, b, c] = clipped?.length ? clipped.slice(cut * 3, cut * 3 + 3) : [0, cut + 1, cut + 2];
      const turned = clipped?.length && a !== undefined && turnOf(flat, a, b, c) < 0;
      triangles[at++] = corners[start + (a ?? 0)];
      triangles[at++] = corners[start + ((turned ? c : b) ?? 0)];
      triangles[at++] = corners[start + ((turned ? b : c) ?? 0)];
    }
  }
  return { sizes, corners, triangles };
}

/** Lays a face into the axis plane that it faces most, running counter-clockwise. */
function project(
  positions: ArrayLike<number>,
  corners: IndexArray,
  start: number,
  size: number,
  flat: number[],
): number[] {
  let x = 0, y = 0, z = 0;
  for (let at = 0; at < size; at++) {
    const here = 3 * corners[start + at], next = 3 * corners[start + (at + 1) % size];
    x += (positions[here + 1] - positions[next + 1]) * (positions[here + 2] + positions[next + 2]);
    y += (positions[here + 2] - positions[next + 2]) * (positions[here] + positions[next]);
    z += (positions[here] - positions[next]) * (positions[here + 1] + positions[next + 1]);
  }
  const axis = Math.abs(z) > Math.max(Math.abs(x), Math.abs(y)) ? 2 : Math.abs(y) > Math.abs(x) ? 1 : 0;
  const sign = (axis === 0 ? x : axis === 1 ? y : z) < 0 ? -1 : 1;
  for (let at = 0; at < size; at++) {
    flat[2 * at] = positions[3 * corners[start + at] + (axis + 1) % 3] * sign;
    flat[2 * at + 1] = positions[3 * corners[start + at] + (axis + 2) % 3];
  }
  if (flat.length > 2 * size) flat.length = 2 * size;
  return flat;
}

function turnOf(flat: number[], a: number, b: number, c: number): number {
  const x = flat[a * 2], y = flat[a * 2 + 1];
  return (flat[b * 2] - x) * (flat[c * 2 + 1] - y) - (flat[b * 2 + 1] - y) * (flat[c * 2] - x);
}

function fanCovers(flat: number[]): boolean {
  for (let corner = 2; corner < flat.length / 2; corner++) if (turnOf(flat, 0, corner - 1, corner) < 0) return false;
  return true;
}

/** The length of a face's outline, in its own widths. */
function windingOf(flat: number[]): number {
  let length = 0, width = 0;
  for (let at = 2; at < flat.length; at += 2) {
    length += Math.hypot(flat[at] - flat[at - 2], flat[at + 1] - flat[at - 1]);
    width = Math.max(width, Math.hypot(flat[at] - flat[0], flat[at + 1] - flat[1]));
  }
  return length / width;
}

function crossesItself(flat: number[]): boolean {
  const size = flat.length / 2;
  const parts = (a: number, b: number): boolean =>
    turnOf(flat, a, (a + 1) % size, b) * turnOf(flat, a, (a + 1) % size, (b + 1) % size) < 0;
  for (let a = 0; a < size; a++) for (let b = 0; b < a; b++) if (parts(a, b) && parts(b, a)) return true;
  return false;
}

/** earcut drops part of a face that crosses itself. This keeps every edge, by cutting the largest ear or else any corner. */
function clipTangle(flat: number[]): number[] {
  const ring = Array.from({ length: flat.length / 2 }, (_, corner) => corner);
  const cornersAt = (at: number): number[] => [0, 1, 2].map((step) => ring[(at + step) % ring.length]);
  const earSize = ([a, b, c]: number[]): number => {
    const isInside = (other: number): boolean =>
      turnOf(flat, a, b, other) > 0 && turnOf(flat, b, c, other) > 0 && turnOf(flat, c, a, other) > 0;
    return ring.some(isInside) ? 0 : Math.max(0, turnOf(flat, a, b, c));
  };
  const triangles: number[] = [];
  while (ring.length >= 3) {
    const sizes = ring.map((_, at) => earSize(cornersAt(at)));
    const ear = Math.max(0, sizes.indexOf(Math.max(...sizes)));
    triangles.push(...cornersAt(ear));
    ring.splice((ear + 1) % ring.length, 1);
  }
  return triangles;
}
