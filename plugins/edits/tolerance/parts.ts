import {
  type Attribute,
  CORNERS,
  type NumberArray,
  type Primitive,
  remembered,
  valuesOf,
  vertexCount,
} from "../../../core/mod.ts";
import { classifyRepeats } from "../equal_vertices.ts";
import { concatenated } from "../primitives.ts";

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
  const streams: Parts["streams"] = new Map();
  // Until the parts are known, `partOf` holds labels.
  const labels = new Labels(primitives.reduce((sum, { mode, indices }) => sum + indices.length / CORNERS[mode], 0));
  for (const primitive of primitives) {
    const { position } = primitive.attributes;
    const start = (): PartedPositions => ({
      values: valuesOf(position),
      partOf: new Uint32Array(vertexCount(primitive)),
    });
    connect(primitive, remembered(streams, position, start).partOf, labels);
  }
  if (labels.sets > 1) connectTwins([...streams.values()], labels);
  const count = labels.sets + 1, partAt = labels.numberSets();
  const boxes = new Float64Array(6 * count).fill(Infinity), areas = new Float64Array(count);
  for (let at = 0; at < boxes.length; at += 6) boxes.fill(-Infinity, at + 3, at + 6);
  const facings = new Float64Array(3 * count);
  for (const stream of streams.values()) numberParts(stream, partAt, boxes);
  for (const primitive of primitives) addAreas(primitive, streams.get(primitive.attributes.position)!, areas, facings);
  return { streams, boxes, areas, facings };
}

/** Sets of the numbers from 1 up, each led by its lowest. 0 is no label. */
class Labels {
  readonly #leaders: Uint32Array;
  #last = 0;
  sets = 0;

  constructor(most: number) {
    this.#leaders = new Uint32Array(most + 1);
  }

  add(): number {
    this.sets++;
    return this.#leaders[++this.#last] = this.#last;
  }

  /** Returns a label of the set that both are then in. */
  join(a: number, b: number): number {
    if (a === b || b === 0) return a;
    if (a === 0) return b;
    const first = this.#leaderOf(a), second = this.#leaderOf(b);
    if (first !== second) this.sets--;
    return this.#leaders[Math.max(first, second)] = Math.min(first, second);
  }

  #leaderOf(label: number): number {
    const leaders = this.#leaders;
    while (leaders[label] !== label) label = leaders[label] = leaders[leaders[label]];
    return label;
  }

  /** For each label, the number of its set. Nothing can be joined afterwards. */
  numberSets(): Uint32Array {
    const leaders = this.#leaders;
    for (let label = 1, count = 0; label <= this.#last; label++) {
      leaders[label] = leaders[label] === label ? ++count : leaders[leaders[label]];
    }
    return leaders;
  }
}

function connect({ mode, indices }: Primitive, labelOf: Uint32Array, labels: Labels): void {
  // The first, middle and last corner cover all three modes without an inner loop. Points all go with the first.
  const corners = CORNERS[mode], middle = corners >> 1, last = corners - 1;
  for (let at = 0; at < indices.length; at += corners) {
    const a = indices[at], b = indices[at + middle], c = indices[last && at + last];
    labelOf[a] = labelOf[b] = labelOf[c] = labels.join(labels.join(labelOf[a], labelOf[b]), labelOf[c]) || labels.add();
  }
}

function connectTwins(streams: PartedPositions[], labels: Labels): void {
  const all = streams.map(({ values }) => values);
  const type = all.some((values) => values instanceof Float64Array) ? Float64Array : Float32Array;
  const places = classifyRepeats([{ array: all.length > 1 ? concatenated<NumberArray>(type, all) : all[0], size: 3 }]);
  if (!places) return;
  const { classOf } = places, labelAt = places.firsts.fill(0);
  let point = 0;
  for (const { partOf } of streams) {
    for (let vertex = 0; vertex < partOf.length; vertex++, point++) {
      labelAt[classOf[point]] = labels.join(labelAt[classOf[point]], partOf[vertex]);
    }
  }
}

function numberParts(
  { values, partOf }: PartedPositions,
  partAt: Uint32Array,
  boxes: Float64Array,
): void {
  for (let vertex = 0; vertex < partOf.length; vertex++) {
    if (partOf[vertex] === 0) continue;
    const box = 6 * (partOf[vertex] = partAt[partOf[vertex]]);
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
