// Cuts a surface's grid along loops in its parameter plane. The plane is scaled to integers, so that cells which share
// an edge agree exactly on where a loop crosses it.
import {
  area,
  difference,
  FillRule,
  intersect,
  type Path64,
  type Paths64,
  pointInPolygon,
  PointInPolygonResult,
  union,
} from "clipper2-ts";
import earcut from "earcut";
import { clamp } from "../../../../../core/internal.ts";
import { allocatePatch, type Detail, type Patch, unit } from "./patch.ts";
import type { Sheet } from "./splines.ts";

/** A closed run of points in a surface's parameter plane: u and v of each. */
export interface Loop {
  hole: boolean;
  points: number[];
}

const SIDE = 2 ** 24;
/** How far outside the surface, in its own widths, a loop's points still count where they are. */
const REACH = 2 ** 20;

/** Columns and rows of cells: the first, and the one after the last. */
type Cells = [left: number, bottom: number, right: number, top: number];

export function trimmed({ patch, us, vs }: Sheet, loops: Loop[], detail: Detail): Patch {
  const onto = (steps: number[], value: number): number =>
    Math.round(clamp((value - steps[0]) / (steps.at(-1)! - steps[0]), -REACH, REACH) * SIDE);
  const xs = us.map((u) => onto(us, u)), ys = vs.map((v) => onto(vs, v));
  const boxOf = ([left, bottom, right, top]: Cells): Path64 =>
    [[left, bottom], [right, bottom], [right, top], [left, top]].map(([column, row]) => ({
      x: xs[column],
      y: ys[row],
    }));
  const all: Cells = [0, 0, xs.length - 1, ys.length - 1];

  // Any two stretches of loop may cross, and each crossing is a vertex.
  detail.claimVertices(Math.ceil(loops.reduce((sum, { points }) => sum + reversalsOf(points), 0) ** 2 / 4));

  // A hole belongs to the trim before it. Without any trim, the surface's own edge is one.
  const regions: { outline?: Path64; holes: Paths64 }[] = [{ holes: [] }];
  for (const { hole, points } of loops) {
    const path = Array.from({ length: points.length / 2 }, (_, at) => ({
      x: onto(us, points[at * 2]),
      y: onto(vs, points[at * 2 + 1]),
    }));
    if (hole) regions.at(-1)!.holes.push(...union([path], FillRule.EvenOdd));
    else if (regions[0].outline) regions.push({ outline: path, holes: [] });
    else regions[0].outline = path;
  }
  const kept = regions.flatMap(({ outline = boxOf(all), holes }) =>
    difference(union([outline], FillRule.EvenOdd), holes, FillRule.NonZero)
  );

  const numbers = new Map<number, number>(), indices: number[] = [];
  /** For each vertex: the grid's vertex at the low corner of its cell, and its place within that cell. */
  const places: number[] = [];
  const addCorner = (x: number, y: number, column: number, row: number): void => {
    const key = y * (SIDE + 1) + x;
    if (!numbers.has(key)) {
      numbers.set(key, numbers.size);
      places.push(row * xs.length + column, shareOf(xs, column, x), shareOf(ys, row, y));
    }
    indices.push(numbers.get(key)!);
  };
  // Halving the cells keeps each clip to the few edges that are near.
  const cover = (paths: Paths64, cells: Cells): void => {
    const [left, bottom, right, top] = cells, box = boxOf(cells);
    const inside = intersect(paths, [box], FillRule.NonZero);
    if (inside.length === 0) return;
    if (inside.length === 1 && area(inside[0]) === area(box)) {
      for (let row = bottom; row < top; row++) {
        for (let column = left; column < right; column++) {
          for (const corner of [0, 1, 3, 0, 3, 2]) {
            addCorner(xs[column + (corner & 1)], ys[row + (corner >> 1)], column, row);
          }
        }
      }
    } else if (right - left > 1 && right - left >= top - bottom) {
      cover(inside, [left, bottom, left + right >> 1, top]);
      cover(inside, [left + right >> 1, bottom, right, top]);
    } else if (top - bottom > 1) {
      cover(inside, [left, bottom, right, bottom + top >> 1]);
      cover(inside, [left, bottom + top >> 1, right, top]);
    } else {
      detail.claimVertices(inside.reduce((sum, path) => sum + path.length, 0));
      for (const { x, y } of trianglesOf(inside)) addCorner(x, y, left, bottom);
    }
  };
  cover(kept, all);
  return resampled(patch, xs.length, places, indices);
}

/** How often a loop turns back along u or v. */
function reversalsOf(points: number[]): number {
  const headings = [0, 0];
  let reversals = 0;
  for (let at = 2; at < points.length; at++) {
    const heading = Math.sign(points[at] - points[at - 2]);
    if (heading && heading !== headings[at % 2]) reversals++;
    headings[at % 2] = heading || headings[at % 2];
  }
  return reversals;
}

const shareOf = (lines: number[], cell: number, at: number): number =>
  (at - lines[cell]) / (lines[cell + 1] - lines[cell] || 1);

/** The corners of triangles that fill outlines, which run counter-clockwise, less their holes, which do not. */
function trianglesOf(paths: Paths64): Path64 {
  const outlines = paths.filter((path) => area(path) > 0).sort((a, b) => area(a) - area(b));
  const encloses = (outline: Path64, hole: Path64): boolean =>
    hole.every((point) => pointInPolygon(point, outline) !== PointInPolygonResult.IsOutside);
  const holes = Map.groupBy(
    paths.filter((path) => area(path) < 0),
    (hole) => outlines.find((outline) => encloses(outline, hole)),
  );
  return outlines.flatMap((outline) => {
    const rings = [outline, ...holes.get(outline) ?? []], points = rings.flat();
    let start = 0;
    const holeStarts = rings.slice(0, -1).map((ring) => start += ring.length);
    return earcut(points.flatMap(({ x, y }) => [x, y]), holeStarts).map((corner) => points[corner]);
  });
}

/** New vertices are blends of their cell's corners, so they lie on the edges of the whole cells beside them. */
function resampled(grid: Patch, width: number, places: number[], indices: number[]): Patch {
  const patch = allocatePatch("triangles", places.length / 3, indices.length);
  patch.indices.set(indices);
  for (let vertex = 0; vertex < places.length / 3; vertex++) {
    const low = places[vertex * 3], across = places[vertex * 3 + 1], up = places[vertex * 3 + 2];
    for (const [stream, size] of [["positions", 3], ["normals", 3], ["uvs", 2]] as const) {
      const values = grid[stream];
      for (let k = 0; k < size; k++) {
        const along = (first: number): number =>
          (1 - across) * values[first * size + k] + across * values[(first + 1) * size + k];
        patch[stream][vertex * size + k] = (1 - up) * along(low) + up * along(low + width);
      }
    }
    const [x, y, z] = patch.normals.subarray(vertex * 3, vertex * 3 + 3);
    patch.normals.set(unit([x, y, z]), vertex * 3);
  }
  return patch;
}
