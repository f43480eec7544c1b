import {
  type AttributeName,
  CORNERS,
  type IndexArray,
  type MorphTarget,
  type PassContext,
  type Primitive,
  remembered,
  type Scene,
  streamsOf,
  texturesOf,
  vertexCount,
} from "../../../core/mod.ts";
import { isAnnotated } from "../../edits/native_pointers.ts";
import { compactPool, drawingsOf, slotsFor, withoutDegenerates } from "../../edits/primitives.ts";
import { poolsToRework } from "../../edits/pools.ts";
import { materialsOn } from "../../edits/materials_in_use.ts";
import { editablePrimitives } from "../../edits/pins.ts";

/** Removes elements that use one vertex twice, and vertices that nothing draws. Returns how many of each. */
export function pruneGeometry(
  scene: Scene,
  context: Omit<PassContext, "options">,
): { elements: number; vertices: number } {
  const removed = { elements: 0, vertices: 0 };
  for (const pool of poolsToRework(editablePrimitives(scene), context)) {
    const known = new Map<IndexArray, Map<string, IndexArray>>();
    // A polygon's triangles stay as they were cut.
    const keptOf = (primitive: Primitive): IndexArray =>
      primitive.polygons?.triangles === primitive.indices ? primitive.indices : remembered(
        remembered(known, primitive.indices, () => new Map()),
        primitive.mode,
        () => withoutDegenerates(primitive),
      );
    const drawings = drawingsOf(pool, keptOf), used = new Uint8Array(vertexCount(pool[0]));
    for (const { indices } of drawings) mark(used, indices);
    const elements = pool.reduce((sum, one) => sum + (one.indices.length - keptOf(one).length) / CORNERS[one.mode], 0);
    const vertices = used.includes(0) ? used.reduce((left, isUsed) => left - isUsed, used.length) : 0;
    if (elements + vertices > 0) compactPool(drawings, slotsFor(pool));
    removed.elements += elements;
    removed.vertices += vertices;
  }
  return removed;
}

function mark(used: Uint8Array, indices: IndexArray): void {
  for (let at = 0; at < indices.length; at++) used[indices[at]] = 1;
}

/** Removes the streams that a primitive's materials cannot show. Returns how many. */
export function pruneAttributes(scene: Scene): number {
  const materialsOf = materialsOn(scene);
  let removed = 0;
  for (const primitive of editablePrimitives(scene)) {
    const { attributes } = primitive, materials = materialsOf(primitive);
    // Native data may bring other materials or shaders, which may read anything.
    if ([primitive, ...materials].some(({ native }) => isAnnotated({ native }))) continue;
    const textures = materials.flatMap(texturesOf);
    const lastUvSet = textures.reduce((last, [, { uvSet }]) => Math.max(last, uvSet), -1);
    const isUnused = (name: AttributeName): boolean =>
      (name === "tangent" &&
        !textures.some(([slot]) => slot === "normal" || slot === "height" || slot.includes(":"))) ||
      (name.startsWith("uv") && Number(name.slice(2)) > lastUvSet);
    const pruned = <Streams extends MorphTarget>(streams: Streams): Streams =>
      Object.fromEntries(streamsOf(streams).filter(([name]) => !isUnused(name))) as Streams;
    primitive.attributes = pruned(attributes);
    primitive.targets = primitive.targets.map(pruned);
    removed += streamsOf(attributes).length - streamsOf(primitive.attributes).length;
  }
  return removed;
}
