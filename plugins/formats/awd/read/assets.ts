// What blocks become while a file is read. Meshes and clips are made from these after the last block.
import type { Image, Item, Mat4, Material, Node, Primitive } from "../../../../core/mod.ts";
import type { ListBlock, SetBlock, StoredJoint, VertexClipBlock } from "../file/blocks/animation.ts";
import type { AnimatorSettings, LightPicker } from "../shared/bookkeeping.ts";
import type { AwdCubeTexture, AwdMethod, AwdSkybox, AwdUvAnimation } from "../native.ts";

export interface Geometry extends Item {
  /** One for each sub-geometry, without material, skin or morph targets. */
  parts: Primitive[];
  /** One more than the highest joint that has any weight; 0 without joint streams. */
  jointsNeeded: number;
  offset: number;
}

export interface Instance {
  node: Node;
  geometry: Geometry;
  materials: (Material | undefined)[];
  skeletonAnimator?: Animator;
  vertexAnimator?: Animator;
  uvAnimator?: Animator;
}

export interface Skeleton extends ListBlock<StoredJoint> {
  isStandIn?: boolean;
  offset: number;
}

export interface Pose extends Item {
  /** For each joint a translation and a quaternion, all NaN where the pose has no matrix. */
  values: Float32Array;
  offset: number;
}

export const POSE_STRIDE = 7;

export interface SkeletonClip extends Item {
  kind: "skeleton";
  poses: Pose[];
  durations: number[];
  /** The number of joints in its poses; 0 if they disagree or there are none. */
  joints: number;
  offset: number;
}

export interface VertexClip extends Omit<VertexClipBlock, "target"> {
  kind: "vertex";
  geometry?: Geometry;
  offset: number;
}

export interface UvClip extends AwdUvAnimation {
  kind: "uv";
  /** The same as native data. */
  animation: AwdUvAnimation;
  offset: number;
}

export type StoredClip = SkeletonClip | VertexClip | UvClip;

export interface Animator {
  clips: StoredClip[];
  skeleton?: Skeleton;
  settings: AnimatorSettings;
}

export interface Placed {
  node: Node;
  /** Away3D gives no children to a camera or a projector. */
  takesChildren: boolean;
  instance?: Instance;
  parent?: Placed;
  children: Set<Placed>;
  /** For a directional light, the matrix that its children inherit. */
  aim?: Mat4;
  offset: number;
}

/** By kind, what an address can stand for. */
export interface Assets {
  geometry: Geometry;
  object: Placed;
  material: Material;
  texture: Image;
  cubeTexture: AwdCubeTexture;
  skybox: AwdSkybox;
  lightPicker: LightPicker;
  method: AwdMethod;
  skeleton: Skeleton;
  pose: Pose;
  clip: StoredClip;
  set: Omit<SetBlock, "clips"> & { clips: StoredClip[] };
}
