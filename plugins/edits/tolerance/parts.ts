import { type Attribute, CORNERS, type Primitive, remembered, valuesOf } from "../../../core/mod.ts";
import { classify } from "../equal_vertices.ts";

/** A position stream, and the part of each of its vertices. Part 0 is those that nothing draws. */
export interface PartedPositions {
  values: Float32Array | Float64Array;
  partOf: Uint32Array;
}

/** What a viewer takes for separate things: elements that hang together by equal positions, or a cloud of points. */
export interface Parts {
  streams: Map<Attribute, PartedPositions>;
  /** For each part, the lowest and then the highest corner of its box. */
  boxes: Float64Array;
  /** The area of each part. Infinite for one with points or lines, which cannot be too thin. */
  areas: Float64Array;
  /** For each part, the sum of its triangles' normals times their areas, which is nothing for a closed one. */
  facings: Float64Array;
}

export function partsOf(primitives: readonly Primitive[]): Parts {
  const { streams, points } = drawnPoints(primitives);
  const leaders = new Uint32Array(points.length / 3);
  for (let point = 0; point < leaders.length; point++) leaders[point] = point;
  let joins = 0;
  for (const primitive of primitives) {
    joins += connect(primitive, streams.get(primitive.attributes.position)!.partOf, leaders);
  }
  if (joins < leaders.length - 1) connectTwins(points, leaders);
  // A leader is never later than its followers, so one sweep turns leaders into part numbers.
  let count = 1;
  for (let point = 0; point < leaders.length; point++) {
    leaders[point] = leaders[point] === point ? count++ : leaders[leaders[point]];
  }
  const boxes = new Float64Array(6 * count).fill(Infinity), areas = new Float64Array(count);
  for (let at = 0; at < boxes.length; at += 6) boxes.fill(-Infinity, at + 3, at + 6);
  const facings = new Float64Array(3 * count);
  for (const stream of streams.values()) numberParts(stream, leaders, boxes);
  for (const primitive of primitives) addAreas(primitive, streams.get(primitive.attributes.position)!, areas, facings);
  return { streams, boxes, areas, facings };
}

/** Lists the vertices in use. For now `partOf` holds each one's place in that list, counted from 1. */
function drawnPoints(
  primitives: readonly Primitive[],
): Pick<Parts, "streams"> & { points: Float32Array | Float64Array } {
  const streams: Parts["streams"] = new Map();
  let corners = 0, vertices = 0, isWide = false;
  for (const { attributes: { position }, indices } of primitives) {
    corners += indices.length;
    remembered(streams, position, () => {
      vertices += position.array.length / 3;
      isWide ||= position.array instanceof Float64Array;
      return { values: valuesOf(position), partOf: new Uint32Array(position.array.length / 3) };
    });
  }
  const points = new (isWide ? Float64Array : Float32Array)(3 * Math.min(corners, vertices));
  let count = 0;
  for (const { attributes, indices } of primitives) {
    const { values, partOf } = streams.get(attributes.position)!;
    for (let at = 0; at < indices.length; at++) {
      const vertex = indices[at];
      if (partOf[vertex] !== 0) continue;
      for (let k = 0; k < 3; k++) points[3 * count + k] = values[3 * vertex + k];
      partOf[vertex] = ++count;
    }
  }
  return { streams, points: points.subarray(0, 3 * count) };
}

function leaderOf(leaders: Uint32Array, point: number): number {
  while (leaders[point] !== point) point = leaders[point] = leaders[leaders[point]];
  return point;
}

/** Returns how many times two sets became one. */
function connect({ mode, indices }: Primitive, listed: Uint32Array, leaders: Uint32Array): number {
  const corners = mode === "points" ? indices.length : CORNERS[mode];
  let joins = 0;
  for (let at = 0, left = 0, joined = 0; at < indices.length; at++, left--) {
    const leader = leaderOf(leaders, listed[indices[at]] - 1);
    if (left === 0) {
      left = corners;
      joined = leader;
    } else if (leader !== joined) {
      joins++;
      if (leader > joined) leaders[leader] = joined;
      else joined = leaders[joined] = leader;
    }
  }
  return joins;
}

function connectTwins(points: Float32Array | Float64Array, leaders: Uint32Array): void {
  const { classOf, firsts } = classify([{ array: points, size: 3 }]);
  for (let point = 0; point < leaders.length; point++) {
    const a = leaderOf(leaders, point), b = leaderOf(leaders, firsts[classOf[point]]);
    leaders[Math.max(a, b)] = Math.min(a, b);
  }
}

function numberParts(
  { values, partOf }: PartedPositions,
  partAt: Uint32Array,
  boxes: Float64Array,
): void {
  for (let vertex = 0; vertex < partOf.length; vertex++) {
    if (partOf[vertex] === 0) continue;
    const box = 6 * (partOf[vertex] = partAt[partOf[vertex] - 1]);
    for (let k = 0; k < 3; k++) {
      const value = values[3 * vertex + k];
      if (value < boxes[box + k]) boxes[box + k] = value;
      if (value > boxes[box + 3 + k]) boxes[box + 3 + k] = value;
    }
  }
}

export function addAreas(
  { mode, indices }: Primitive,
  { values: p, partOf }: PartedPositions,
  areas: Float64Array,
  facings?: Float64Array,
): void {
  if (mode !== "triangles") return indices.forEach((vertex) => areas[partOf[vertex]] = Infinity);
  for (let at = 0; at < indices.length; at += 3) {
    const a = indices[at] * 3, b = indices[at + 1] * 3, c = indices[at + 2] * 3;
    const ux = p[b] - p[a], uy = p[b + 1] - p[a + 1], uz = p[b + 2] - p[a + 2];
    const vx = p[c] - p[a], vy = p[c + 1] - p[a + 1], vz = p[c + 2] - p[a + 2];
    const x = uy * vz - uz * vy, y = uz * vx - ux * vz, z = ux * vy - uy * vx;
    const part = partOf[indices[at]];
    areas[part] += Math.sqrt(x * x + y * y + z * z) / 2;
    if (!facings) continue;
    facings[3 * part] += x / 2;
    facings[3 * part + 1] += y / 2;
    facings[3 * part + 2] += z / 2;
  }
}

// A long thin part is this many times its width, so that the usual error on all three axes is under a tenth of that.
const RIBBON_WIDTHS = 11, TUBE_WIDTHS = 15;
// What is thinner than this share of its length is an exporter's sliver, and may lose its area.
const THINNEST = 1e-5;

/**
 * The length that each part's error is measured against: its diagonal, with the axes weighed by `stretch`, or less if
 * it is thin. Infinite for a part that draws nothing.
 */
export function sizesOf({ boxes, areas, facings }: Parts, stretch: readonly number[] = [1, 1, 1]): Float64Array {
  return areas.map((area, part) => {
    const at = 6 * part, x = boxes[at + 3] - boxes[at], y = boxes[at + 4] - boxes[at + 1];
    const z = boxes[at + 5] - boxes[at + 2], diagonal = Math.sqrt(x * x + y * y + z * z);
    if (!(area > 0 && diagonal > 0)) return Infinity;
    const shown = Math.sqrt((x * stretch[0]) ** 2 + (y * stretch[1]) ** 2 + (z * stretch[2]) ** 2) || diagonal;
    // A ribbon shows all of its area from one side, and a tube about a third.
    const facing = Math.hypot(facings[3 * part], facings[3 * part + 1], facings[3 * part + 2]);
    const ribbon = facing / diagonal, tube = (area - facing) / 3 / diagonal;
    return ribbon + tube < THINNEST * diagonal ? shown : Math.min(shown, RIBBON_WIDTHS * ribbon + TUBE_WIDTHS * tube);
  });
}

/** Of the parts that draw something. Infinite when there are none. */
export function smallestDiagonalOf({ boxes, areas }: Parts): number {
  return areas.reduce((least, area, part) => {
    const at = 6 * part;
    const diagonal = Math.hypot(
      boxes[at + 3] - boxes[at],
      boxes[at + 4] - boxes[at + 1],
      boxes[at + 5] - boxes[at + 2],
    );
    return area > 0 && diagonal > 0 ? Math.min(least, diagonal) : least;
  }, Infinity);
}
