import { determinant, IDENTITY, type Mat4, type Primitive } from "../../../core/mod.ts";

// Surfaces closer than this share of their coordinates were in one plane before float32 rounded them.
const NOISE = 3e-7;

/** One triangle at a time, in the world, with the unit normal of its front in `x`, `y` and `z`. */
export class Face {
  readonly corners: Float64Array = new Float64Array(9);
  readonly #matrix = Float64Array.from(IDENTITY);
  #front = 1;
  x = 0;
  y = 0;
  z = 0;
  area = 0;
  /** Its half of the gap that is only rounding, in the mesh's units. */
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

  /** How far a point is in front of its plane. */
  heightOf(points: Float64Array, at: number): number {
    const c = this.corners;
    return this.x * (points[at] - c[0]) + this.y * (points[at + 1] - c[1]) + this.z * (points[at + 2] - c[2]);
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
