import { countedNames } from "../../core/internal.ts";
import {
  type Holds,
  type Mesh,
  meshesOf,
  type Node,
  nodesOf,
  type PassContext,
  primitivesOf,
  type Scene,
} from "../../core/mod.ts";
import { withSpareMeshesDrawn } from "../edits/hierarchy.ts";
import { isTransformTrack, tracksOf } from "../edits/tracks.ts";

type Context = Omit<PassContext, "options">;

/** Whether all motion has to come from one rigid skeleton. Without a hierarchy, no other kind can be stored. */
export function wantsRigidSkeleton({ skins, nodes }: Holds): boolean {
  return skins !== undefined && (skins.rigidSkeleton === true || !nodes);
}

/** Lowers morph targets, skins and the skeleton. Returns whether it baked anything into vertices. */
export async function fitDeformers(
  scene: Scene,
  format: string,
  holds: Holds,
  context: Context,
): Promise<boolean> {
  const rigid = wantsRigidSkeleton(holds);
  const meshes = meshesOf(scene);
  const skinned = meshes.some(isSkinned);
  const bakesSkins = skinned && !holds.skins;
  const bakesMorphs = holds.morphs !== "weights" && meshes.some((mesh) => mesh.morphNames.length);
  const bakesBones = rigid && (skinned || tracksOf(scene).some(isTransformTrack));
  let framed: Set<Node> | undefined;
  if (bakesSkins) await dropSkins(scene, format, context);
  if (bakesMorphs && holds.morphs === "frames") {
    framed = (await import("../edits/morph_frames.ts")).keepMorphFrames(scene, rigid, context);
  } else if (bakesMorphs) await dropMorphs(scene, format, context);
  if (skinned && holds.skins) (await import("./influences.ts")).fitInfluences(scene, format, holds.skins, context);
  const perTriangle = skinned && holds.skins?.maxTriangleJoints;
  if (perTriangle) (await import("./triangle_joints.ts")).fitTriangleJoints(scene, format, perTriangle, context);
  if (bakesBones) (await import("../edits/rigid_skeleton/mod.ts")).buildRigidSkeleton(scene, context, framed);
  return bakesSkins || bakesMorphs || bakesBones;
}

function isSkinned(mesh?: Mesh): boolean {
  return mesh !== undefined && primitivesOf(mesh).some(({ skin }) => skin);
}

async function dropMorphs(scene: Scene, format: string, context: Context): Promise<void> {
  const { applyMorphs } = await import("../edits/morphs.ts");
  const lost = withSpareMeshesDrawn(scene, () => applyMorphs(scene, nodesOf(scene), context.limits));
  context.warn("lost-morph", `${format} has no morph targets; dropped ${lost}, so the shape stays as it is at rest`);
}

async function dropSkins(scene: Scene, format: string, context: Context): Promise<void> {
  const { unskin } = await import("../edits/unskin.ts");
  const meshes = countedNames(meshesOf(scene).filter(isSkinned), "mesh", "meshes");
  context.warn("lost-skin", `${format} has no skins; baked ${meshes} in the rest pose, which no clip will bend`);
  withSpareMeshesDrawn(
    scene,
    () => unskin(scene, nodesOf(scene).filter(({ mesh }) => isSkinned(mesh)), context.limits),
  );
}
