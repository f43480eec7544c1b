import * as v from "valibot";
import { countedNames } from "../../core/internal.ts";
import { definePass, nodesOf, type Pass } from "../../core/mod.ts";
import { flattenHierarchy } from "../edits/flatten_hierarchy.ts";
import { applyMorphs, morphingNodes } from "../edits/morphs.ts";
import { flag } from "../schemas.ts";

/** The options of `flatten`. */
export interface FlattenOptions {
  /** Keeps the morph targets that no clip moves. By default their weights are applied, and they go. */
  keepMorphs?: boolean;
}

/**
 * Bakes transforms, instances and still morph weights into the geometry. Joints and animated nodes stay, with their
 * ancestors, and meshes below them are baked only as far as them.
 */
export const flatten: Pass<FlattenOptions> = definePass({
  name: "flatten",
  description: "Bake transforms, instances and still morph weights into the geometry.",
  options: v.object({ keepMorphs: flag(false, "Keep the morph targets that no clip moves.") }),
  run(scene, context): void {
    const morphing = morphingNodes(scene);
    const lost = !context.options.keepMorphs &&
      applyMorphs(scene, nodesOf(scene).filter((node) => !morphing.has(node)));
    if (lost) context.warn("lost-morph", `applied and dropped ${lost}; keepMorphs keeps them`);
    const groups = flattenHierarchy(scene, context.limits);
    if (groups.length) context.note("baked-transform", `baked and removed ${countedNames(groups, "group")}`);
  },
});
