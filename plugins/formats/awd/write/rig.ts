// The one skeleton that fit leaves, as Away3D needs it.
import {
  counted,
  createNode,
  descendantsOf,
  IDENTITY,
  invert,
  type Mesh,
  meshesOf,
  type Node,
  parentsOf,
  poseOf,
  primitivesOf,
  type Scene,
  type Skin,
  skinsOf,
  type Track,
  type WriteContext,
} from "../../../../core/mod.ts";
import { skeletonBlock } from "../file/blocks/animation.ts";
import { rootMotion } from "../shared/bookkeeping.ts";
import type { AwdWriteOptions } from "../options.ts";
import { mirrorMatrix } from "../shared/space.ts";
import type { BlockList } from "./block_list.ts";

// Beyond these, Away3D skins on the CPU.
const GPU_JOINTS = 41;
const GPU_INFLUENCES = 4;

export interface Rig extends Skin {
  /** For each joint, its parent's place in the list, or -1. */
  parents: number[];
  /** Whether a joint that never moves was put before the skin's own. */
  hasStillJoint: boolean;
  /** The number of weights on every vertex. */
  influences: number;
}

export type JointTrack = Track & { target: Node };

export const isSkinned = ({ primitives }: Mesh): boolean => primitives.some(({ skin }) => skin);

export const movesJoint = (track: Track): track is JointTrack =>
  track.property === "translation" || track.property === "rotation";

export function rigOf(scene: Scene, context: WriteContext<AwdWriteOptions>): Rig | undefined {
  const tracks = scene.clips.flatMap((clip) => clip.tracks).filter(movesJoint);
  const skin = skinsOf(scene)[0] ?? bareSkeleton(scene, tracks);
  if (!skin) return undefined;
  const places = new Map<Node | undefined, number>(skin.joints.map((joint, at) => [joint, at]));
  const parentNodes = parentsOf(scene);
  const parents = skin.joints.map((joint) => places.get(parentNodes.get(joint)) ?? -1);
  const influences = primitivesOf(scene).reduce(
    (most, { attributes }) => Math.max(most, attributes.joints?.size ?? 1),
    1,
  );

  // Away3D takes joint 0's translation out of the pose, and moves the whole mesh by its change.
  const [first] = skin.joints;
  const leavesOrigin = first.translation.some(Boolean) ||
    tracks.some(({ target, property, values }) =>
      target === first && property === "translation" && values.some(Boolean)
    );
  const hasLooseParts = meshesOf(scene).some((mesh) => isSkinned(mesh) && mesh.primitives.some(({ skin }) => !skin));
  const canMoveMesh = parents.lastIndexOf(-1) === 0 && !hasLooseParts;
  if (context.options.rootMotion && !canMoveMesh) {
    context.warn("lost-root-motion", "root motion needs one root joint that moves everything; kept it in the poses");
  }
  const movesMesh = canMoveMesh && (context.options.rootMotion ?? rootMotion.get(first) ?? false);
  const rig: Rig = { ...skin, parents, influences, hasStillJoint: hasLooseParts || (leavesOrigin && !movesMesh) };
  if (rig.hasStillJoint) {
    rig.joints = [createNode({ name: "origin" }), ...skin.joints];
    rig.inverseBinds = [IDENTITY, ...skin.inverseBinds];
    rig.parents = [-1, ...parents.map((parent) => parent + 1)];
    context.note(
      "added-node",
      `added the still joint "origin", since Away3D takes joint 0's translation as root motion`,
    );
  }
  if (rig.joints.length > GPU_JOINTS || influences > GPU_INFLUENCES) {
    const size = `${counted(rig.joints.length, "joint")} with ${influences} on a vertex`;
    context.note(
      "cpu-skinning",
      `Away3D will skin ${size} on the CPU; the GPU takes ${GPU_JOINTS} and ${GPU_INFLUENCES}`,
    );
  }
  return rig;
}

/** Where there is no mesh to skin, the skeleton is the trees that tracks move. */
function bareSkeleton(scene: Scene, tracks: JointTrack[]): Skin | undefined {
  if (tracks.length === 0) return undefined;
  const moved = new Set(tracks.map(({ target }) => target));
  const joints = scene.roots.map((root) => descendantsOf([root])).filter((tree) => tree.some((node) => moved.has(node)))
    .flat();
  const { world } = poseOf(scene);
  return { name: "skeleton", joints, inverseBinds: joints.map((joint) => invert(world.get(joint)!) ?? IDENTITY) };
}

export function addSkeleton({ name, extras, joints, parents, inverseBinds }: Rig, blocks: BlockList): number {
  const entries = joints.map(({ name, extras }, at) => ({
    name,
    extras,
    parent: parents[at],
    inverseBind: mirrorMatrix(inverseBinds[at]),
  }));
  return blocks.add(skeletonBlock, { name, extras, entries });
}
