import * as v from "valibot";
import { definePass, type Pass } from "../../core/mod.ts";
import { joinScene } from "./_join/mod.ts";
import { flag, wholeBetween } from "../schemas.ts";

/** The options of `join`. */
export interface JoinOptions {
  /** Also joins the meshes of nodes that never move against each other. True by default. */
  nodes?: boolean;
  /** Also joins meshes that several nodes draw, which copies their vertices. True by default. */
  instances?: boolean;
  /** Leaves the mesh of a node that has a name on that node. */
  keepNamed?: boolean;
  /** The most vertices in a joined primitive. Unlimited by default. */
  maxVertices?: number;
}

/** Merges primitives with the same material, skin and streams, for fewer draw calls. */
export const join: Pass<JoinOptions> = definePass({
  name: "join",
  description: "Merge primitives with the same material, for fewer draw calls.",
  options: v.object({
    nodes: flag(true, "Also join the meshes of nodes that never move against each other."),
    instances: flag(true, "Also join meshes that several nodes draw, which copies their vertices."),
    keepNamed: flag(false, "Leave the mesh of a named node on that node."),
    maxVertices: v.optional(wholeBetween(1, Infinity, "The most vertices in a joined primitive.")),
  }),
  run(scene, context): void {
    joinScene(scene, context.options, context);
  },
});
