import { smoothNormals } from "../../../../core/geometry/smooth_normals.ts";
import { counted, type Primitive, type Reporter } from "../../../../core/mod.ts";
import type { Floats, M3dDocument } from "../file/document.ts";
import { COORDINATE_BYTES, fullCoordinate } from "../file/tables.ts";

export interface Surface {
  primitive: Primitive;
  /** Each vertex's position entry. */
  entries: Int32Array;
  normalEntries?: Int32Array;
}

/** Exporters shrink normals along with the model. One shorter than this many integer steps has lost its direction. */
const LEAST_STEPS = 3;
/** Rounding turns a few small faces over, but not this share of them. */
const BACKWARD_SHARE = 0.25;
const SAMPLED_FACES = 4096;

/** Gives every surface unit normals: the stored ones where they are of use, and smooth ones elsewhere. */
export function addNormals(surfaces: Surface[], document: M3dDocument, reporter: Reporter): void {
  const { coordinates } = document.vertices;
  const full = fullCoordinate(COORDINATE_BYTES[document.coordinates]);
  const shortest = full > 1 ? LEAST_STEPS / full : 1e-20;
  let smooth: Float32Array | undefined;
  let replaced = 0, turned = 0;
  for (const { primitive, entries, normalEntries } of surfaces) {
    if (primitive.mode !== "triangles" && !normalEntries) continue;
    const normals = new Float32Array(entries.length * 3);
    for (let vertex = 0, to = 0; vertex < entries.length; vertex++, to += 3) {
      const from = normalEntries ? normalEntries[vertex] * 4 : -1;
      if (from >= 0) {
        const x = coordinates[from], y = coordinates[from + 1], z = coordinates[from + 2];
        const length = Math.sqrt(x * x + y * y + z * z);
        if (length >= shortest && length < Infinity) {
          // A normal that is of unit length as far as floats go keeps its exact value.
          const factor = Math.abs(length - 1) < 1e-6 ? 1 : 1 / length;
          normals[to] = x * factor;
          normals[to + 1] = y * factor;
          normals[to + 2] = z * factor;
          continue;
        }
        replaced++;
      }
      smooth ??= smoothAroundEntries(surfaces, coordinates);
      for (let k = 0; k < 3; k++) normals[to + k] = smooth[entries[vertex] * 3 + k];
    }
    if (normalEntries && primitive.mode === "triangles") turned += turnBackwardNormals(primitive, normals);
    primitive.attributes.normal = { array: normals, size: 3 };
  }
  if (replaced) {
    reporter.note("mended-normals", `replaced ${counted(replaced, "normal")} too short to have a direction`);
  }
  if (turned) reporter.note("mended-normals", `turned ${counted(turned, "normal")} that opposed the winding`);
}

/** Smooths across materials and UV seams, as the reference reader does. */
function smoothAroundEntries(surfaces: Surface[], coordinates: Floats): Float32Array {
  const points = new Float64Array(coordinates.length / 4 * 3);
  for (let from = 0, to = 0; from < coordinates.length; from++) if (from % 4 < 3) points[to++] = coordinates[from];
  const solid = surfaces.filter(({ primitive }) => primitive.mode === "triangles");
  const triangles = new Uint32Array(solid.reduce((sum, { primitive }) => sum + primitive.indices.length, 0));
  let to = 0;
  for (const { primitive: { indices }, entries } of solid) {
    for (let at = 0; at < indices.length; at++) triangles[to++] = entries[indices[at]];
  }
  return smoothNormals(points, triangles);
}

function turnBackwardNormals({ indices, attributes }: Primitive, normals: Float32Array): number {
  const positions = attributes.position.array;
  const faces = indices.length / 3, step = Math.ceil(faces / SAMPLED_FACES);
  let backward = 0;
  for (let at = 0; at < indices.length; at += 3 * step) {
    const a = indices[at] * 3, b = indices[at + 1] * 3, c = indices[at + 2] * 3;
    let agreement = 0;
    for (let k = 0; k < 3; k++) {
      const i = (k + 1) % 3, j = (k + 2) % 3;
      const across = (positions[b + i] - positions[a + i]) * (positions[c + j] - positions[a + j]) -
        (positions[b + j] - positions[a + j]) * (positions[c + i] - positions[a + i]);
      agreement += across * (normals[a + k] + normals[b + k] + normals[c + k]);
    }
    if (agreement < 0) backward++;
  }
  if (backward * step <= BACKWARD_SHARE * faces) return 0;
  const wanted = smoothNormals(positions, indices);
  let turned = 0;
  for (let at = 0; at < normals.length; at += 3) {
    if (normals[at] * wanted[at] + normals[at + 1] * wanted[at + 1] + normals[at + 2] * wanted[at + 2] >= 0) continue;
    for (let k = at; k < at + 3; k++) normals[k] = 0 - normals[k];
    turned++;
  }
  return turned;
}
