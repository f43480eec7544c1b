import { smoothNormals } from "../../core/geometry/mod.ts";
import { countedNames } from "../../core/internal.ts";
import {
  type IndexArray,
  type Limits,
  type Mesh,
  morphedValues,
  type MorphTarget,
  type PassContext,
  type Primitive,
  primitivesOf,
  type Scene,
  valuesOf,
  vertexCount,
} from "../../core/mod.ts";
import { pinsOf } from "../edits/pins.ts";
import {
  compactPool,
  concatenated,
  drawingsOf,
  replacePrimitives,
  slotsFor,
  withCornerStream,
} from "../edits/primitives.ts";
import { demandRoomForDeltas } from "../edits/room.ts";
import { vertexPools } from "../edits/sharing.ts";
import { faceTriangle } from "../edits/triangles.ts";
import { labelsOf } from "./labels.ts";
import type { Target } from "./target.ts";

// The cosine of about a quarter of a degree.
const SAME_DIRECTION = 0.99999;
// Vertices for each corner that is drawn.
const SPARSE_POOL = 16;

/** Gives normals to the primitives that `differs` picks, which the target's engines would shade in another way. */
export function fitShading(
  scene: Scene,
  meshes: readonly Mesh[],
  differs: (primitive: Primitive) => boolean,
  { format, holds }: Target,
  context: Omit<PassContext, "options">,
): void {
  const { frozen } = pinsOf(scene);
  const slots = slotsFor(meshes.flatMap((mesh) => primitivesOf(mesh)));
  const changed = meshes.filter((mesh) => {
    const shaded = new Map<Primitive, Primitive>();
    for (const level of [mesh.primitives, ...mesh.lods]) {
      // Smooth shading runs across all the primitives that share vertices.
      for (const pool of Map.groupBy(level.filter(differs), ({ attributes }) => attributes.position).values()) {
        const results = withNormals(
          frozen.has(pool[0]) ? pool : pared(pool, slots),
          holds.impliedShading === "none",
          context.limits,
        );
        results?.forEach((result, at) => shaded.set(pool[at], result));
      }
    }
    if (holds.normals) replacePrimitives(mesh, (primitive) => shaded.get(primitive) ?? primitive);
    return shaded.size > 0;
  });
  if (changed.length === 0) return;
  const labels = labelsOf(scene);
  const names = countedNames(changed.map((mesh) => labels.get(mesh) ?? mesh), "mesh", "meshes");
  if (holds.normals) context.note("computed-normals", `gave normals to ${names}, to keep the shading in ${format}`);
  else if (holds.impliedShading !== "none") {
    const look = holds.impliedShading === "flat" ? "faceted" : "rounded at the edges";
    context.warn("lost-attribute", `${format} has only ${holds.impliedShading} shading; ${names} will look ${look}`);
  }
}

/** Thousands of meshes may each draw a little from one pool, and must not each get normals for all of it. */
function pared(pool: Primitive[], slots: Uint32Array): Primitive[] {
  const corners = pool.reduce((sum, { indices }) => sum + indices.length, 0);
  if (vertexCount(pool[0]) < SPARSE_POOL * corners || vertexPools(pool).length > 1) return pool;
  const copies = pool.map((primitive) => ({ ...primitive }));
  compactPool(drawingsOf(copies, ({ indices }) => indices), slots);
  return copies;
}

/** Primitives of one set of vertices, with normals. Undefined where flat and smooth are alike, unless `always`. */
function withNormals(pool: Primitive[], always: boolean, limits: Limits): Primitive[] | undefined {
  const positions = valuesOf(pool[0].attributes.position);
  const indices = concatenated(Uint32Array, pool.map(({ indices }) => indices));
  const smooth = smoothNormals(positions, indices);
  const flat = flatNormals(positions, indices, smooth);
  const bends = pool.some(({ skin, targets }) => skin || targets.length);
  if (!always && (bends ? sharesNoVertex(indices, smooth.length / 3) : areAlike(flat, smooth, indices))) {
    return undefined;
  }
  demandRoomForDeltas(pool, limits);
  const normal = { array: smooth, size: 3 };
  let start = 0;
  return pool.map((primitive) => {
    const array = flat.subarray(start, start += 3 * primitive.indices.length);
    const isSmooth = primitive.shading === "smooth";
    const result = isSmooth
      ? { ...primitive, attributes: { ...primitive.attributes, normal } }
      : withCornerStream(primitive, "normal", { array, size: 3 }, limits);
    return { ...result, targets: withNormalDeltas(result, isSmooth ? indices : result.indices) };
  });
}

/** A primitive's morph targets, each turning the normals as it turns the `triangles` around them. */
function withNormalDeltas(primitive: Primitive, triangles: IndexArray): MorphTarget[] {
  const { targets, attributes } = primitive;
  return targets.map((target, at) => {
    if (!target.position) return target;
    const morphed = morphedValues(primitive, "position", targets.map((_, other) => Number(other === at)));
    const atRest = valuesOf(attributes.normal!);
    return {
      ...target,
      normal: { array: smoothNormals(morphed, triangles).map((part, k) => part - atRest[k]), size: 3 },
    };
  });
}

/** For each corner, its triangle's normal. A triangle with no area takes those of its vertices. */
function flatNormals(positions: ArrayLike<number>, indices: IndexArray, ofVertices: Float32Array): Float32Array {
  const normals = new Float32Array(3 * indices.length);
  const facing = new Float64Array(3);
  for (let at = 0; at < indices.length; at += 3) {
    const area = faceTriangle(positions, indices, at, facing);
    for (let corner = at; corner < at + 3; corner++) {
      // Adding 0 turns -0 into 0, so that equal normals have equal bytes.
      for (let k = 0; k < 3; k++) normals[3 * corner + k] = area ? facing[k] + 0 : ofVertices[3 * indices[corner] + k];
    }
  }
  return normals;
}

function areAlike(flat: Float32Array, smooth: Float32Array, indices: Uint32Array): boolean {
  return indices.every((vertex, corner) => {
    const a = 3 * corner, b = 3 * vertex;
    return flat[a] * smooth[b] + flat[a + 1] * smooth[b + 1] + flat[a + 2] * smooth[b + 2] > SAME_DIRECTION;
  });
}

function sharesNoVertex(indices: Uint32Array, vertices: number): boolean {
  const used = new Uint8Array(vertices);
  return indices.every((vertex) => used[vertex]++ === 0);
}
