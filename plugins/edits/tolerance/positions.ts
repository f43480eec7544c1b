import { boxOf } from "../../../core/geometry/box.ts";
import {
  type Bounds,
  IDENTITY,
  type Limits,
  type Mat4,
  type Mesh,
  meshesOf,
  multiply,
  poseOf,
  primitivesOf,
  remembered,
  type Scene,
} from "../../../core/mod.ts";
import { magnitudeOf } from "../rigid_skeleton/rigid.ts";
import { readiedMeshes } from "../pools.ts";
import { type Drawn, heedGaps } from "./gaps.ts";
import { type Parts, partsOf, sizesOf } from "./parts.ts";
import { MAX_ERROR } from "./shares.ts";

/** How finely a mesh's positions must be kept. Lengths are in the mesh's units. */
export interface PositionTolerance {
  /** How far any coordinate may move. */
  error: number;
  /** The smallest of `sizes`. */
  size: number;
  /** The length that each part's error is measured against. */
  sizes: Float64Array;
  parts: Parts;
  /** The box around what the mesh draws. */
  box: Bounds;
}

// Gaps are sought at every mesh's first place, and at further places up to this many triangles in all.
const INSTANCED_TRIANGLES = 250_000;

/** Where each mesh is drawn at rest. A skinned one goes with its first joint. */
export function placesOfMeshes(scene: Scene): Map<Mesh, Mat4[]> {
  const { world } = poseOf(scene);
  const places = new Map<Mesh, Mat4[]>();
  for (const [{ mesh }, matrix] of world) if (mesh) remembered(places, mesh, () => []).push(matrix);
  for (const mesh of meshesOf(scene)) {
    const skin = mesh.primitives.find(({ skin }) => skin)?.skin;
    if (skin) places.set(mesh, [multiply(world.get(skin.joints[0]) ?? IDENTITY, skin.inverseBinds[0])]);
    else if (!places.has(mesh)) places.set(mesh, [IDENTITY]);
  }
  return places;
}

/**
 * Measures the scene when first asked, so ask before changing it. A part may move by `MAX_ERROR` of its size, which is its
 * diagonal, or less when it is thin or lies close and parallel to another surface.
 */
export function positionTolerances(scene: Scene, limits: Limits): (mesh: Mesh) => PositionTolerance {
  let known: Map<Mesh, PositionTolerance> | undefined;
  return (mesh) => (known ??= measure(scene, limits)).get(mesh)!;
}

function measure(scene: Scene, limits: Limits): Map<Mesh, PositionTolerance> {
  const readied = readiedMeshes(scene, limits);
  const drawn: Drawn[] = [];
  let spare = INSTANCED_TRIANGLES;
  const measured = Array.from(placesOfMeshes(scene), ([mesh, places]) => {
    const parts = partsOf(primitivesOf(readied(mesh))), shown = places.filter((matrix) => magnitudeOf(matrix) > 0);
    const sizes = sizesOf(parts, stretchOf(shown));
    const primitives = readied(mesh).primitives.filter(({ mode }) => mode === "triangles");
    const triangles = primitives.reduce((sum, { indices }) => sum + indices.length / 3, 1);
    const instances = Math.max(0, Math.min(shown.length - 1, Math.floor(spare / triangles)));
    spare -= instances * triangles;
    for (const matrix of shown.slice(0, 1 + instances)) drawn.push({ primitives, matrix, parts, sizes });
    return { mesh, parts, sizes };
  });
  heedGaps(drawn);
  return new Map(measured.map(({ mesh, parts, sizes }) => {
    const size = sizes.reduce((least, size) => Math.min(least, size));
    const error = size < Infinity ? MAX_ERROR * size : Infinity;
    return [mesh, { error, size, sizes, parts, box: boxOf(parts.boxes.subarray(6)) }];
  }));
}

/** For each axis, the least share of the longest axis that it has in any of these places. */
function stretchOf(places: Mat4[]): number[] {
  return [0, 4, 8].map((at) =>
    places.reduce((least, m) => Math.min(least, Math.hypot(m[at], m[at + 1], m[at + 2]) / magnitudeOf(m)), 1)
  );
}

// Float32 rounds by up to this share of a value.
const ROUNDING = 2 ** -24;
// Baking should lose nothing, and often precedes a step that needs the rest of the error.
const SHARE_FOR_BAKING = 0.1;

/** Floats around the middle of a box are as good as a grid of this many steps across it. */
export const FLOAT32_STEPS: number = SHARE_FOR_BAKING / ROUNDING;

/** Whether a mesh keeps its shape in float32 once `matrix` is baked into it. */
export function survivesFloat32({ error, box: { min, max } }: PositionTolerance, matrix: Mat4): boolean {
  if (error === Infinity) return true;
  const own = min.map((low, axis) => Math.max(-low, max[axis])), scale = magnitudeOf(matrix);
  const baked = own.map((_, row) =>
    own.reduce((sum, reach, axis) => sum + reach * Math.abs(matrix[4 * axis + row]), Math.abs(matrix[12 + row]))
  );
  // Rounding about as coarse as the mesh has had already is no loss.
  const allowed = Math.max(SHARE_FOR_BAKING * error, 2 * ROUNDING * Math.max(...own));
  return scale === 0 || ROUNDING * Math.max(...baked) <= allowed * scale;
}
