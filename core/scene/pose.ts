import { compose, multiply } from "../math/matrix.ts";
import type { Mat4, Trs } from "../math/types.ts";
import type { Clip, Node, Scene } from "./model.ts";
import { sampleTrack } from "./sample.ts";
import { nodesOf } from "./walk.ts";

/** Where every node is at one moment. */
export interface Pose {
  /** Each node's matrix from its own space to the scene's. */
  readonly world: ReadonlyMap<Node, Mat4>;
  /** The morph weights that a track has set. Other nodes keep their own `weights`. */
  readonly weights: ReadonlyMap<Node, readonly number[]>;
}

/** A node's matrix from its own space to its parent's, at rest. */
export function localMatrix(node: Node): Mat4 {
  return node.matrix ?? compose(node);
}

/** The scene at rest, or `time` seconds into `clip`. */
export function poseOf(scene: Scene, clip?: Clip, time: number = 0): Pose {
  const moved = new Map<Node, Trs>();
  const weights = new Map<Node, readonly number[]>();
  for (const track of clip?.tracks ?? []) {
    const { target, property } = track;
    if (property === "weights") weights.set(target, sampleTrack(track, time));
    if (property !== "translation" && property !== "rotation" && property !== "scale") continue;
    const { translation, rotation, scale } = moved.get(target) ?? target;
    moved.set(target, { translation, rotation, scale, [property]: sampleTrack(track, time) });
  }
  const world = new Map<Node, Mat4>();
  const local = (node: Node): Mat4 => node.matrix ?? compose(moved.get(node) ?? node);
  for (const node of nodesOf(scene)) {
    if (!world.has(node)) world.set(node, local(node));
    for (const child of node.children) world.set(child, multiply(world.get(node)!, local(child)));
  }
  return { world, weights };
}
