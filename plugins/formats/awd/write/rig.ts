// The one skeleton that fit leaves, as Away3D needs it, and parted again where an AWD source had several.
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
  quote,
  remembered,
  type Scene,
  type Skin,
  skinsOf,
  type Track,
  valuesOf,
  type WriteContext,
} from "../../../../core/mod.ts";
import { skeletonBlock } from "../file/blocks/animation.ts";
import { rootMotion, sourceRig } from "../shared/bookkeeping.ts";
import type { AwdWriteOptions } from "../options.ts";
import { mirrorMatrix } from "../shared/space.ts";
import type { BlockList } from "./block_list.ts";

// Beyond these, Away3D skins on the CPU.
const GPU_JOINTS = 41;
const GPU_INFLUENCES = 4;

export interface Rig extends Skin {
  /** For each joint, its parent's place in the list, or -1. */
  parents: number[];
  /** The meshes that it bends. */
  meshes: ReadonlySet<Mesh>;
  /** For each of its joints, by the number that vertices know it by, its place in the list. */
  places: Map<number, number>;
  /** The number of weights on every vertex. */
  influences: number;
  /** Whether only its clips are written, for another file's skeleton. */
  isStandIn: boolean;
}

export type JointTrack = Track & { target: Node };

export const isSkinned = ({ primitives }: Mesh): boolean => primitives.some(({ skin }) => skin);

export const movesJoint = (track: Track): track is JointTrack =>
  track.property === "translation" || track.property === "rotation";

/** Some whole trees of a skin's joints, by their numbers, and the meshes that they bend. */
interface Part {
  slots: number[];
  meshes: Mesh[];
}

export function rigsOf(scene: Scene, context: WriteContext<AwdWriteOptions>): Rig[] {
  const tracks = scene.clips.flatMap((clip) => clip.tracks).filter(movesJoint);
  const skin = skinsOf(scene)[0] ?? bareSkeleton(scene, tracks);
  if (!skin) return [];
  const slots = new Map<Node | undefined, number>(skin.joints.map((joint, at) => [joint, at]));
  const parentNodes = parentsOf(scene);
  const parents = skin.joints.map((joint) => slots.get(parentNodes.get(joint)) ?? -1);
  const parts = partsOf(skin, parents, meshesOf(scene).filter(isSkinned));
  if (parts.length > 1) context.note("baked-animation", `parted the skeleton again into the source's ${parts.length}`);
  const byJoint = Map.groupBy(tracks, ({ target }) => target);
  return parts.map((part) => {
    const first = skin.joints[part.slots[0]];
    const named = parts.length > 1 ? sourceRig.get(first) : undefined;
    return rigOf({ ...skin, ...named }, parents, part, byJoint.get(first) ?? [], context);
  });
}

/** Joints stay together if they came from one skeleton, or from none, or if they bend one mesh. */
function partsOf({ joints }: Skin, parents: readonly number[], meshes: Mesh[]): Part[] {
  const firsts = new Map<unknown, number>();
  const leaders = parents.map((parent, at) =>
    parent >= 0 ? parent : remembered(firsts, sourceRig.get(joints[at]), () => at)
  );
  if (firsts.size === 1) return [{ slots: [...joints.keys()], meshes }];
  const leaderOf = (slot: number): number => {
    while (leaders[slot] !== slot) slot = leaders[slot] = leaders[leaders[slot]];
    return slot;
  };
  const anchors = meshes.map(({ primitives }) => {
    let anchor: number | undefined;
    for (const { attributes: { joints, weights } } of primitives.filter(({ skin }) => skin)) {
      const shares = valuesOf(weights!);
      for (let at = 0; at < shares.length; at++) {
        if (shares[at] > 0) leaders[leaderOf(joints!.array[at])] = anchor ??= leaderOf(joints!.array[at]);
      }
    }
    return anchor ?? 0;
  });
  const bent = Map.groupBy(meshes, (_, at) => leaderOf(anchors[at]));
  return Array.from(
    Map.groupBy(joints.keys(), leaderOf),
    ([leader, slots]) => ({ slots, meshes: bent.get(leader) ?? [] }),
  );
}

/** `tracks` are those of the part's first joint. */
function rigOf(
  skin: Skin,
  allParents: readonly number[],
  { slots, meshes }: Part,
  tracks: readonly JointTrack[],
  context: WriteContext<AwdWriteOptions>,
): Rig {
  const primitives = meshes.flatMap((mesh) => mesh.primitives);
  const influences = primitives.reduce((most, { attributes }) => Math.max(most, attributes.joints?.size ?? 1), 1);
  const name = quote(skin.name);

  // Away3D takes joint 0's translation out of the pose, and moves the whole mesh by its change.
  const first = skin.joints[slots[0]];
  const leavesOrigin = first.translation.some(Boolean) ||
    tracks.some(({ property, values }) => property === "translation" && values.some(Boolean));
  const hasLooseParts = primitives.some(({ skin }) => !skin);
  const canMoveMesh = slots.findLastIndex((slot) => allParents[slot] < 0) === 0 && !hasLooseParts;
  if (context.options.rootMotion && !canMoveMesh) {
    context.warn(
      "lost-root-motion",
      `root motion needs one root joint that moves everything; kept it in the poses of ${name}`,
    );
  }
  const movesMesh = canMoveMesh && (context.options.rootMotion ?? rootMotion.get(first) ?? false);
  const isStandIn = meshes.length === 0 && sourceRig.get(first)?.isStandIn === true;
  const still = hasLooseParts || (leavesOrigin && !movesMesh && !isStandIn) ? [createNode({ name: "origin" })] : [];
  const places = new Map(slots.map((slot, at) => [slot, at + still.length]));
  const rig: Rig = {
    ...skin,
    joints: [...still, ...slots.map((slot) => skin.joints[slot])],
    inverseBinds: [...still.map(() => IDENTITY), ...slots.map((slot) => skin.inverseBinds[slot])],
    parents: [...still.map(() => -1), ...slots.map((slot) => places.get(allParents[slot]) ?? still.length - 1)],
    meshes: new Set(meshes),
    places,
    influences,
    isStandIn,
  };
  if (still.length) {
    context.note(
      "added-node",
      `added the still joint "origin", since Away3D takes joint 0's translation as root motion`,
    );
  }
  if (rig.joints.length > GPU_JOINTS || influences > GPU_INFLUENCES) {
    const size = `${counted(rig.joints.length, "joint")} with ${influences} on a vertex (${name})`;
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
