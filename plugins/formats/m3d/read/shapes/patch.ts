import { smoothNormals } from "../../../../../core/geometry/mod.ts";
import { dot } from "../../../../../core/internal.ts";
import {
  compose,
  determinant,
  type Mat4,
  normalMatrix,
  type PrimitiveMode,
  type Quat,
  transformPoint,
  type Vec2,
  type Vec3,
} from "../../../../../core/mod.ts";

/** A piece of surface or some lines, in the file's units and with V running upward. */
export interface Patch {
  mode: PrimitiveMode;
  positions: Float64Array;
  /** Lines have zeros here and in `uvs`. */
  normals: Float32Array;
  uvs: Float32Array;
  colors: Uint32Array;
  indices: Uint32Array;
}

/** All of a shape that has one mode and one material. */
export interface Part {
  material: string;
  patch: Patch;
}

/** How fine patches are, the checks against limits that come before any allocation, and where losses are noted. */
export interface Detail {
  /** In a full circle. */
  segments: number;
  checkSegments(count: number): void;
  claimVertices(count: number): void;
  omit(what: string): void;
  /** Whether vertices are only claimed, and patches left empty. */
  countsOnly?: boolean;
}

export interface Sample {
  point: Vec3;
  normal?: Vec3;
  uv: Vec2;
}

/** `a + b x factor`. */
export const along = (a: Vec3, b: Vec3, factor: number): Vec3 => [
  a[0] + b[0] * factor,
  a[1] + b[1] * factor,
  a[2] + b[2] * factor,
];
export const ORIGIN: Vec3 = [0, 0, 0];
export const unit = (a: Vec3): Vec3 => dot(a, a) > 0 ? along(ORIGIN, a, 1 / Math.hypot(...a)) : [0, 1, 0];
export const turn = (vector: Vec3, rotation: Quat): Vec3 => transformPoint(compose({ rotation }), vector);

export function allocatePatch(mode: Patch["mode"], vertices: number, indices: number): Patch {
  return {
    mode,
    positions: new Float64Array(vertices * 3),
    normals: new Float32Array(vertices * 3),
    uvs: new Float32Array(vertices * 2),
    colors: new Uint32Array(vertices),
    indices: new Uint32Array(indices),
  };
}

export function polyline(segments: number, detail: Detail, pointAt: (step: number) => Vec3): Patch {
  detail.claimVertices(segments + 1);
  if (detail.countsOnly) return allocatePatch("lines", 0, 0);
  const patch = allocatePatch("lines", segments + 1, segments * 2);
  for (let step = 0; step <= segments; step++) patch.positions.set(pointAt(step), step * 3);
  for (let at = 0; at < segments * 2; at++) patch.indices[at] = at + 1 >> 1;
  return patch;
}

/** A surface whose front is the side from which columns run rightward and rows upward. It is sampled row by row. */
export function grid(
  columns: number,
  rows: number,
  detail: Detail,
  sampleAt: (column: number, row: number) => Sample,
): Patch {
  detail.claimVertices((columns + 1) * (rows + 1));
  if (detail.countsOnly) return allocatePatch("triangles", 0, 0);
  const patch = allocatePatch("triangles", (columns + 1) * (rows + 1), columns * rows * 6);
  const { positions } = patch;
  let hasNormals = true, length = 0;
  for (let row = 0, vertex = 0; row <= rows; row++) {
    for (let column = 0; column <= columns; column++, vertex++) {
      const { point, normal, uv } = sampleAt(column, row);
      positions.set(point, vertex * 3);
      patch.uvs.set(uv, vertex * 2);
      if (normal) patch.normals.set(unit(normal), vertex * 3);
      else hasNormals = false;
    }
  }
  const coincide = (a: number, b: number): boolean =>
    positions[a * 3] === positions[b * 3] && positions[a * 3 + 1] === positions[b * 3 + 1] &&
    positions[a * 3 + 2] === positions[b * 3 + 2];
  // Where a row shrinks to a point, as at a pole, half of its triangles have no area.
  const addTriangle = (a: number, b: number, c: number): void => {
    if (coincide(a, b) || coincide(b, c) || coincide(c, a)) return;
    patch.indices[length++] = a;
    patch.indices[length++] = b;
    patch.indices[length++] = c;
  };
  for (let cell = 0; cell < columns * rows; cell++) {
    const low = cell + Math.floor(cell / columns), high = low + columns + 1;
    addTriangle(low, low + 1, high + 1);
    addTriangle(low, high + 1, high);
  }
  patch.indices = patch.indices.subarray(0, length);
  if (!hasNormals) patch.normals = smoothNormals(positions, patch.indices);
  return patch;
}

/** A transformed copy, whose fronts stay outside under a mirror. */
export function placed(patch: Patch, matrix: Mat4): Patch {
  const moved = <Values extends Float32Array | Float64Array>(values: Values, m: Mat4): Values => {
    const out = values.slice() as Values;
    for (let at = 0; at < out.length; at += 3) {
      for (let k = 0; k < 3; k++) {
        out[at + k] = m[k] * values[at] + m[4 + k] * values[at + 1] + m[8 + k] * values[at + 2] + m[12 + k];
      }
    }
    return out;
  };
  const positions = moved(patch.positions, matrix), normals = moved(patch.normals, normalMatrix(matrix));
  for (let at = 0; at < normals.length; at += 3) {
    const length = Math.sqrt(normals[at] ** 2 + normals[at + 1] ** 2 + normals[at + 2] ** 2);
    for (let k = 0; k < 3; k++) normals[at + k] = length > 0 ? normals[at + k] / length : Number(k === 1);
  }
  const mirrored = patch.mode === "triangles" && determinant(matrix) < 0;
  return { ...patch, positions, normals, indices: mirrored ? patch.indices.toReversed() : patch.indices };
}

/** Patches of one mode as a single one. */
export function joined(patches: Patch[]): Patch {
  const total = (field: "colors" | "indices"): number => patches.reduce((sum, patch) => sum + patch[field].length, 0);
  const whole = allocatePatch(patches[0].mode, total("colors"), total("indices"));
  let vertex = 0, index = 0;
  for (const { positions, normals, uvs, colors, indices } of patches) {
    whole.positions.set(positions, vertex * 3);
    whole.normals.set(normals, vertex * 3);
    whole.uvs.set(uvs, vertex * 2);
    whole.colors.set(colors, vertex);
    for (let at = 0; at < indices.length; at++) whole.indices[index++] = vertex + indices[at];
    vertex += colors.length;
  }
  return whole;
}
