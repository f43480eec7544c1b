// A sign just off a wall flickers once rounding puts both in one plane, so a gap counts as a size of both surfaces.
import { determinant, IDENTITY, type Mat4, type Primitive } from "../../../core/mod.ts";
import { magnitudeOf } from "../rigid_skeleton/rigid.ts";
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
// Surfaces closer than this share of their coordinates were in one plane before float32 rounded them.
const NOISE = 3e-7;
const MOST_PROBES = 1 << 15;

/** Points on the largest triangles of each part, from which other surfaces are sought. */
interface Probes {
  centres: Float64Array;
  normals: Float64Array;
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
  let owner = 0, part = 0, twoSided = false;
  const visit = (probe: number): void => {
    const at = 3 * probe, { x, y, z, corners } = face;
    const cosine = x * normals[at] + y * normals[at + 1] + z * normals[at + 2];
    // Of two surfaces that face opposite ways, only one is drawn from any side.
    if (!((twoSided || probes.twoSided[probe] ? Math.abs(cosine) : cosine) > PARALLEL)) return;
    const gap = Math.abs(
      x * (centres[at] - corners[0]) + y * (centres[at + 1] - corners[1]) + z * (centres[at + 2] - corners[2]),
    );
    if (gap <= probes.noises[probe] + face.noise * scales[owner] || !face.covers(centres, at)) return;
    lower(owner, part, gap);
    lower(probes.owners[probe], probes.parts[probe], gap);
  };
  for (; owner < drawn.length; owner++) {
    const { primitives, matrix, parts, sizes } = drawn[owner];
    for (const { attributes, indices, material } of primitives) {
      const { values, partOf } = parts.streams.get(attributes.position)!;
      twoSided = material?.doubleSided ?? false;
      face.place(matrix);
      for (let at = 0; at < indices.length; at += 3) {
        if (!face.load(values, indices, at)) continue;
        part = partOf[indices[at]];
        face.bound(box, sizes[part] * scales[owner] / GAPS);
        tree.search(box, visit);
      }
    }
  }
  for (const [sizes, lowest] of lowered) sizes.set(lowest);
}

/** One for each way that a part faces, of six. */
function probesOf(drawn: readonly Drawn[]): Probes {
  const face = new Face();
  const largest = new Map<Parts, { areas: Float32Array; primitives: Uint32Array; corners: Uint32Array }>();
  let total = 0;
  for (const { primitives, parts } of drawn) {
    const slots = 6 * parts.areas.length;
    const known = largest.get(parts);
    const best = known ??
      { areas: new Float32Array(slots), primitives: new Uint32Array(slots), corners: new Uint32Array(slots) };
    largest.set(parts, best);
    for (let primitive = 0; !known && primitive < primitives.length; primitive++) {
      const { attributes, indices } = primitives[primitive],
        { values, partOf } = parts.streams.get(attributes.position)!;
      for (let at = 0; at < indices.length; at += 3) {
        if (!face.load(values, indices, at)) continue;
        const slot = 6 * partOf[indices[at]] + face.direction();
        if (face.area <= best.areas[slot]) continue;
        best.areas[slot] = face.area;
        best.primitives[slot] = primitive;
        best.corners[slot] = at;
      }
    }
    for (let slot = 0; slot < slots; slot++) if (best.areas[slot] > 0) total++;
  }

  const stride = Math.ceil(total / MOST_PROBES), count = Math.ceil(total / stride) || 0;
  const probes: Probes = {
    centres: new Float64Array(3 * count),
    normals: new Float64Array(3 * count),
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
      probes.noises[probe] = face.noise * scale;
      probes.twoSided[probe] = Number(material?.doubleSided ?? false);
      probes.parts[probe] = slot / 6;
      probes.owners[probe++] = owner;
    });
  });
  return probes;
}

/** One triangle at a time, in the world, with the unit normal of its front in `x`, `y` and `z`. */
class Face {
  readonly corners: Float64Array = new Float64Array(9);
  readonly #matrix = Float64Array.from(IDENTITY);
  #front = 1;
  x = 0;
  y = 0;
  z = 0;
  area = 0;
  /** In the mesh's units. */
  noise = 0;

  place(matrix: Mat4): void {
    this.#matrix.set(matrix);
    this.#front = determinant(matrix) < 0 ? -1 : 1;
  }

  /** Returns whether it has an area. */
  load(values: ArrayLike<number>, indices: Primitive["indices"], first: number): boolean {
    const m = this.#matrix, c = this.corners;
    let farthest = 0;
    for (let corner = 0, to = 0; corner < 3; corner++, to += 3) {
      const from = 3 * indices[first + corner], x = values[from], y = values[from + 1], z = values[from + 2];
      c[to] = m[0] * x + m[4] * y + m[8] * z + m[12];
      c[to + 1] = m[1] * x + m[5] * y + m[9] * z + m[13];
      c[to + 2] = m[2] * x + m[6] * y + m[10] * z + m[14];
      if (x * x + y * y + z * z > farthest) farthest = x * x + y * y + z * z;
    }
    const ux = c[3] - c[0], uy = c[4] - c[1], uz = c[5] - c[2], vx = c[6] - c[0], vy = c[7] - c[1], vz = c[8] - c[2];
    const x = uy * vz - uz * vy, y = uz * vx - ux * vz, z = ux * vy - uy * vx;
    const length = Math.sqrt(x * x + y * y + z * z), factor = this.#front / length;
    this.x = x * factor;
    this.y = y * factor;
    this.z = z * factor;
    this.area = length / 2;
    this.noise = NOISE * Math.sqrt(farthest) / 2;
    return length > 0 && length < Infinity;
  }

  /** Which of the six directions along the axes it faces most. */
  direction(): number {
    const x = Math.abs(this.x), y = Math.abs(this.y), z = Math.abs(this.z);
    if (x >= y && x >= z) return this.x > 0 ? 0 : 1;
    return y >= z ? this.y > 0 ? 2 : 3 : this.z > 0 ? 4 : 5;
  }

  /** Writes the box that it sweeps along its normal, by `reach` or, if that is less, by about its own size. */
  bound(box: Float64Array, reach: number): void {
    const c = this.corners, depth = Math.min(reach, Math.sqrt(this.area));
    for (let k = 0; k < 3; k++) {
      const a = c[k], b = c[3 + k], d = c[6 + k];
      const margin = depth * Math.abs(k === 0 ? this.x : k === 1 ? this.y : this.z);
      box[k] = (a < b ? a < d ? a : d : b < d ? b : d) - margin;
      box[3 + k] = (a > b ? a > d ? a : d : b > d ? b : d) + margin;
    }
  }

  /** Whether a point lies straight above or below it. */
  covers(points: Float64Array, at: number): boolean {
    const c = this.corners;
    for (let from = 0; from < 9; from += 3) {
      const to = (from + 3) % 9;
      const ux = c[to] - c[from], uy = c[to + 1] - c[from + 1], uz = c[to + 2] - c[from + 2];
      const vx = points[at] - c[from], vy = points[at + 1] - c[from + 1], vz = points[at + 2] - c[from + 2];
      const turn = this.x * (uy * vz - uz * vy) + this.y * (uz * vx - ux * vz) + this.z * (ux * vy - uy * vx);
      if (turn * this.#front < -1e-9 * this.area) return false;
    }
    return true;
  }
}
