// A sign just off a wall flickers once rounding puts both in one plane, so a gap counts as a size of both surfaces.
import { boxAfter } from "../../../core/internal.ts";
import { type Bounds, type Mat4, type Primitive, remembered } from "../../../core/mod.ts";
import { magnitudeOf } from "../rigid_skeleton/rigid.ts";
import { Face } from "./face.ts";
import type { Parts } from "./parts.ts";
import { PointTree } from "./point_tree.ts";

/** A mesh in one of the places where it is drawn. */
export interface Drawn {
  primitives: readonly Primitive[];
  matrix: Mat4;
  parts: Parts;
  /** The size of each part in the mesh's units, which `heedGaps` lowers. */
  sizes: Float64Array;
}

// A surface is at most this many times its gap, so that at the usual error each side takes a quarter of the gap.
const GAPS = 50;
const PARALLEL = 0.9995;
const MOST_PROBES = 1 << 15;
// Beyond this many triangles of one part, only one in `SAMPLING` can become a probe.
const DENSE = 4096, SAMPLING = 17;
// Thousands of layers in one place would each meet all the others, so after this many meetings a triangle gets few.
const MOST_VISITS = 1 << 23, LATE_VISITS = 32;
// Corners in a run of triangles, which is skipped whole when no probe is near it.
const RUN = 3 * 128;

/** Points on the largest triangles of each part, from which other surfaces are sought. */
interface Probes {
  centres: Float64Array;
  normals: Float64Array;
  /** Nine numbers for each. */
  corners: Float64Array;
  noises: Float64Array;
  twoSided: Uint8Array;
  parts: Uint32Array;
  owners: Uint32Array;
}

/** Lowers the size of each part that runs close and parallel to another surface, or to itself. */
export function heedGaps(drawn: readonly Drawn[]): void {
  const probes = probesOf(drawn), tree = new PointTree(probes.centres);
  const { centres, normals } = probes;
  const scales = drawn.map(({ matrix }) => magnitudeOf(matrix));
  const face = new Face(), box = new Float64Array(6);
  // Sizes change only at the end, so that the outcome does not depend on the order of the meshes.
  const lowered = new Map(drawn.map(({ sizes }) => [sizes, sizes.slice()]));
  const lower = (owner: number, part: number, gap: number): void => {
    const sizes = lowered.get(drawn[owner].sizes)!;
    sizes[part] = Math.min(sizes[part], GAPS * gap / scales[owner]);
  };
  let owner = 0, part = 0, twoSided = false, visitsLeft = MOST_VISITS;
  const meet = (probe: number): void => {
    const at = 3 * probe, { x, y, z } = face;
    const cosine = x * normals[at] + y * normals[at + 1] + z * normals[at + 2];
    // Of two surfaces that face opposite ways, only one is drawn from any side.
    if (!((twoSided || probes.twoSided[probe] ? Math.abs(cosine) : cosine) > PARALLEL)) return;
    const height = face.heightOf(centres, at), gap = Math.abs(height);
    if (gap <= probes.noises[probe] + face.noise * scales[owner] || !face.covers(centres, at)) return;
    // Surfaces that cross, as blades of grass do, have no gap to lose.
    for (let corner = 3 * at; corner < 3 * at + 9; corner += 3) {
      if (face.heightOf(probes.corners, corner) / height < 0.25) return;
    }
    lower(owner, part, gap);
    lower(probes.owners[probe], probes.parts[probe], gap);
  };
  const visit = (probe: number): boolean => (meet(probe), --visitsLeft <= 0);
  for (; owner < drawn.length; owner++) {
    const { primitives, matrix, parts, sizes } = drawn[owner];
    for (const { attributes, indices, material } of primitives) {
      const { values, partOf } = parts.streams.get(attributes.position)!;
      twoSided = material?.doubleSided ?? false;
      face.place(matrix);
      for (let start = 0; start < indices.length; start += RUN) {
        const end = Math.min(start + RUN, indices.length);
        if (!tree.hasAnyIn(boundRun(box, boxOfRun(values, indices, start, end), matrix))) continue;
        for (let at = start; at < end; at += 3) {
          if (!face.load(values, indices, at)) continue;
          part = partOf[indices[at]];
          face.bound(box, sizes[part] * scales[owner] / GAPS);
          visitsLeft = Math.max(visitsLeft, LATE_VISITS);
          tree.search(box, visit);
        }
      }
    }
  }
  for (const [sizes, lowest] of lowered) sizes.set(lowest);
}

function boxOfRun(values: ArrayLike<number>, corners: Primitive["indices"], start: number, end: number): Bounds {
  let left = Infinity, bottom = Infinity, back = Infinity, right = -Infinity, top = -Infinity, front = -Infinity;
  for (let at = start; at < end; at++) {
    const from = 3 * corners[at], x = values[from], y = values[from + 1], z = values[from + 2];
    if (x < left) left = x;
    if (x > right) right = x;
    if (y < bottom) bottom = y;
    if (y > top) top = y;
    if (z < back) back = z;
    if (z > front) front = z;
  }
  return { min: [left, bottom, back], max: [right, top, front] };
}

/** Writes a box in the world that holds the `bound` of any triangle within `own`. */
function boundRun(box: Float64Array, own: Bounds, matrix: Mat4): Float64Array {
  const { min, max } = boxAfter(own, matrix), x = max[0] - min[0], y = max[1] - min[1], z = max[2] - min[2];
  // Over the root of the largest area that fits in the box.
  const margin = Math.sqrt(x * y + y * z + z * x);
  for (let k = 0; k < 3; k++) {
    box[k] = min[k] - margin;
    box[3 + k] = max[k] + margin;
  }
  return box;
}

/** For each way that each part faces, of six, its largest triangle. */
interface Largest {
  areas: Float32Array;
  primitives: Uint32Array;
  corners: Uint32Array;
}

function largestOf({ primitives, parts }: Drawn, face: Face): Largest {
  const slots = 6 * parts.areas.length, ranks = new Uint32Array(parts.areas.length);
  const best = { areas: new Float32Array(slots), primitives: new Uint32Array(slots), corners: new Uint32Array(slots) };
  primitives.forEach(({ attributes, indices }, primitive) => {
    const { values, partOf } = parts.streams.get(attributes.position)!;
    for (let at = 0; (at = nextSample(indices, at, partOf, ranks)) < indices.length; at += 3) {
      if (!face.load(values, indices, at)) continue;
      const slot = 6 * partOf[indices[at]] + face.direction();
      if (face.area <= best.areas[slot]) continue;
      best.areas[slot] = face.area;
      best.primitives[slot] = primitive;
      best.corners[slot] = at;
    }
  });
  return best;
}

/** The first triangle from corner `at` on that can become a probe. `ranks` counts the triangles of each part. */
function nextSample(indices: Primitive["indices"], at: number, partOf: Uint32Array, ranks: Uint32Array): number {
  for (; at < indices.length; at += 3) {
    const rank = ranks[partOf[indices[at]]]++;
    if (rank % SAMPLING === 0 || rank <= DENSE) break;
  }
  return at;
}

function probesOf(drawn: readonly Drawn[]): Probes {
  const face = new Face(), largest = new Map<Parts, Largest>();
  let total = 0;
  for (const one of drawn) {
    const { areas } = remembered(largest, one.parts, () => largestOf(one, face));
    for (let slot = 0; slot < areas.length; slot++) if (areas[slot] > 0) total++;
  }

  const stride = Math.ceil(total / MOST_PROBES), count = Math.ceil(total / stride) || 0;
  const probes: Probes = {
    centres: new Float64Array(3 * count),
    normals: new Float64Array(3 * count),
    corners: new Float64Array(9 * count),
    noises: new Float64Array(count),
    twoSided: new Uint8Array(count),
    parts: new Uint32Array(count),
    owners: new Uint32Array(count),
  };
  let seen = 0, probe = 0;
  drawn.forEach(({ primitives, matrix, parts }, owner) => {
    const best = largest.get(parts)!, scale = magnitudeOf(matrix), { corners } = face;
    face.place(matrix);
    best.areas.forEach((area, slot) => {
      if (!(area > 0) || seen++ % stride !== 0) return;
      const { attributes, indices, material } = primitives[best.primitives[slot]];
      face.load(parts.streams.get(attributes.position)!.values, indices, best.corners[slot]);
      for (let k = 0; k < 3; k++) probes.centres[3 * probe + k] = (corners[k] + corners[3 + k] + corners[6 + k]) / 3;
      probes.normals.set([face.x, face.y, face.z], 3 * probe);
      probes.corners.set(corners, 9 * probe);
      probes.noises[probe] = face.noise * scale;
      probes.twoSided[probe] = Number(material?.doubleSided ?? false);
      probes.parts[probe] = slot / 6;
      probes.owners[probe++] = owner;
    });
  });
  return probes;
}
