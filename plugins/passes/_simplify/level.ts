import { boxOf } from "../../../core/geometry/mod.ts";
import { compactVertices, float32Of, type Primitive, remapVertices, vertexCount } from "../../../core/mod.ts";
import { classify, storeSame } from "../../edits/equal_vertices.ts";
import { impliesNormals, withImpliedNormals } from "../../edits/implied_normals.ts";
import { allStreamsOf, concatenated, renumber } from "../../edits/primitives.ts";
import { surfaceOf } from "../../edits/joined_surface.ts";
import type { PositionTolerance } from "../../edits/tolerance/mod.ts";
import { elementPicker } from "../_shared/pick.ts";
import { type Batch, batchesOf } from "./batches.ts";
import { featuresOf } from "./features.ts";
import { type Attempt, settle } from "./search.ts";

type Library = typeof import("meshoptimizer/simplifier").MeshoptSimplifier;

/** When to stop simplifying. */
export interface Goal {
  /** The share of triangles and points to keep. */
  ratio: number;
  /** The largest error, as a share of a size. */
  maxError: number;
  /** Whether that size is the whole mesh's, as for a level that is seen from afar, and not each part's. */
  isOfWholeMesh?: boolean;
  lockBorder: boolean;
  /** False when no ratio was given. */
  thinsPoints: boolean;
}

/** A level of detail, with its error as a share of a size. */
export interface Simplified {
  primitives: Primitive[];
  error: number;
  /** How many connected parts are gone. */
  lostParts: number;
}

// The library's flags for a vertex.
const LOCKED = 1, ON_SEAM = 2;
const WEIGHT_OF_COLOR = 1;

export function countTriangles(primitives: Primitive[]): number {
  return primitives.reduce((sum, { mode, indices }) => sum + (mode === "triangles" ? indices.length / 3 : 0), 0);
}

/**
 * Prepares the primitives of one level, and returns a function that makes coarser copies of them. Error is a share of
 * the mesh's longest side, or with a `maxError`, of each part's size where that is less.
 */
export async function simplifierOf(
  level: Primitive[],
  tolerance: PositionTolerance,
): Promise<(goal: Goal) => Simplified> {
  const { MeshoptSimplifier: library } = await import("meshoptimizer/simplifier");
  await library.ready;
  const welded = level.map(withImpliedNormals).map(weldExactly);
  const { positions, starts } = surfaceOf(welded);
  const extent = extentOf(positions);
  const placeOf = classify([{ array: positions, size: 3 }]).classOf;
  const places = welded.map((part, at) => placeOf.subarray(starts[at].vertex, starts[at].vertex + vertexCount(part)));
  const flags = vertexFlags(welded, places, placeOf.length);
  return (goal) => {
    let error = 0;
    const before = new Uint8Array(tolerance.sizes.length), after = before.slice();
    const fewerCorners = (primitive: Primitive, at: number): Uint32Array => {
      const partOf = partsOfVertices(level[at], primitive, tolerance);
      const batches = !goal.isOfWholeMesh && goal.maxError < Infinity
        ? batchesOf(primitive.indices, partOf, tolerance)
        : [];
      const kept = concatenated(
        Uint32Array,
        piecesOf(primitive, flags[at], batches).map((piece) => {
          const size = Math.min(extent, piece.size);
          const [indices, distance] = fewerTriangles(library, piece, { ...goal, maxError: goal.maxError * size });
          error = Math.max(error, distance / size);
          return piece.sources ? indices.map((vertex) => piece.sources![vertex]) : indices;
        }),
      );
      for (let vertex = 0; vertex < partOf.length; vertex++) before[partOf[vertex]] = 1;
      for (let corner = 0; corner < kept.length; corner += 3) after[partOf[kept[corner]]] = 1;
      return kept;
    };
    const primitives = welded.map((primitive, at) => {
      if (primitive.mode === "lines" || primitive.indices.length === 0) return { ...level[at] };
      const indices = primitive.mode === "points" ? fewerPoints(library, primitive, goal) : fewerCorners(primitive, at);
      if (indices.length === 0 || indices.length === primitive.indices.length) return { ...level[at] };
      const coarser = compactVertices(primitive, indices);
      if (impliesNormals(level[at])) delete coarser.attributes.normal;
      return coarser;
    });
    const lostParts = tolerance.sizes.filter((size, part) => size < Infinity && before[part] > after[part]).length;
    return { primitives, error, lostParts };
  };
}

/** The part of each vertex of `welded`, which has the corners of `original` in the same order. */
function partsOfVertices(original: Primitive, welded: Primitive, tolerance: PositionTolerance): Uint32Array {
  const parts = new Uint32Array(vertexCount(welded)), { indices } = original;
  const { partOf } = tolerance.parts.streams.get(original.attributes.position)!;
  for (let at = 0; at < indices.length; at++) parts[welded.indices[at]] = partOf[indices[at]];
  return parts;
}

/** Some or all of a primitive, with the flags of its vertices and, if it is only some, their numbers in the whole. */
interface Piece {
  primitive: Primitive;
  flags: Uint8Array;
  sources?: Uint32Array;
  size: number;
}

function piecesOf(whole: Primitive, flags: Uint8Array, batches: Batch[]): Piece[] {
  if (batches.length < 2) return [{ primitive: whole, flags, size: batches[0]?.size ?? Infinity }];
  const numbers = { array: new Uint32Array(flags.length).map((_, vertex) => vertex), size: 1 };
  const pick = elementPicker({ ...whole, attributes: { ...whole.attributes, "custom:source": numbers } });
  return batches.map(({ triangles, size }) => {
    const primitive = pick(triangles), sources = primitive.attributes["custom:source"]!.array as Uint32Array;
    return { primitive, flags: new Uint8Array(sources.map((vertex) => flags[vertex])), sources, size };
  });
}

function extentOf(positions: Float32Array): number {
  const { min, max } = boxOf(positions);
  return Math.max(0, ...max.map((high, axis) => high - min[axis])) || 1;
}

/** The library sees an edge only where triangles share vertices. */
function weldExactly(loose: Primitive): Primitive {
  const primitive = compactVertices(loose);
  const { classOf, firsts } = classify(allStreamsOf(primitive).map(([, attribute]) => attribute));
  if (firsts.length === classOf.length) return primitive;
  return remapVertices(primitive, firsts, renumber(primitive.indices, classOf, firsts.length));
}

/**
 * Locks vertices where primitives meet, so that no crack opens. Marks seams in anything but shading: collapses may
 * cross a hard edge, or a flat-shaded mesh could not be simplified at all.
 */
function vertexFlags(primitives: Primitive[], places: Uint32Array[], placeCount: number): Uint8Array[] {
  const lastUser = new Int32Array(placeCount).fill(-1), lastVertex = new Uint32Array(placeCount);
  const placeFlags = new Uint8Array(placeCount);
  primitives.forEach((primitive, user) => {
    const streams = allStreamsOf(primitive).filter(([name]) => name !== "normal" && name !== "tangent")
      .map(([, attribute]) => attribute);
    places[user].forEach((place, vertex) => {
      if (lastUser[place] === user) placeFlags[place] |= storeSame(streams, vertex, lastVertex[place]) ? 0 : ON_SEAM;
      else if (lastUser[place] >= 0) placeFlags[place] |= LOCKED;
      lastUser[place] = user;
      lastVertex[place] = vertex;
    });
  });
  return places.map((own) => new Uint8Array(own.map((place) => placeFlags[place])));
}

/** The goal's error is a distance here, and so is the one returned. */
function fewerTriangles(library: Library, { primitive, flags }: Piece, goal: Goal): Attempt {
  const positions = float32Of(primitive.attributes.position), whole = primitive.indices.length / 3;
  const { values, weights } = featuresOf(primitive, extentOf(positions));
  const attempt = (target: number): Attempt =>
    library.simplifyWithAttributes(
      new Uint32Array(primitive.indices),
      positions,
      3,
      values,
      weights.length,
      weights,
      flags,
      3 * Math.min(target, whole),
      goal.maxError,
      ["ErrorAbsolute", "Permissive", ...(goal.lockBorder ? ["LockBorder" as const] : [])],
    );
  return settle(attempt, Math.max(1, Math.floor(goal.ratio * whole)), whole, goal.maxError);
}

/** Points have no measure of error, so only a ratio thins them. */
function fewerPoints(library: Library, primitive: Primitive, { ratio, thinsPoints }: Goal): Uint32Array {
  const { position, color0 } = primitive.attributes;
  const count = thinsPoints ? Math.max(1, Math.ceil(ratio * vertexCount(primitive))) : vertexCount(primitive);
  return library.simplifyPoints(
    float32Of(position),
    3,
    count,
    color0 && float32Of(color0),
    color0?.size,
    WEIGHT_OF_COLOR,
  );
}
