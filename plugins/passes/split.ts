import * as v from "valibot";
import { partitionPrimitive, type PartLimits } from "../../core/geometry/partition.ts";
import { spend, VERTICES_IN_AN_OBJECT } from "../../core/internal.ts";
import {
  CORNERS,
  counted,
  definePass,
  type Limits,
  type Pass,
  type Primitive,
  primitivesOf,
  quote,
  skinsOf,
  vertexCount,
} from "../../core/mod.ts";
import { replacePrimitives } from "../edits/primitives.ts";
import { weightOfVertex } from "../edits/room.ts";
import { flag, wholeBetween } from "../schemas.ts";
import { splitByMaterial } from "./_split/by_material.ts";
import { elementPicker } from "./_shared/pick.ts";
import { narrowSkins, type SkinnedPart } from "../edits/palettes.ts";
import { withImpliedNormals } from "../edits/implied_normals.ts";
import { meshesToRework } from "../edits/pools.ts";

/** The options of `split`. With none, `maxVertices` is 65,535, which 16-bit indices can address. */
export interface SplitOptions {
  /** The most vertices in a primitive. */
  maxVertices?: number;
  /** The most triangles in a primitive. */
  maxTriangles?: number;
  /** The most joints in a primitive's skin. */
  maxJoints?: number;
  /** Gives each material of a mesh its own mesh and child node. */
  byMaterial?: boolean;
}

/** Cuts primitives that are over a limit into few compact parts, which keep every attribute, morph and animation. */
export const split: Pass<SplitOptions> = definePass({
  name: "split",
  description: "Cut meshes into parts with at most so many vertices, triangles or joints.",
  options: v.object({
    maxVertices: v.optional(wholeBetween(1, Infinity, "The most vertices in a part; 65535 if no option is given.")),
    maxTriangles: v.optional(wholeBetween(1, Infinity, "The most triangles in a part.")),
    maxJoints: v.optional(wholeBetween(1, Infinity, "The most joints in a part's skin.")),
    byMaterial: flag(false, "Give each material of a mesh its own mesh and child node."),
  }),
  run(scene, context): void {
    const { byMaterial, ...given } = context.options;
    const limits: PartLimits = byMaterial || Object.values(given).some(Boolean) ? given : { maxVertices: 0xffff };
    const skinned: SkinnedPart[] = [];
    let cut = 0, made = 0;
    // Nothing changes until every mesh is known to fit, so that a refusal leaves the scene whole.
    const partsOf = new Map<Primitive, Primitive[]>();
    const meshes = meshesToRework(scene, context);
    for (const mesh of meshes) {
      for (const primitive of primitivesOf(mesh)) {
        if (fits(primitive, limits)) continue;
        const parts = cutPrimitive(primitive, limits, mesh.name, context.limits);
        for (const part of parts) if (primitive.skin) skinned.push(part);
        partsOf.set(primitive, parts.map((part) => part.primitive));
        if (parts.length > 1) [cut, made] = [cut + 1, made + parts.length];
      }
    }
    narrowSkins(skinned, limits.maxJoints ?? Infinity);
    for (const mesh of meshes) replacePrimitives(mesh, (primitive) => partsOf.get(primitive) ?? primitive);
    for (const skin of limits.maxJoints ? skinsOf(scene) : []) skin.jointLimit = limits.maxJoints;
    if (cut) context.note("split-mesh", `cut ${counted(cut, "primitive")} into ${made} parts`);
    const added = byMaterial ? splitByMaterial(scene, context.limits) : 0;
    if (added) context.note("added-node", `added ${counted(added, "node")}, one for each material of a mesh`);
  },
});

function skinFits({ skin }: Primitive, { maxJoints = Infinity }: PartLimits): boolean {
  return !skin || skin.joints.length <= maxJoints;
}

function fits(primitive: Primitive, limits: PartLimits): boolean {
  const { maxVertices = Infinity, maxTriangles = Infinity } = limits;
  return vertexCount(primitive) <= maxVertices && skinFits(primitive, limits) &&
    (primitive.mode !== "triangles" || primitive.indices.length <= 3 * maxTriangles);
}

function cutPrimitive(primitive: Primitive, limits: PartLimits, meshName: string, jobLimits: Limits): SkinnedPart[] {
  // Listing each part's joints takes time, and only a skin that must shrink needs it.
  const skin = skinFits(primitive, limits) ? undefined : primitive.skin;
  const parts = partitionPrimitive({ ...primitive, skin }, limits, meshName);
  if (parts.length === 1 && vertexCount(primitive) <= (limits.maxVertices ?? Infinity)) {
    return [{ primitive, joints: parts[0].joints }];
  }
  // Each part repeats the vertices on its border: at worst every corner. A real surface has six corners a vertex.
  const count = vertexCount(primitive), corners = CORNERS[primitive.mode];
  const most = parts.reduce(
    (sum, { elements }) => sum + Math.min(count, limits.maxVertices ?? count, corners * elements.length),
    0,
  );
  const repeated = Math.max(0, most - 6 * count) * weightOfVertex(primitive);
  spend(
    jobLimits,
    "vertices",
    repeated + parts.length * VERTICES_IN_AN_OBJECT * weightOfVertex(primitive),
    `vertices in the parts of mesh ${quote(meshName)}`,
  );
  // Smooth shading would otherwise stop at each cut.
  const pick = elementPicker(withImpliedNormals(primitive));
  return parts.map(({ elements, joints }) => ({ primitive: pick(elements), joints }));
}
