import * as v from "valibot";
import { countedNames } from "../../core/internal.ts";
import { counted, definePass, type Mesh, type Pass, primitivesOf } from "../../core/mod.ts";
import { between, flag } from "../schemas.ts";
import { countTriangles, simplifierOf } from "./_simplify/level.ts";
import { meshesToRework } from "../edits/pools.ts";
import { positionTolerances } from "../edits/tolerance/mod.ts";

/** The options of `simplify`. It stops at whichever bound it meets first; with neither, they are 0.5 and 0.01. */
export interface SimplifyOptions {
  /** The share of triangles and points to keep. */
  ratio?: number;
  /** The largest error, as a share of each connected part's size. */
  maxError?: number;
  /** Keeps the open edges of a mesh in place, so that it still meets its neighbours. */
  lockBorder?: boolean;
}

/** Removes the triangles that matter least to a mesh's shape, shading and motion. */
export const simplify: Pass<SimplifyOptions> = definePass({
  name: "simplify",
  description: "Remove triangles, down to a ratio or up to an error.",
  options: v.object({
    ratio: v.optional(between(0, 1, "The share of triangles and points to keep; 0.5 if maxError is not given either.")),
    maxError: v.optional(
      between(0, Infinity, "The largest error, as a share of each part's size; 0.01 if ratio is not given either."),
    ),
    lockBorder: flag(false, "Keep the open edges of a mesh in place."),
  }),
  async run(scene, context): Promise<void> {
    const { ratio, maxError, lockBorder } = context.options;
    const goal = ratio === undefined && maxError === undefined
      ? { ratio: 0.5, maxError: 0.01, lockBorder, thinsPoints: true }
      : { ratio: ratio ?? 0, maxError: maxError ?? Infinity, lockBorder, thinsPoints: ratio !== undefined };
    const before = countTriangles(primitivesOf(scene));
    const toleranceOf = positionTolerances(scene, context.limits), thinned = new Set<Mesh>();
    let error = 0, lostParts = 0;
    for (const mesh of meshesToRework(scene, context)) {
      const levels = [];
      for (const level of [mesh.primitives, ...mesh.lods]) {
        const simplified = (await simplifierOf(level, toleranceOf(mesh)))(goal);
        levels.push(simplified.primitives);
        error = Math.max(error, simplified.error);
        lostParts += simplified.lostParts;
        if (simplified.lostParts) thinned.add(mesh);
      }
      [mesh.primitives, ...mesh.lods] = levels;
    }
    if (before === 0) return;
    const after = countTriangles(primitivesOf(scene));
    const cost = `the largest error is ${Number(error.toPrecision(2))} of a ${
      goal.maxError < Infinity ? "part" : "mesh"
    }'s size`;
    context.note("simplified-meshes", `kept ${after} of ${before} triangles; ${cost}`);
    if (lostParts) {
      const parts = `${counted(lostParts, "whole part")} of ${countedNames(thinned, "mesh", "meshes")}`;
      context.warn("lost-primitive", `removed ${parts} to reach the ratio; a small maxError keeps every part`);
    }
  },
});
