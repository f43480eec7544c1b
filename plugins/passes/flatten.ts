import * as v from "valibot";
import { countedNames } from "../../core/internal.ts";
import {
  compose,
  definePass,
  IDENTITY,
  type Limits,
  type Mesh,
  nodesOf,
  type Pass,
  primitivesOf,
  type Scene,
} from "../../core/mod.ts";
import { changesNothing, hasUnweighted } from "../edits/bake_matrix.ts";
import { type BakeChoice, flattenHierarchy } from "../edits/flatten_hierarchy.ts";
import { applyMorphs, morphingNodes } from "../edits/morphs.ts";
import { pinsOf } from "../edits/pins.ts";
import { readyPrimitives } from "../edits/pools.ts";
import { linearPart } from "../edits/rigid_skeleton/rigid.ts";
import { scalesEvenly, thickMaterialsOn } from "../edits/thickness.ts";
import { positionTolerances, survivesFloat32 } from "../edits/tolerance/mod.ts";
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
    readyPrimitives(scene, context);
    const morphing = morphingNodes(scene), { placed } = pinsOf(scene);
    const lost = !context.options.keepMorphs &&
      applyMorphs(scene, nodesOf(scene).filter((node) => !morphing.has(node) && !placed.has(node)), context.limits);
    if (lost) context.warn("lost-morph", `applied and dropped ${lost}; keepMorphs keeps them`);
    const unbaked = new Set<Mesh>();
    const groups = flattenHierarchy(scene, context.limits, harmlessBakes(scene, unbaked, context.limits));
    if (groups.length) context.note("baked-transform", `baked and removed ${countedNames(groups, "group")}`);
    if (unbaked.size) {
      const meshes = countedNames(unbaked, "mesh", "meshes");
      context.note(
        "kept-detail",
        `left a transform on the nodes of ${meshes}: baked, it would change a shape or a volume`,
      );
    }
  },
});

/** Bakes all of a matrix, or all but its translation, or none: the most that floats and one thickness can express. */
function harmlessBakes(scene: Scene, unbaked: Set<Mesh>, limits: Limits): BakeChoice {
  const [toleranceOf, thickOn] = [positionTolerances(scene, limits), thickMaterialsOn(scene)];
  return (mesh, matrix) => {
    if (changesNothing(matrix)) return { baked: matrix };
    const primitives = primitivesOf(mesh), linear = linearPart(matrix);
    const keepsVolume = scalesEvenly(matrix) || primitives.every((primitive) => thickOn(primitive).length === 0);
    const followsSkin = primitives.every((primitive) => primitive.skin && !hasUnweighted(primitive));
    if (keepsVolume && (followsSkin || survivesFloat32(toleranceOf(mesh), matrix))) return { baked: matrix };
    unbaked.add(mesh);
    return keepsVolume && survivesFloat32(toleranceOf(mesh), linear)
      ? { kept: compose({ translation: [matrix[12], matrix[13], matrix[14]] }), baked: linear }
      : { kept: matrix, baked: IDENTITY };
  };
}
