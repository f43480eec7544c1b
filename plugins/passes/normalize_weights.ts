import * as v from "valibot";
import { bindUnweighted } from "../../core/geometry/bind_unweighted.ts";
import { tidyInfluences } from "../../core/geometry/influences.ts";
import { counted, definePass, type Pass, primitivesOf, quote } from "../../core/mod.ts";
import { between, wholeBetween } from "../schemas.ts";
import { meshesToRework } from "../edits/pools.ts";

/** The options of `normalizeWeights`. */
export interface NormalizeWeightsOptions {
  /** The most joints on one vertex. Unlimited by default. */
  maxInfluences?: number;
  /** Drops influences with a smaller share than this, except a vertex's largest. 0 by default. */
  minWeight?: number;
}

/** Merges each vertex's repeated joints, sorts them largest first and makes their weights sum to exactly 1. */
export const normalizeWeights: Pass<NormalizeWeightsOptions> = definePass({
  name: "normalize-weights",
  description: "Merge, sort and limit each vertex's joints, and make their weights sum to 1.",
  options: v.object({
    maxInfluences: v.optional(wholeBetween(1, Infinity, "The most joints on one vertex.")),
    minWeight: v.optional(between(0, 1, "Drop influences with a smaller share, except a vertex's largest."), 0),
  }),
  run(scene, context): void {
    let limited = 0;
    const primitives = meshesToRework(scene, context).flatMap((mesh) => primitivesOf(mesh));
    for (const primitive of primitives) {
      const tidied = tidyInfluences(primitive, context.options);
      primitive.attributes = tidied.primitive.attributes;
      limited += tidied.limited;
    }
    if (limited) {
      context.note("limited-influences", `dropped the lightest joints of ${counted(limited, "vertex", "vertices")}`);
    }
    for (const { mesh, vertices, joint } of bindUnweighted(scene, primitives, context.limits)) {
      context.warn(
        "unweighted-vertices",
        `mesh ${quote(mesh.name)} has ${counted(vertices, "vertex", "vertices")} with no weight; ` +
          `added the joint ${quote(joint.name)}, which holds them to the mesh's node`,
      );
    }
  },
});
