import { boxOf } from "../../../core/geometry/mod.ts";
import { compactVertices, float32Of, type Primitive, remapVertices, vertexCount } from "../../../core/mod.ts";
import { classify, storeSame } from "../../edits/equal_vertices.ts";
import { allStreamsOf, renumber } from "../../edits/primitives.ts";
import { surfaceOf } from "../../edits/joined_surface.ts";
import { featuresOf } from "./features.ts";

type Library = typeof import("meshoptimizer/simplifier").MeshoptSimplifier;

/** When to stop simplifying. */
export interface Goal {
  /** The share of triangles and points to keep. */
  ratio: number;
  /** The largest error, as a share of the mesh's longest side. */
  maxError: number;
  lockBorder: boolean;
}

/** A level of detail, with its error as a share of the mesh's longest side. */
export interface Simplified {
  primitives: Primitive[];
  error: number;
}

// The library's flags for a vertex.
const LOCKED = 1, ON_SEAM = 2;
const WEIGHT_OF_COLOR = 1;

export function countTriangles(primitives: Primitive[]): number {
  return primitives.reduce((sum, { mode, indices }) => sum + (mode === "triangles" ? indices.length / 3 : 0), 0);
}

/** Prepares the primitives of one level, and returns a function that makes coarser copies of them. */
export async function simplifierOf(level: Primitive[]): Promise<(goal: Goal) => Simplified> {
  const { MeshoptSimplifier: library } = await import("meshoptimizer/simplifier");
  await library.ready;
  const welded = level.map(weldExactly);
  const { positions, starts } = surfaceOf(welded);
  const extent = extentOf(positions);
  const placeOf = classify([{ array: positions, size: 3 }]).classOf;
  const places = welded.map((part, at) => placeOf.subarray(starts[at].vertex, starts[at].vertex + vertexCount(part)));
  const flags = vertexFlags(welded, places, placeOf.length);
  return (goal) => {
    let error = 0;
    const primitives = welded.map((primitive, at) => {
      if (primitive.mode === "lines" || primitive.indices.length === 0) return { ...level[at] };
      const [indices, distance] = primitive.mode === "points"
        ? [fewerPoints(library, primitive, goal), 0]
        : fewerTriangles(library, primitive, flags[at], { ...goal, maxError: goal.maxError * extent });
      // A part that would vanish stays whole.
      if (indices.length === 0 || indices.length === primitive.indices.length) return { ...level[at] };
      error = Math.max(error, distance / extent);
      return compactVertices(primitive, indices);
    });
    return { primitives, error };
  };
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
function fewerTriangles(library: Library, primitive: Primitive, flags: Uint8Array, goal: Goal): [Uint32Array, number] {
  const positions = float32Of(primitive.attributes.position);
  const { values, weights } = featuresOf(primitive, extentOf(positions));
  return library.simplifyWithAttributes(
    new Uint32Array(primitive.indices),
    positions,
    3,
    values,
    weights.length,
    weights,
    flags,
    3 * Math.max(1, Math.floor(goal.ratio * primitive.indices.length / 3)),
    goal.maxError,
    ["ErrorAbsolute", "Permissive", ...(goal.lockBorder ? ["LockBorder" as const] : [])],
  );
}

/** Points have no measure of error, so only a ratio thins them. */
function fewerPoints(library: Library, primitive: Primitive, { ratio }: Goal): Uint32Array {
  const { position, color0 } = primitive.attributes;
  const count = Math.ceil(ratio * vertexCount(primitive));
  return library.simplifyPoints(
    float32Of(position),
    3,
    count,
    color0 && float32Of(color0),
    color0?.size,
    WEIGHT_OF_COLOR,
  );
}
