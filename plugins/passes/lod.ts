import * as v from "valibot";
import { countedNames, spend } from "../../core/internal.ts";
import { counted, definePass, type Mesh, type Pass, type Primitive } from "../../core/mod.ts";
import { positionTolerances } from "../edits/tolerance/mod.ts";
import { between, flag, wholeBetween } from "../schemas.ts";
import { countTriangles, simplifierOf } from "./_simplify/level.ts";
import { meshesToRework } from "../edits/pools.ts";

/** The options of `lod`. */
export interface LodOptions {
  /** The most levels to add, 3 by default. */
  levels?: number;
  /** The share of the triangles of the level before that each level keeps, 0.5 by default. */
  ratio?: number;
  /** The largest error of any level, as a share of the mesh's longest side. 0.1 by default. */
  maxError?: number;
  /** Keeps the open edges of a mesh in place, so that it still meets its neighbours. */
  lockBorder?: boolean;
  /** Replaces the levels of meshes that have some already. */
  overwrite?: boolean;
}

const sizeOf = (level: Primitive[]): number => level.reduce((sum, { indices }) => sum + indices.length, 0);

/** Adds coarser levels of detail to each mesh. Its most detailed level stays as it is. */
export const lod: Pass<LodOptions> = definePass({
  name: "lod",
  description: "Add coarser levels of detail to each mesh.",
  options: v.object({
    levels: v.optional(wholeBetween(1, 16, "The most levels to add."), 3),
    ratio: v.optional(between(0, 1, "The share of the triangles of the level before that each level keeps."), 0.5),
    maxError: v.optional(between(0, Infinity, "The largest error of any level, as a share of the mesh's size."), 0.1),
    lockBorder: flag(false, "Keep the open edges of a mesh in place."),
    overwrite: flag(false, "Replace the levels of meshes that have some already."),
  }),
  async run(scene, context): Promise<void> {
    const { levels, ratio, maxError, lockBorder, overwrite } = context.options;
    let added = 0;
    const meshes = meshesToRework(scene, context).filter(({ lods }) => overwrite || lods.length === 0);
    // Levels that halve add up to less than the mesh itself, and that much is free.
    const copies = ratio < 1 ? Math.max(0, ratio * (1 - ratio ** levels) / (1 - ratio) - 1) : 0;
    const triangles = countTriangles(meshes.flatMap(({ primitives }) => primitives));
    spend(context.limits, "triangles", Math.ceil(copies * triangles), "triangles in levels of detail");
    const toleranceOf = positionTolerances(scene, context.limits), thinned = new Set<Mesh>();
    for (const mesh of meshes) {
      // Each level comes from the full mesh, so that errors do not add up.
      const simplified = await simplifierOf(mesh.primitives, toleranceOf(mesh));
      mesh.lods = [];
      for (let level = 1; level <= levels; level++) {
        const goal = { ratio: ratio ** level, maxError, lockBorder, thinsPoints: true, isOfWholeMesh: true };
        const { primitives, lostParts } = simplified(goal);
        if (sizeOf(primitives) >= sizeOf(mesh.lods.at(-1) ?? mesh.primitives)) break;
        mesh.lods.push(primitives);
        if (lostParts) thinned.add(mesh);
        added++;
      }
    }
    const names = countedNames(thinned, "mesh", "meshes");
    const cost = thinned.size ? `; small parts of ${names} vanish in some, which a lower maxError would keep` : "";
    context.note("added-lods", `added ${counted(added, "level")} of detail${cost}`);
  },
});
