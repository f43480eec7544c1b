import { counted, createNode, type Reporter, type Scene, skinsOf } from "../../core/mod.ts";
import { mergeJoints } from "../edits/rigid_skeleton/merge_joints.ts";
import { skinStillMeshes } from "../edits/rigid_skeleton/still_meshes.ts";
import type { Target } from "./target.ts";

/** Gives a rigid skeleton, once it is made, the reach, size and parent that the target asks for. */
export function fitSkeleton(scene: Scene, { format, holds }: Target, report: Reporter): void {
  const { everyMesh, maxSkeletonJoints: limit, skeletonOf, armature } = holds.skins!;
  const [skin] = skinsOf(scene);
  if (!skin) return;
  if (everyMesh && !holds.nodes) skinStillMeshes(scene, skin, report);
  if (limit) mergeJoints(scene, { limit, skeletonOf }, `${format} takes ${counted(limit, "joint")}`, report);
  if (!armature) return;
  const joints = new Set(skin.joints);
  const arrangements = [scene, ...scene.alternates];
  const children = [...new Set(arrangements.flatMap(({ roots }) => roots)).intersection(joints)];
  const parent = createNode({ name: "armature", children });
  for (const arrangement of arrangements) {
    arrangement.roots = [...new Set(arrangement.roots.map((root) => joints.has(root) ? parent : root))];
  }
}
