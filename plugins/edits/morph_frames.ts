import { countedNames } from "../../core/internal.ts";
import { type Node, nodesOf, type PassContext, primitivesOf, type Scene } from "../../core/mod.ts";
import { withSpareMeshesDrawn } from "./hierarchy.ts";
import { applyMorphs, morphingNodes } from "./morphs.ts";
import { movingNodes } from "./tracks.ts";
import { unskin } from "./unskin.ts";

/**
 * Leaves morph targets only where they can play as whole-mesh frames: on meshes that a clip morphs and no bone has to
 * move. `bonesMoveNodes` says that animated nodes are about to become bones. Returns the nodes that keep theirs.
 */
export function keepMorphFrames(
  scene: Scene,
  bonesMoveNodes: boolean,
  context: Omit<PassContext, "options">,
): Set<Node> {
  const moving = movingNodes(scene);
  const jointsOf = (node: Node): Node[] => primitivesOf(node.mesh!).flatMap(({ skin }) => skin?.joints ?? []);
  const needsBones = (node: Node): boolean =>
    (bonesMoveNodes && moving.has(node)) || jointsOf(node).some((joint) => moving.has(joint));
  const kept = new Set([...morphingNodes(scene)].filter((node) => !needsBones(node)));
  const lost = withSpareMeshesDrawn(
    scene,
    () => applyMorphs(scene, nodesOf(scene).filter((node) => !kept.has(node)), context.limits),
  );
  if (lost) {
    context.warn("lost-morph", `vertex frames hold only morphs that play on a mesh without bones; dropped ${lost}`);
  }
  const skinned = [...kept].filter((node) => jointsOf(node).length);
  if (skinned.length === 0) return kept;
  context.warn(
    "lost-skin",
    `a mesh with vertex frames has no skin; baked ${countedNames(skinned, "skin")} that no clip moves`,
  );
  unskin(scene, skinned, context.limits);
  return morphingNodes(scene);
}
