import * as v from "valibot";
import { definePass, float32Of, type IndexArray, type Pass, type Primitive, remembered } from "../../core/mod.ts";
import { compactPool } from "../edits/primitives.ts";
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
    const materialsOf = materialsOn(scene);
    for (const pool of poolsToRework(editablePrimitives(scene, context), context)) {
      const known = new Map<string, IndexArray>();
      let byPlace: ReturnType<typeof pointSorter> | undefined;
      compactPool(pool, (primitive) => {
        const { mode, indices } = primitive;
        // What is see-through looks different in another order.
        if (mode === "lines" || materialsOf(primitive).some(isSeeThrough) || indices.length === 0) return indices;
        return remembered(
          known,
          `${mode} ${serialOf(indices)}`,
          () =>
            mode === "points"
              ? (byPlace ??= pointSorter(primitive, encoder))(indices)
              : orderedTriangles(indices, encoder, context.options.target === "size"),
        );
      });
    }
  },
});

function orderedTriangles(indices: IndexArray, encoder: Encoder, forSize: boolean): Uint32Array {
  // The library also renumbers the vertices, which is undone here since other primitives may share them.
  const ordered = new Uint32Array(indices);
  const [renumbered, count] = encoder.reorderMesh(ordered, true, forSize);
  const originals = new Uint32Array(count);
  for (let vertex = 0; vertex < renumbered.length; vertex++) {
    if (renumbered[vertex] < count) originals[renumbered[vertex]] = vertex;
  }
  for (let at = 0; at < ordered.length; at++) ordered[at] = originals[ordered[at]];
  return ordered;
}

function pointSorter({ attributes }: Primitive, encoder: Encoder): (indices: IndexArray) => Uint32Array {
  const ranks = encoder.reorderPoints(float32Of(attributes.position), 3);
  const vertexAt = new Uint32Array(ranks.length);
  for (let vertex = 0; vertex < ranks.length; vertex++) vertexAt[ranks[vertex]] = vertex;
  return (indices) => new Uint32Array(indices).map((vertex) => ranks[vertex]).sort().map((rank) => vertexAt[rank]);
}
