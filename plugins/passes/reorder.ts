import * as v from "valibot";
import { release } from "../../core/internal.ts";
import { definePass, float32Of, type Pass, type Primitive } from "../../core/mod.ts";
import { compactPool, numberByFirstUse, slotsFor } from "../edits/primitives.ts";
import { serialOf } from "../edits/sharing.ts";
import { isSeeThrough, materialsOn } from "../edits/materials_in_use.ts";
import { editablePrimitives } from "../edits/pins.ts";
import { poolsToRework } from "../edits/pools.ts";

/** The options of `reorder`. */
export interface ReorderOptions {
  /** "speed", the default, suits the GPU's vertex cache best; "size" compresses best. */
  target?: "speed" | "size";
}

type Encoder = typeof import("meshoptimizer/encoder").MeshoptEncoder;

// In corners.
const LONGEST_RUN = 3 << 18, WARM_UP = 3 << 12;
// Vertices that runs may have in common for each triangle, which makes the compressed mesh 1 to 2% larger.
const MOST_SHARED = 1 / 256;

/** Orders triangles for the vertex cache, points by place, and vertices by first use. */
export const reorder: Pass<ReorderOptions> = definePass({
  name: "reorder",
  description: "Order triangles and vertices for the GPU's caches.",
  options: v.object({
    target: v.optional(
      v.pipe(v.picklist(["speed", "size"]), v.description("Whether to draw fastest or compress best.")),
      "speed",
    ),
  }),
  async run(scene, context): Promise<void> {
    const { MeshoptEncoder: encoder } = await import("meshoptimizer/encoder");
    await encoder.ready;
    const materialsOf = materialsOn(scene), forSize = context.options.target === "size";
    // What is see-through looks different in another order.
    const orderOf = (primitive: Primitive): "points" | "triangles" | undefined =>
      primitive.mode === "lines" || materialsOf(primitive).some(isSeeThrough) ? undefined : primitive.mode;
    for (const pool of poolsToRework(editablePrimitives(scene, context), context)) {
      const alike = Map.groupBy(pool, (primitive) => `${orderOf(primitive)} ${serialOf(primitive.indices)}`);
      const drawings = Array.from(alike.values(), (primitives) => ({ primitives, indices: primitives[0].indices }));
      const slots = slotsFor(pool);
      let sortPoints: ((corners: Uint32Array) => void) | undefined;
      compactPool(drawings, slots, (corners, { primitives: [primitive] }) => {
        const order = corners.length > 0 && orderOf(primitive);
        if (order === "triangles") orderTriangles(corners, slots, encoder, forSize);
        if (order === "points") (sortPoints ??= pointSorter(primitive, encoder))(corners);
      });
      release(slots);
    }
  },
});

function orderTriangles(corners: Uint32Array, slots: Uint32Array, encoder: Encoder, forSize: boolean): void {
  // Engines optimize WebAssembly only between calls. After a short one, the long ones run three times as fast.
  if (corners.length > WARM_UP * 8) orderRun(corners.slice(0, WARM_UP), slots, encoder, forSize);
  const length = runLengthFor(corners, slots);
  for (let at = 0; at < corners.length; at += length) {
    orderRun(corners.subarray(at, at + length), slots, encoder, forSize);
  }
}

/** The library takes 70 bytes for each triangle, so a large mesh goes in runs if those have few vertices in common. */
function runLengthFor(corners: Uint32Array, slots: Uint32Array): number {
  const length = 3 * Math.ceil(corners.length / 3 / Math.ceil(corners.length / LONGEST_RUN));
  if (length === corners.length) return length;
  let shared = 0;
  for (let at = 0, run = 1; at < corners.length; at += length, run++) {
    shared += markRun(corners.subarray(at, at + length), slots, run);
  }
  slots.fill(0);
  return shared <= MOST_SHARED * corners.length / 3 ? length : corners.length;
}

/** Returns how many of its vertices an earlier run has. */
function markRun(corners: Uint32Array, lastRunOf: Uint32Array, run: number): number {
  let shared = 0;
  for (let at = 0; at < corners.length; at++) {
    const last = lastRunOf[corners[at]];
    shared += Number(last !== run && last !== 0);
    lastRunOf[corners[at]] = run;
  }
  return shared;
}

function orderRun(corners: Uint32Array, slots: Uint32Array, encoder: Encoder, forSize: boolean): void {
  // The library also renumbers the vertices, which is undone here since other primitives may share them.
  const sources = numberByFirstUse(corners, slots), originals = slots.subarray(0, sources.length);
  const [renumbered] = encoder.reorderMesh(corners, true, forSize);
  for (let vertex = 0; vertex < sources.length; vertex++) originals[renumbered[vertex]] = sources[vertex];
  lookUp(corners, originals);
  originals.fill(0);
  release(new Uint8Array(sources.buffer), renumbered);
}

function lookUp(numbers: Uint32Array, table: Uint32Array): void {
  for (let at = 0; at < numbers.length; at++) numbers[at] = table[numbers[at]];
}

function pointSorter({ attributes }: Primitive, encoder: Encoder): (corners: Uint32Array) => void {
  const ranks = encoder.reorderPoints(float32Of(attributes.position), 3);
  const vertexAt = new Uint32Array(ranks.length);
  for (let vertex = 0; vertex < ranks.length; vertex++) vertexAt[ranks[vertex]] = vertex;
  return (corners) => {
    lookUp(corners, ranks);
    lookUp(corners.sort(), vertexAt);
  };
}
