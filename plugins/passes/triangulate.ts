import * as v from "valibot";
import { spend } from "../../core/internal.ts";
import { counted, definePass, type Pass, primitivesOf } from "../../core/mod.ts";
import { replacePrimitives } from "../edits/primitives.ts";
import { weightOfVertex } from "../edits/room.ts";
import { solidify, solidVertexCount } from "./_triangulate/solids.ts";
import { meshesToRework } from "../edits/pools.ts";

/** The options of `triangulate`. */
export interface TriangulateOptions {
  /** Turns points and lines into solids this wide, in their mesh's units. Without it they stay as they are. */
  thickness?: number;
}

/** Makes writers store triangles where they could store polygons, and can turn points and lines into thin solids. */
export const triangulate: Pass<TriangulateOptions> = definePass({
  name: "triangulate",
  description: "Store polygons as triangles, and optionally points and lines as thin solids.",
  options: v.object({
    thickness: v.optional(
      v.pipe(
        v.number(),
        v.finite(),
        v.gtValue(0),
        v.description("Turn points and lines into solids this wide, in mesh units."),
      ),
    ),
  }),
  run(scene, context): void {
    const { thickness } = context.options;
    const meshes = meshesToRework(scene, context), primitives = meshes.flatMap((mesh) => primitivesOf(mesh));
    for (const primitive of primitives) delete primitive.polygons;
    const thin = primitives.filter(({ mode }) => mode !== "triangles");
    if (!thickness || thin.length === 0) return;
    const vertices = thin.reduce((sum, primitive) => sum + solidVertexCount(primitive) * weightOfVertex(primitive), 0);
    spend(context.limits, "vertices", vertices, "vertices of solid points and lines");
    for (const mesh of meshes) {
      replacePrimitives(
        mesh,
        (primitive) => primitive.mode === "triangles" ? primitive : solidify(primitive, thickness),
      );
    }
    context.note("made-solid", `turned ${counted(thin.length, "primitive")} of points or lines into triangles`);
  },
});
