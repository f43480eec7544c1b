// Clips, and the sets and animators without which Away3D does not play them.
import { counted, type Node, primitivesOf, quote, type Scene } from "../../../../core/mod.ts";
import { animatorBlock, setBlock } from "../file/blocks/animation.ts";
import { ANIMATOR_TYPES } from "../file/blocks/enums.ts";
import { animatorSettings } from "../shared/bookkeeping.ts";
import type { PiecedBlock } from "../file/container/types.ts";
import type { BlockList } from "./block_list.ts";
import { reportFrameNormals } from "./frame_normals.ts";
import { addSkeleton, isSkinned, movesJoint, type Rig } from "./rig.ts";
import { addSkeletonClip, sizeOfRig } from "./skeleton_clips.ts";
import { addVertexClip } from "./vertex_clips.ts";

/** Gives each drawing node a key. Nodes with the same key will play the same animation set, or none. */
export function animationSetKeys(scene: Scene, blocks: BlockList): (node: Node) => string {
  const keys = new Map<Node, string>();
  for (const clip of scene.clips) {
    for (const { property, target, interpolation, times, values } of clip.tracks) {
      if (property !== "weights") continue;
      const sources = [target.mesh, clip, interpolation, times, values].map((one) => blocks.numberOf(one));
      keys.set(target, `${keys.get(target) ?? target.weights}/${sources}`);
    }
  }
  return (node) => isSkinned(node.mesh!) ? "skeleton" : keys.get(node) ?? "none";
}

/** `geometries` has the address of each drawing node's geometry. A clip's blocks stand together and share its name. */
export function* addAnimation(
  scene: Scene,
  rig: Rig | undefined,
  geometries: ReadonlyMap<Node, number>,
  blocks: BlockList,
): Generator<PiecedBlock> {
  const skeleton = rig && addSkeleton(rig, blocks);
  const size = rig && scene.clips.length ? sizeOfRig(rig, primitivesOf(scene).filter(({ skin }) => skin)) : 1;
  const skeletonClips: number[] = [];
  const vertexClips = new Map<Node, number[]>();
  for (const clip of scene.clips) {
    if (rig && (clip.tracks.length === 0 || clip.tracks.some(movesJoint))) {
      skeletonClips.push(yield* addSkeletonClip(clip, rig, size, blocks));
    }
    for (const track of clip.tracks) {
      if (track.property !== "weights") continue;
      const { target } = track;
      const address = addVertexClip(clip, track, target.mesh!, geometries.get(target)!, blocks);
      (vertexClips.get(target) ?? vertexClips.set(target, []).get(target)!).push(address);
      yield* blocks.take();
    }
  }
  reportFrameNormals(Array.from(vertexClips.keys(), ({ mesh }) => mesh!), blocks.context);
  const empty = rig ? [] : scene.clips.filter(({ tracks }) => tracks.length === 0);
  if (empty.length) {
    const dropped = `${counted(empty.length, "clip")}, such as ${quote(empty[0].name)}`;
    blocks.context.warn("lost-animation", `an AWD clip must move a skeleton or a mesh; dropped ${dropped}`);
  }

  if (rig) {
    const meshes = [...geometries.keys()].filter(({ mesh }) => isSkinned(mesh!));
    addAnimator(meshes, skeletonClips, blocks, { skeleton, jointsPerVertex: rig.influences });
  }
  for (const players of Map.groupBy(vertexClips.keys(), (node) => vertexClips.get(node)!.join()).values()) {
    addAnimator(players, vertexClips.get(players[0])!, blocks);
  }
}

function addAnimator(
  nodes: Node[],
  clips: number[],
  blocks: BlockList,
  { skeleton, jointsPerVertex }: { skeleton?: number; jointsPerVertex?: number } = {},
): void {
  const stem = nodes[0]?.name || "model";
  const { name = `${stem}_animator`, setName = `${stem}_clips`, activeClip = 0, autoplay = false, extras, setExtras } =
    (nodes.length && animatorSettings.get(nodes[0])) || {};
  blocks.add(animatorBlock, {
    name,
    extras,
    type: skeleton ? ANIMATOR_TYPES.skeleton : ANIMATOR_TYPES.vertex,
    properties: { skeleton },
    set: blocks.add(setBlock, { name: setName, extras: setExtras, properties: { jointsPerVertex }, clips }),
    meshes: nodes.map((node) => blocks.addresses.get(node)!),
    activeClip: activeClip < clips.length ? activeClip : 0,
    autoplay,
  });
}
