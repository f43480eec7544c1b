// Thousands of primitives can each draw a little from one pool of vertices, or all draw one list of triangles. Work that
// goes through each primitive whole then grows with the square of the file, so passes take their meshes from here.
import { spend } from "../../core/internal.ts";
import {
  checkLimit,
  counted,
  type Limits,
  type Mesh,
  type PassContext,
  type Primitive,
  primitivesOf,
  remembered,
  type Scene,
  vertexCount,
} from "../../core/mod.ts";
import { editableMeshes, editablePrimitives } from "./pins.ts";
import { compactPool, drawingsOf, mapPrimitives, slotsFor, trimmed } from "./primitives.ts";
import { weightOfVertex } from "./room.ts";
import { serialOf, vertexPools } from "./sharing.ts";

type Context = Omit<PassContext, "options">;

// Pools stay whole while this many visits to undrawn vertices will do, and so many more for each corner.
const FREE_VISITS = 1 << 21, VISITS_FOR_A_CORNER = 16;
const COPIES = "vertices in copies for the primitives that share them";

/** Readies the scene for a pass that works on each primitive alone. */
export function readyPrimitives(scene: Scene, context: Context): void {
  const all = primitivesOf(scene);
  demandRoomToVisit(all, context.limits);
  if (drawLittle(all)) trim(editablePrimitives(scene).map((primitive) => [primitive]), context);
}

/** The editable meshes, readied. */
export function meshesToRework(scene: Scene, context: Context): Mesh[] {
  readyPrimitives(scene, context);
  return editableMeshes(scene, context);
}

/** Groups editable primitives by the vertices that they share, for a pass that works on those once. */
export function poolsToRework(primitives: Primitive[], context: Context): Primitive[][] {
  const pools = vertexPools(primitives);
  demandRoomToVisit(pools.flatMap(drawingDifferently), context.limits);
  if (wastesVisits(pools)) trim(pools, context);
  return pools;
}

/** One of each set of a pool's primitives that draw the very same elements. */
export function drawingDifferently(pool: Primitive[]): Primitive[] {
  return [...new Map(pool.map((one) => [`${one.mode} ${serialOf(one.indices)}`, one])).values()];
}

/** For measuring, which changes nothing: gives each mesh as `readyPrimitives` would leave it. */
export function readiedMeshes(scene: Scene, limits: Limits): (mesh: Mesh) => Mesh {
  const all = primitivesOf(scene);
  demandRoomToVisit(all, limits);
  if (!drawLittle(all)) return (mesh) => mesh;
  checkLimit(limits, "vertices", verticesInCopies(all.map((primitive) => [primitive])), COPIES);
  const known = new Map<Mesh, Mesh>();
  return (mesh) => remembered(known, mesh, () => mapPrimitives(mesh, trimmed));
}

/** Whether these draw so little of their vertices that each is better off with a copy of its own. */
function drawLittle(primitives: readonly Primitive[]): boolean {
  return wastesVisits(primitives.map((primitive) => [primitive]));
}

/** Counts the triangles that these draw beyond those that are in memory. */
function demandRoomToVisit(primitives: readonly Primitive[], limits: Limits): void {
  const repeats = Math.ceil((cornersIn(primitives) - cornersHeldBy(primitives)) / 3);
  checkLimit(limits, "triangles", repeats, "triangles to work on for the primitives that share them");
}

const cornersIn = (primitives: readonly Primitive[]): number =>
  primitives.reduce((sum, { indices }) => sum + indices.length, 0);

/** Index arrays may be views that overlap. */
function cornersHeldBy(primitives: readonly Primitive[]): number {
  let held = 0;
  for (const [{ byteLength }, users] of Map.groupBy(primitives, ({ indices }) => indices.buffer)) {
    held += Math.min(cornersIn(users), byteLength / users[0].indices.BYTES_PER_ELEMENT);
  }
  return held;
}

const undrawnIn = (pool: Primitive[]): number =>
  Math.max(0, vertexCount(pool[0]) - cornersIn(pool)) * weightOfVertex(pool[0]);

function wastesVisits(pools: Primitive[][]): boolean {
  const undrawn = pools.reduce((sum, pool) => sum + undrawnIn(pool), 0);
  return undrawn > FREE_VISITS && undrawn > FREE_VISITS + VISITS_FOR_A_CORNER * cornersHeldBy(pools.flat());
}

const verticesInCopies = (pools: Primitive[][]): number =>
  pools.reduce((sum, pool) => sum + (undrawnIn(pool) && cornersIn(pool) * weightOfVertex(pool[0])), 0);

function trim(pools: Primitive[][], context: Context): void {
  const sparse = pools.filter(undrawnIn);
  spend(context.limits, "vertices", verticesInCopies(sparse), COPIES);
  const slots = slotsFor(sparse.flat());
  for (const pool of sparse) compactPool(drawingsOf(pool, ({ indices }) => indices), slots);
  const primitives = counted(sparse.flat().length, "primitive");
  if (sparse.length) context.note("pruned-unused", `left ${primitives} with only the vertices that they draw`);
}
