import * as v from "valibot";
import { definePass } from "@meshkiln/meshkiln";
import { boundsOf } from "@meshkiln/meshkiln/plugin";
import { wrapNodes } from "@meshkiln/meshkiln/plugin/edit";

export default definePass({
  name: "ground",
  description: "Stands the model on the ground plane.",
  options: v.object({
    center: v.optional(v.pipe(v.boolean(), v.description("Also centre it over the origin.")), true),
  }),
  run(scene, context) {
    const bounds = boundsOf(scene);
    if (!bounds) return context.warn("nothing-to-ground", "the scene draws nothing");
    const middle = (axis: number): number => context.options.center ? (bounds.min[axis] + bounds.max[axis]) / 2 : 0;
    // A new root moves meshes, joints and clips alike, and no vertex changes.
    wrapNodes(scene, scene.roots, { name: "ground", translation: [-middle(0), -bounds.min[1], -middle(2)] });
  },
});
