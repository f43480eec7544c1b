import * as v from "valibot";
import { counted, definePass, type Pass } from "../../core/mod.ts";
import { pruneAttributes, pruneGeometry } from "./_prune/geometry.ts";
import { pruneImages, pruneJoints, pruneMaterials, pruneMeshes, pruneNodes } from "./_prune/objects.ts";
import { readyPrimitives } from "../edits/pools.ts";
import { flag } from "../schemas.ts";

/** The options of `prune`: which kinds of unused thing go. All but `attributes` and `joints` do by default. */
export interface PruneOptions {
  /** Vertices that nothing draws, and triangles and lines that use one vertex twice. */
  geometry?: boolean;
  /** Meshes that no node draws, or that draw nothing. */
  meshes?: boolean;
  /** Materials that no mesh uses. */
  materials?: boolean;
  /** Images that no material uses. */
  images?: boolean;
  /** Nodes with nothing on or below them that are not joints, not animated and without extras. */
  nodes?: boolean;
  /** UV sets after the last that a texture uses, and tangents without a normal map. */
  attributes?: boolean;
  /** A skin's joints that move no vertex. */
  joints?: boolean;
}

/** Removes what nothing uses. */
export const prune: Pass<PruneOptions> = definePass({
  name: "prune",
  description: "Remove what nothing uses.",
  options: v.object({
    geometry: flag(true, "Remove vertices that nothing draws, and triangles and lines that use one vertex twice."),
    meshes: flag(true, "Remove meshes that no node draws, or that draw nothing."),
    materials: flag(true, "Remove materials that no mesh uses."),
    images: flag(true, "Remove images that no material uses."),
    nodes: flag(true, "Remove empty nodes that are not joints, not animated and without extras."),
    attributes: flag(false, "Remove UV sets that no texture needs, and tangents without a normal map."),
    joints: flag(false, "Take the joints that move no vertex out of their skins."),
  }),
  run(scene, context): void {
    const { options } = context;
    const removed: string[] = [];
    const tell = (count: number, singular: string, plural?: string): void => {
      if (count) removed.push(counted(count, singular, plural));
    };
    // Each step can leave more unused for those after it.
    if (options.geometry) {
      const { elements, vertices } = pruneGeometry(scene, context);
      tell(elements, "degenerate triangle or line", "degenerate triangles or lines");
      tell(vertices, "vertex", "vertices");
    }
    if (options.meshes) tell(pruneMeshes(scene), "mesh", "meshes");
    if (options.attributes) tell(pruneAttributes(scene), "vertex stream");
    if (options.joints) {
      readyPrimitives(scene, context);
      tell(pruneJoints(scene), "joint");
    }
    if (options.nodes) tell(pruneNodes(scene), "node");
    if (options.materials) tell(pruneMaterials(scene), "material");
    if (options.images) tell(pruneImages(scene), "image");
    if (removed.length) context.note("pruned-unused", `removed ${removed.join(", ")}`);
  },
});
