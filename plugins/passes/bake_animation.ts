import * as v from "valibot";
import { countedNames } from "../../core/internal.ts";
import { definePass, nodesOf, type Pass } from "../../core/mod.ts";
import { keepMorphFrames } from "../edits/morph_frames.ts";
import { mergeJoints } from "../edits/rigid_skeleton/merge_joints.ts";
import { buildRigidSkeleton } from "../edits/rigid_skeleton/mod.ts";
import { pinsOf } from "../edits/pins.ts";
import { readyPrimitives } from "../edits/pools.ts";
import { wholeBetween } from "../schemas.ts";

/** The options of `bakeAnimation`. */
export interface BakeAnimationOptions {
  /**
   * "keep", the default, leaves morph targets as they are. "frames" keeps them only where they can play as vertex
   * animation: on meshes that a clip morphs and no bone moves.
   */
  morphs?: "keep" | "frames";
  /** The most joints in the skeleton. Beyond it, those that move least are merged into their parents. */
  maxJoints?: number;
}

/**
 * Turns all skeletons and animated nodes into one skeleton of rigid bones, and skins to it whatever they moved. Scale
 * that never changes is baked away, and the skeleton rests in its bind pose.
 */
export const bakeAnimation: Pass<BakeAnimationOptions> = definePass({
  name: "bake-animation",
  description: "Turn animated nodes and all skeletons into one skeleton of rigid bones.",
  options: v.object({
    morphs: v.optional(
      v.pipe(
        v.picklist(["keep", "frames"]),
        v.description("Keep morph targets, or only those that can play as vertex frames."),
      ),
      "keep",
    ),
    maxJoints: v.optional(
      wholeBetween(1, 65535, "The most joints; those that move least are merged into their parents."),
    ),
  }),
  run(scene, context): void {
    const { placed } = pinsOf(scene), pinned = nodesOf(scene).filter((node) => placed.has(node));
    // A rigid skeleton takes the scale out of nodes and moves their meshes, which pinned data could not follow.
    if (pinned.length) {
      return context.note("kept-pinned", `baked nothing, since native data depends on ${countedNames(pinned, "node")}`);
    }
    readyPrimitives(scene, context);
    const framed = context.options.morphs === "frames" ? keepMorphFrames(scene, true, context) : undefined;
    buildRigidSkeleton(scene, context, framed);
    const { maxJoints } = context.options;
    if (maxJoints) mergeJoints(scene, { limit: maxJoints }, `maxJoints is ${maxJoints}`, context);
  },
});
