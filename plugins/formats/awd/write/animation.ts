// Clips, and the sets and animators without which Away3D does not play them.
import { countedNames } from "../../../../core/internal.ts";
import { type Mesh, type Node, remembered, type Scene } from "../../../../core/mod.ts";
import { animatorBlock, setBlock } from "../file/blocks/animation.ts";
import { ANIMATOR_TYPES } from "../file/blocks/enums.ts";
import { animatorSettings } from "../shared/bookkeeping.ts";
import type { PiecedBlock } from "../file/container/types.ts";
import type { BlockList } from "./block_list.ts";
import { reportFrameNormals } from "./frame_normals.ts";
import type { Frames } from "./frames.ts";
import { addSkeleton, movesJoint, type Rig } from "./rig.ts";
import { addSkeletonClip, sizeOfRig, skeletonFramesOf } from "./skeleton_clips.ts";
import { addUvClips, type UvMotion } from "./uv_clips.ts";
import { addVertexClip, vertexClipKey, vertexFramesOf } from "./vertex_clips.ts";

/** What moves the scene's meshes, besides their morph weights. */
export interface Movers {
  rigs: readonly Rig[];
  rigOf: ReadonlyMap<Mesh, Rig>;
  uvMotions: ReadonlyMap<Node, UvMotion>;
}

/** Gives each drawing node a key. Nodes with the same key will play the same animation set, or none. */
export function animationSetKeys(
  scene: Scene,
  { rigOf, uvMotions }: Movers,
  blocks: BlockList,
): (node: Node) => string {
  const keys = new Map<Node, string>();
  for (const clip of scene.clips) {
    for (const { property, target, interpolation, times, values } of clip.tracks) {
      if (property !== "weights") continue;
      const sources = [target.mesh, clip, interpolation, times, values].map((one) => blocks.numberOf(one));
      keys.set(target, `${keys.get(target) ?? target.weights}/${sources}`);
    }
  }
  return (node) => keys.get(node) ?? `${blocks.numberOf(rigOf.get(node.mesh!) ?? uvMotions.get(node))}`;
}

/** `geometries` has the address of each drawing node's geometry. A clip's blocks share its name. */
export function* addAnimation(
  scene: Scene,
  { rigs, rigOf, uvMotions }: Movers,
  geometries: ReadonlyMap<Node, number>,
  blocks: BlockList,
): Generator<PiecedBlock> {
  const skeletons = rigs.map((rig) => {
    const skinned = [...rig.meshes].flatMap(({ primitives }) => primitives).filter(({ skin }) => skin);
    const size = scene.clips.length ? sizeOfRig(rig, skinned) : 1;
    return { rig, size, address: rig.isStandIn ? 0 : addSkeleton(rig, blocks), clips: [] as number[] };
  });
  const skeletonOf = new Map(skeletons.flatMap((skeleton) => skeleton.rig.joints.map((joint) => [joint, skeleton])));
  const seconds = scene.clips.reduce((sum, { duration }) => sum + duration, 0);
  const vertexFrames = new Map<string, Frames>();
  // The frames of all clips are counted before the first is sampled.
  const plans = scene.clips.map((clip) => {
    const share = clip.duration / seconds || 1;
    const byRig = Map.groupBy(clip.tracks.filter(movesJoint), ({ target }) => skeletonOf.get(target));
    if (clip.tracks.length === 0) byRig.set(skeletons[0], []);
    const posed = [...byRig].flatMap(([skeleton, tracks]) =>
      skeleton ? { skeleton, tracks, frames: skeletonFramesOf(clip, tracks, skeleton, share, blocks) } : []
    );
    const morphed = clip.tracks.flatMap((track) => {
      if (track.property !== "weights") return [];
      const node = track.target, key = vertexClipKey(clip, track, node.mesh!, geometries.get(node)!, blocks);
      const frames = remembered(vertexFrames, key, () => vertexFramesOf(clip, track, node.mesh!, share, blocks));
      return { node, track, key, frames };
    });
    return { clip, posed, morphed };
  });
  const vertexClips = new Map<Node, number[]>();
  for (const { clip, posed, morphed } of plans) {
    for (const { skeleton, tracks, frames } of posed) {
      skeleton.clips.push(yield* addSkeletonClip(clip, tracks, skeleton.rig, frames, blocks));
    }
    for (const { node, track, key, frames } of morphed) {
      const address = blocks.once(key, () => addVertexClip(clip, track, node.mesh!, frames, blocks));
      remembered(vertexClips, node, () => []).push(address);
      yield* blocks.take();
    }
  }
  reportFrameNormals(Array.from(vertexClips.keys(), ({ mesh }) => mesh!), blocks.context);
  const empty = rigs.length ? [] : scene.clips.filter(({ tracks }) => tracks.length === 0);
  if (empty.length) {
    blocks.context.warn("lost-animation", `an AWD clip must move something; dropped ${countedNames(empty, "clip")}`);
  }

  const bent = Map.groupBy(geometries.keys(), ({ mesh }) => rigOf.get(mesh!));
  for (const { rig, size, address, clips } of skeletons.filter(({ address }) => address)) {
    if (clips.length === 0 && blocks.context.options.restClip) {
      const rest = { name: "rest", duration: 0, tracks: [] };
      clips.push(yield* addSkeletonClip(rest, [], rig, skeletonFramesOf(rest, [], { rig, size }, 1, blocks), blocks));
    }
    addAnimator("skeleton", bent.get(rig) ?? [], clips, blocks, { skeleton: address, jointsPerVertex: rig.influences });
  }
  for (const [motion, players] of Map.groupBy(uvMotions.keys(), (node) => uvMotions.get(node)!)) {
    addAnimator("uv", players, addUvClips(motion, scene, blocks), blocks);
  }
  for (const players of Map.groupBy(vertexClips.keys(), (node) => vertexClips.get(node)!.join()).values()) {
    addAnimator("vertex", players, vertexClips.get(players[0])!, blocks);
  }
}

function addAnimator(
  kind: keyof typeof ANIMATOR_TYPES,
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
    type: ANIMATOR_TYPES[kind],
    properties: { skeleton },
    set: blocks.add(setBlock, { name: setName, extras: setExtras, properties: { jointsPerVertex }, clips }),
    meshes: nodes.map((node) => blocks.addresses.get(node)!),
    activeClip: activeClip < clips.length ? activeClip : 0,
    autoplay,
  });
}
