import {
  counted,
  type Mesh,
  meshesOf,
  nodesOf,
  type PassContext,
  type Primitive,
  type Scene,
} from "../../../core/mod.ts";
import { pinsOf } from "../../edits/pins.ts";
import { readyPrimitives } from "../../edits/pools.ts";
import { joinAcrossNodes, type NodeSettings } from "./across_nodes.ts";
import { batcherFor } from "./batches.ts";
import { concatenatePrimitives } from "./concatenate.ts";

/** Returns, for each mesh joined from several, the size of the smallest part that went into it. */
export function joinScene(
  scene: Scene,
  settings: NodeSettings & { nodes: boolean; maxVertices?: number },
  context: Omit<PassContext, "options">,
): Map<Mesh, number> {
  readyPrimitives(scene, context);
  const before = drawCalls(scene), { placed } = pinsOf(scene);
  const batch = batcherFor(scene, settings.maxVertices ?? Infinity);
  const joinLevel = (level: Primitive[]): Primitive[] =>
    batch(level.map((primitive) => ({ primitive }))).map((members) =>
      members.length > 1 ? concatenatePrimitives(members.map(({ primitive }) => primitive)) : members[0].primitive
    );
  for (const mesh of meshesOf(scene)) {
    if (!placed.has(mesh)) [mesh.primitives, ...mesh.lods] = [mesh.primitives, ...mesh.lods].map(joinLevel);
  }
  const joined = settings.nodes ? joinAcrossNodes(scene, batch, settings, context) : new Map<Mesh, number>();
  const after = drawCalls(scene);
  if (after < before) context.note("joined-meshes", `${before} draw calls became ${after}`);
  if (joined.size) context.note("added-node", `added ${counted(joined.size, "node")} to draw the joined meshes`);
  return joined;
}

function drawCalls(scene: Scene): number {
  return nodesOf(scene).reduce((sum, { mesh }) => sum + (mesh?.primitives.length ?? 0), 0);
}
