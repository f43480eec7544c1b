import * as v from "valibot";
import { counted, definePass, meshesOf, nodesOf, type Pass, type Primitive, type Scene } from "../../core/mod.ts";
import { joinAcrossNodes } from "./_join/across_nodes.ts";
import { batcherFor } from "./_join/batches.ts";
import { concatenatePrimitives } from "./_join/concatenate.ts";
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
    const { options } = context;
    const before = drawCalls(scene);
    const batch = batcherFor(scene, options.maxVertices ?? Infinity);
    const joinLevel = (level: Primitive[]): Primitive[] =>
      batch(level.map((primitive) => ({ primitive }))).map((members) =>
        members.length > 1 ? concatenatePrimitives(members.map(({ primitive }) => primitive)) : members[0].primitive
      );
    for (const mesh of meshesOf(scene)) {
      [mesh.primitives, ...mesh.lods] = [mesh.primitives, ...mesh.lods].map(joinLevel);
    }
    const added = options.nodes ? joinAcrossNodes(scene, batch, options) : 0;
    const after = drawCalls(scene);
    if (after < before) context.note("joined-meshes", `${before} draw calls became ${after}`);
    if (added) context.note("added-node", `added ${counted(added, "node")} to draw the joined meshes`);
  },
});

function drawCalls(scene: Scene): number {
  return nodesOf(scene).reduce((sum, { mesh }) => sum + (mesh?.primitives.length ?? 0), 0);
}
