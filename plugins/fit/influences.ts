import { bindUnweighted } from "../../core/geometry/bind_unweighted.ts";
import { tidyInfluences } from "../../core/geometry/influences.ts";
import { countedNames } from "../../core/internal.ts";
import {
  counted,
  type Mesh,
  meshesOf,
  type PassContext,
  primitivesOf,
  type Scene,
  type SkinHolds,
} from "../../core/mod.ts";

/** Leaves each vertex no more joints than the target stores, and at least one where it needs that. */
export function fitInfluences(
  scene: Scene,
  format: string,
  { maxInfluences, unweighted }: SkinHolds,
  context: Omit<PassContext, "options">,
): void {
  const cut = new Set<Mesh>();
  let [limited, loose] = [0, 0];
  for (const mesh of meshesOf(scene)) {
    for (const primitive of primitivesOf(mesh)) {
      const tidied = tidyInfluences(primitive, { maxInfluences });
      primitive.attributes = tidied.primitive.attributes;
      loose += tidied.unweighted;
      limited += tidied.limited;
      if (tidied.limited) cut.add(mesh);
    }
  }
  if (limited) {
    const where = `${counted(limited, "vertex", "vertices")} in ${countedNames(cut, "mesh", "meshes")}`;
    context.warn(
      "lost-influences",
      `${format} has ${
        counted(maxInfluences!, "joint")
      } on a vertex; dropped the lightest from ${where}, which will bend a little differently`,
    );
  }
  const added = loose && !unweighted ? bindUnweighted(scene, undefined, context.limits) : [];
  if (added.length === 0) return;
  const vertices = counted(added.reduce((sum, { vertices }) => sum + vertices, 0), "vertex", "vertices");
  context.note(
    "added-node",
    `added ${countedNames(added.map(({ joint }) => joint), "joint")} to hold ${vertices} with no weight`,
  );
}
