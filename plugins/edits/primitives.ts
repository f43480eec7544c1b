import { release, spend } from "../../core/internal.ts";
import {
  allocateIndices,
  arrayLike,
  type Attribute,
  type AttributeName,
  compactVertices,
  CORNERS,
  type IndexArray,
  type Limits,
  type Mesh,
  type NumberArray,
  type Primitive,
  remapVertices,
  streamsOf,
  vertexCount,
} from "../../core/mod.ts";
import { classify } from "./equal_vertices.ts";
import { weightOfVertex } from "./room.ts";

/** Replaces each primitive of a mesh, at every level of detail, with none, one or several. */
export function replacePrimitives(mesh: Mesh, replace: (primitive: Primitive) => Primitive | Primitive[]): void {
  mesh.primitives = mesh.primitives.flatMap((primitive) => replace(primitive));
  mesh.lods = mesh.lods.map((level) => level.flatMap((primitive) => replace(primitive)));
}

/** A copy of a mesh whose primitives, at every level of detail, went through `change`. */
export function mapPrimitives(mesh: Mesh, change: (primitive: Primitive) => Primitive): Mesh {
  const mapLevel = (level: Primitive[]): Primitive[] => level.map((primitive) => ({ ...change(primitive) }));
  return { ...mesh, primitives: mapLevel(mesh.primitives), lods: mesh.lods.map(mapLevel) };
}

/** Indices with each vertex's number replaced by `renumbered[vertex]`, one of `count`. */
export function renumber(indices: IndexArray, renumbered: Uint32Array | Int32Array, count: number): IndexArray {
  const result = allocateIndices(indices.length, count);
  for (let at = 0; at < indices.length; at++) result[at] = renumbered[indices[at]];
  return result;
}

/** The vertex streams and then those of each morph target. */
export function allStreamsOf({ attributes, targets }: Primitive): [AttributeName, Attribute][] {
  return [attributes, ...targets].flatMap(streamsOf);
}

/** The numbers of several arrays, one after another, in a new array of the given type. */
export function concatenated<Storage extends NumberArray>(
  type: new (length: number) => Storage,
  arrays: NumberArray[],
): Storage {
  const whole = new type(arrays.reduce((sum, { length }) => sum + length, 0));
  arrays.reduce((start, array) => (whole.set(array, start), start + array.length), 0);
  return whole;
}

/** Compacts a primitive that draws few of its vertices, so that work on it does not grow with the rest. */
export function trimmed(primitive: Primitive): Primitive {
  return primitive.indices.length < vertexCount(primitive) ? compactVertices(primitive) : primitive;
}

/** Gives a primitive the vertices of `source`, drawn by `indices`. Its polygons, if any, no longer count. */
export function adoptVertices(primitive: Primitive, source: Primitive, indices: IndexArray): void {
  primitive.attributes = { ...source.attributes };
  primitive.targets = source.targets.map((target) => ({ ...target }));
  primitive.indices = indices;
  delete primitive.polygons;
}

/**
 * Renumbers corners in place, by first use, and returns the old number of each new one. `slots` has a 0 for every
 * vertex, before and after, so the time does not grow with the vertices that are left out.
 */
export function numberByFirstUse(corners: Uint32Array, slots: Uint32Array): Uint32Array {
  const sources = new Uint32Array(Math.min(slots.length, corners.length));
  let used = 0;
  for (let at = 0; at < corners.length; at++) {
    const vertex = corners[at];
    if (slots[vertex] === 0) {
      sources[used] = vertex;
      slots[vertex] = ++used;
    }
    corners[at] = slots[vertex] - 1;
  }
  for (let slot = 0; slot < used; slot++) slots[sources[slot]] = 0;
  return sources.subarray(0, used);
}

/** Like `compactVertices`, for corners that nothing else holds, which it uses up. */
export function compactInPlace(primitive: Primitive, corners: Uint32Array, slots: Uint32Array): Primitive {
  const sources = numberByFirstUse(corners, slots);
  const compact = remapVertices(primitive, sources, sources.length > 0xffff ? corners : new Uint16Array(corners));
  release(sources);
  return compact;
}

/** Primitives that draw the very same corners. */
export interface Drawing {
  primitives: Primitive[];
  indices: IndexArray;
}

/**
 * Leaves primitives that share their vertices with only those that they draw, in order of first use, and still shared.
 * `rearrange` may change the order of each drawing's corners first. `slots` are as for `numberByFirstUse`.
 */
export function compactPool(
  drawings: Drawing[],
  slots: Uint32Array,
  rearrange?: (corners: Uint32Array, drawing: Drawing) => void,
): void {
  const corners = concatenated(Uint32Array, drawings.map(({ indices }) => indices));
  let start = 0;
  for (const drawing of drawings) rearrange?.(corners.subarray(start, start += drawing.indices.length), drawing);
  const compact = compactInPlace(drawings[0].primitives[0], corners, slots);
  start = 0;
  for (const { primitives, indices: { length } } of drawings) {
    const indices = compact.indices.subarray(start, start += length);
    for (const primitive of primitives) adoptVertices(primitive, compact, indices);
  }
}

/** Groups primitives by the index array that each is to draw. */
export function drawingsOf(pool: Primitive[], indicesOf: (primitive: Primitive) => IndexArray): Drawing[] {
  return Array.from(Map.groupBy(pool, indicesOf), ([indices, primitives]) => ({ primitives, indices }));
}

/** Enough `slots` for any of these primitives. */
export function slotsFor(primitives: readonly Primitive[]): Uint32Array {
  return new Uint32Array(primitives.reduce((most, primitive) => Math.max(most, vertexCount(primitive)), 0));
}

/** The indices of all elements but those that use one vertex twice. The same array when there are none. */
export function withoutDegenerates({ mode, indices }: Pick<Primitive, "mode" | "indices">): IndexArray {
  const corners = CORNERS[mode];
  if (corners === 1 || nextDegenerate(indices, 0, corners) === indices.length) return indices;
  const kept = arrayLike(indices, indices.length);
  let length = 0;
  for (let at = 0; at < indices.length; at += corners) {
    for (const end = nextDegenerate(indices, at, corners); at < end;) kept[length++] = indices[at++];
  }
  return kept.subarray(0, length);
}

function nextDegenerate(indices: IndexArray, at: number, corners: number): number {
  for (; at < indices.length; at += corners) {
    const a = indices[at], b = indices[at + 1];
    if (a === b || (corners === 3 && (indices[at + 2] === a || indices[at + 2] === b))) break;
  }
  return at;
}

/** A primitive with one more stream, given for each corner. A vertex whose corners differ in it becomes several. */
export function withCornerStream(
  primitive: Primitive,
  name: AttributeName,
  perCorner: Attribute,
  limits: Limits,
): Primitive {
  const { indices } = primitive;
  const { size } = perCorner;
  const { classOf, firsts } = classify([{ array: indices, size: 1 }, perCorner]);
  const sources = firsts.map((corner) => indices[corner]);
  const used = new Uint8Array(vertexCount(primitive));
  for (let at = 0; at < sources.length; at++) used[sources[at]] = 1;
  // Where every vertex stays one vertex, all other arrays can stay as they are.
  const unsplit = sources.length === used.length && !used.includes(0);
  // The plain vertices are no more than the corners, which the scene holds already.
  const added = Math.max(0, sources.length - used.length) * (weightOfVertex(primitive) - 1);
  spend(limits, "vertices", added, `vertices that are split for their ${name}s, counting every morph target`);
  const array = arrayLike(perCorner.array, firsts.length * size);
  for (let vertex = 0; vertex < firsts.length; vertex++) {
    const to = (unsplit ? sources[vertex] : vertex) * size;
    for (let k = 0; k < size; k++) array[to + k] = perCorner.array[firsts[vertex] * size + k];
  }
  const base = unsplit
    ? primitive
    : remapVertices(primitive, sources, firsts.length > 0xffff ? classOf : new Uint16Array(classOf));
  return { ...base, attributes: { ...base.attributes, [name]: { array, size } } };
}
