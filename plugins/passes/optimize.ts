import * as v from "valibot";
import { definePass, type Pass } from "../../core/mod.ts";
import { roundWideStreams } from "./_optimize/floats.ts";
import { shrinkKeys } from "./_optimize/keys.ts";
import { between, bitsOf, flag } from "../schemas.ts";
import { dedupe } from "./dedupe.ts";
import { downcast } from "./downcast.ts";
import { join } from "./join.ts";
import { prune } from "./prune.ts";
import { reorder } from "./reorder.ts";
import { simplify } from "./simplify.ts";
import { weld } from "./weld.ts";

/** The options of `optimize`. */
export interface OptimizeOptions {
  /** Keeps every node, with its own mesh, and everything that has a name of its own. */
  keepNamed?: boolean;
  /** Keeps UV sets and tangents that no texture needs. */
  keepAttributes?: boolean;
  /** The share of triangles to keep, within an error of 0.01 of a mesh's size. 1, the default, keeps all. */
  ratio?: number;
  /** How far a rotation may stray, 0.001 radians by default. Other tracks follow suit; 0 leaves clips as they are. */
  keyError?: number;
  /** Bits of a position's component, 14 by default; 0 leaves positions as they are. */
  positionBits?: number;
  /** Bits of a normal's or tangent's component, 8 by default; 0 leaves them as they are. */
  normalBits?: number;
  /** Bits of a UV's component, 12 by default; 0 leaves UVs as they are. */
  uvBits?: number;
  /** Packs UVs tighter, even outside 0..1, which in glTF needs texture transforms. */
  packUvs?: boolean;
}

/** Makes an asset small: shrinks its clips, then runs dedupe, prune, join, simplify, downcast, weld and reorder. */
export const optimize: Pass<OptimizeOptions> = definePass({
  name: "optimize",
  description: "Make an asset small and quick to draw, with a chain of the other passes.",
  options: v.object({
    keepNamed: flag(false, "Keep every node, with its own mesh, and everything that has a name of its own."),
    keepAttributes: flag(false, "Keep UV sets and tangents that no texture needs."),
    ratio: v.optional(between(0, 1, "The share of triangles to keep, within an error of 0.01 of a mesh's size."), 1),
    keyError: v.optional(
      between(0, Infinity, "How far a rotation may stray, in radians; 0 leaves clips as they are."),
      0.001,
    ),
    positionBits: v.optional(bitsOf("positions", 1), 14),
    normalBits: v.optional(bitsOf("normals and tangents", 8), 8),
    uvBits: v.optional(bitsOf("UVs", 1), 12),
    packUvs: flag(false, "Pack UVs tighter, which in glTF needs texture transforms."),
  }),
  async run(scene, context): Promise<void> {
    const { keepNamed, keepAttributes, ratio, keyError, packUvs, ...bits } = context.options;
    // First, so that a node whose tracks only held it at rest can be joined and pruned.
    if (keyError > 0) shrinkKeys(scene, keyError, context);
    const steps = [
      dedupe({ keepNames: keepNamed }),
      prune({ nodes: false, attributes: !keepAttributes }),
      join({ instances: false, keepNamed }),
      ...ratio < 1 ? [simplify({ ratio, maxError: 0.01 })] : [],
      downcast({ ...bits, packUvs }),
      // After rounding, more vertices are the same, and more triangles have no area.
      weld(),
      prune({ nodes: !keepNamed }),
      reorder({ target: "size" }),
    ];
    for (const step of steps) await step.run(scene, context);
    roundWideStreams(scene, bits);
  },
});
