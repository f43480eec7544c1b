import { PART_TOLERANCES } from "./checks.ts";
import type { Surface } from "./surface.ts";
import { areaOf, faceOf } from "./triangle.ts";

/** A surface at rest, in parts: triangles that are connected through equal positions, in whatever meshes they lie. */
export interface Parts {
  /** The part of each triangle. */
  partOf: Uint32Array;
  /** For each part, the diagonal of its box. */
  sizes: Float64Array;
  /** For each part, the area of its triangles. */
  areas: Float64Array;
  /** The diagonal of the box around them all. */
  diagonal: number;
}

export function partsOf(surface: Surface): Parts {
  const { corners, positions, drawOf } = surface;
  const roots = connectedVertices(surface);
  const numbers = new Int32Array(roots.length).fill(-1);
  let count = 0;
  const partOf = new Uint32Array(drawOf.length);
  for (let triangle = 0; triangle < partOf.length; triangle++) {
    const root = roots[corners[triangle * 3]];
    partOf[triangle] = numbers[root] < 0 ? numbers[root] = count++ : numbers[root];
  }
  // The last box is around all the others.
  const lows = new Float64Array(count * 3 + 3).fill(Infinity), highs = new Float64Array(count * 3 + 3).fill(-Infinity);
  const [areas, face] = [new Float64Array(count), new Float64Array(4)];
  for (let triangle = 0; triangle < partOf.length; triangle++) {
    faceOf(surface, triangle, face);
    areas[partOf[triangle]] += areaOf(face);
    for (let at = triangle * 3, box = partOf[triangle] * 3; at < triangle * 3 + 3; at++) {
      for (let k = 0; k < 3; k++) {
        const value = positions[corners[at] * 3 + k];
        if (value < lows[box + k]) lows[box + k] = value;
        if (value > highs[box + k]) highs[box + k] = value;
      }
    }
  }
  for (let at = 0; at < count * 3; at++) {
    lows[count * 3 + at % 3] = Math.min(lows[count * 3 + at % 3], lows[at]);
    highs[count * 3 + at % 3] = Math.max(highs[count * 3 + at % 3], highs[at]);
  }
  const side = (at: number): number => Math.max(0, highs[at] - lows[at]);
  const sizeOf = (box: number): number => Math.hypot(side(box * 3), side(box * 3 + 1), side(box * 3 + 2));
  return { partOf, sizes: areas.map((_, part) => sizeOf(part)), areas, diagonal: sizeOf(count) };
}

/**
 * How far each part may stray, in metres: by its size. For a thin part, such as a cable, that would be more than its
 * thickness, so its girth counts too. A part of no size has no scale of its own.
 */
export function allowancesOf({ sizes, areas }: Parts, tolerance: number): Float64Array {
  return sizes.map((size, part) => {
    const girth = areas[part] ? areas[part] / size : size;
    return size ? tolerance * Math.max(size / 10, Math.min(PART_TOLERANCES * size, 100 * girth)) : Infinity;
  });
}

/** For each vertex, one that stands for all that it is connected to. */
function connectedVertices({ corners, positions, draws }: Surface): Uint32Array {
  const parents = firstTwins(positions);
  const rootOf = (vertex: number): number => {
    while (parents[vertex] !== vertex) vertex = parents[vertex] = parents[parents[vertex]];
    return vertex;
  };
  for (const { primitive, firstTriangle, triangles } of draws) {
    for (let at = firstTriangle * 3, end = at + triangles * 3; at < end; at += 3) {
      // A cloud of points is one part.
      const root = rootOf(corners[primitive.mode === "points" ? firstTriangle * 3 : at]);
      parents[rootOf(corners[at + 1])] = root;
      parents[rootOf(corners[at + 2])] = root;
    }
  }
  for (let vertex = 0; vertex < parents.length; vertex++) parents[vertex] = rootOf(vertex);
  return parents;
}

/** For each vertex, the first at the same position. */
function firstTwins(positions: Float64Array): Uint32Array {
  const twins = new Uint32Array(positions.length / 3);
  const table = new Int32Array(2 ** Math.ceil(Math.log2(twins.length * 1.5 + 1))).fill(-1);
  const point = new Float64Array(3), words = new Int32Array(point.buffer), mask = table.length - 1;
  for (let vertex = 0; vertex < twins.length; vertex++) {
    // This makes one value of both zeros, and of NaN, which would equal nothing and fill the table's chains.
    for (let k = 0; k < 3; k++) point[k] = positions[vertex * 3 + k] || 0;
    let hash = 0;
    for (let k = 0; k < 6; k++) hash = Math.imul(hash ^ hash >>> 15 ^ words[k], 0x9e3779b1);
    for (let slot = Math.imul(hash ^ hash >>> 16, 0x85ebca6b) >>> 4 & mask;; slot = slot + 1 & mask) {
      if (table[slot] < 0) table[slot] = vertex;
      const at = table[slot] * 3;
      const x = positions[at] || 0, y = positions[at + 1] || 0, z = positions[at + 2] || 0;
      if (x !== point[0] || y !== point[1] || z !== point[2]) continue;
      twins[vertex] = table[slot];
      break;
    }
  }
  return twins;
}
