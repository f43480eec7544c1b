import * as v from "valibot";
import { definePass, type Pass } from "../../core/mod.ts";
import { demandRoomForSharedKeys } from "../edits/room.ts";
import { KEY_ERROR, MAX_ERROR } from "../edits/tolerance/mod.ts";
import { MOST_BITS } from "./_downcast/encode.ts";
import { downcastScene } from "./_downcast/mod.ts";
import { joinScene } from "./_join/mod.ts";
import { between, bitsOf, flag } from "../schemas.ts";
import { dedupe } from "./dedupe.ts";
import { prune } from "./prune.ts";
import { reorder } from "./reorder.ts";
import { weld } from "./weld.ts";

/** The options of `optimize`. */
export interface OptimizeOptions {
  /** Keeps every node, with its own mesh, and everything that has a name of its own. */
  keepNamed?: boolean;
  /** Keeps UV sets and tangents that no texture needs. */
  keepAttributes?: boolean;
  /** The share of triangles to keep, within an error of 0.01 of each part's size. 1, the default, keeps all. */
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

const DOWNCAST = {
  storage: "integer",
  grid: "touching",
  colorBits: 8,
  weightBits: 8,
  maxError: MAX_ERROR,
  adapts: true,
} as const;

/** Makes an asset small: shrinks its clips, then runs dedupe, prune, join, simplify, downcast, weld and reorder. */
export const optimize: Pass<OptimizeOptions> = definePass({
  name: "optimize",
  description: "Make an asset small and quick to draw, with a chain of the other passes.",
  options: v.object({
    keepNamed: flag(false, "Keep every node, with its own mesh, and everything that has a name of its own."),
    keepAttributes: flag(false, "Keep UV sets and tangents that no texture needs."),
    ratio: v.optional(between(0, 1, "The share of triangles to keep, within an error of 0.01 of each part's size."), 1),
    keyError: v.optional(
      between(0, Infinity, "How far a rotation may stray, in radians; 0 leaves clips as they are."),
      KEY_ERROR,
    ),
    positionBits: v.optional(bitsOf("positions", 1), 14),
    normalBits: v.optional(bitsOf("normals and tangents", 8), 8),
    uvBits: v.optional(bitsOf("UVs", 1), 12),
    packUvs: flag(false, "Pack UVs tighter, which in glTF needs texture transforms."),
  }),
  async run(scene, context): Promise<void> {
    const { keepNamed, keepAttributes, ratio, keyError, ...storage } = context.options;
    // First, so that a node whose tracks only held it at rest can be joined and pruned.
    if (keyError > 0 && scene.clips.length) {
      demandRoomForSharedKeys(scene, context.limits);
      (await import("./_optimize/keys.ts")).shrinkKeys(scene, keyError, context);
    }
    await dedupe({ keepNames: keepNamed }).run(scene, context);
    await prune({ nodes: false, attributes: !keepAttributes }).run(scene, context);
    const gridSteps = storage.positionBits ? 2 ** MOST_BITS - 1 : undefined;
    const joined = joinScene(scene, { nodes: true, instances: false, keepNamed, gridSteps }, context);
    if (ratio < 1) await (await import("./simplify.ts")).simplify({ ratio, maxError: 0.01 }).run(scene, context);
    downcastScene(scene, { ...DOWNCAST, ...storage }, context, joined);
    // After rounding, more vertices are the same, and more triangles have no area.
    for (const step of [weld(), prune({ nodes: !keepNamed }), reorder({ target: "size" })]) {
      await step.run(scene, context);
    }
  },
});
