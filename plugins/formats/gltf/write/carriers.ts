// Where one glTF node cannot say what a node of the scene says, other nodes draw its mesh.
import { OBJECT_BYTES, spend } from "../../../../core/internal.ts";
import {
  type Attribute,
  createNode,
  defineNative,
  type Limits,
  type NativeKey,
  type Node,
  type PropertyTrack,
  type Scene,
  skinsOf,
} from "../../../../core/mod.ts";
import { isTransformTrack, propertyTracksOf, tracksOf } from "../../../edits/tracks.ts";

export type Transform = Pick<Node, "translation" | "rotation" | "scale">;

/** On a node that draws its mesh many times: each instance's place in the node, and their further attributes. */
export const drawnInstances: NativeKey<{ transforms: Transform[]; attributes: Record<string, Attribute> }> =
  defineNative(
    "gltf",
    "instances to write",
  );

/** The attributes of a node's EXT_mesh_gpu_instancing, if it has instances. */
export function instanceStreamsOf(node: Node): Record<string, Attribute> | undefined {
  const { transforms, attributes } = node.mesh && drawnInstances.get(node) || {};
  if (!transforms) return undefined;
  const stream = (size: number, read: (transform: Transform) => readonly number[]): Attribute => {
    const array = new Float32Array(transforms.length * size);
    transforms.forEach((transform, at) => array.set(read(transform), at * size));
    return { array, size };
  };
  const turns = transforms.some(({ rotation }) => rotation[3] !== 1 || rotation[0] || rotation[1] || rotation[2]);
  const scales = transforms.some(({ scale }) => scale.some((factor) => factor !== 1));
  return {
    TRANSLATION: stream(3, ({ translation }) => translation),
    ...(turns && { ROTATION: stream(4, ({ rotation }) => rotation) }),
    ...(scales && { SCALE: stream(3, ({ scale }) => scale) }),
    ...attributes,
  };
}

/** A node that draws in the place of `node`, once it is made its child. */
export function childFor(node: Node): Node {
  const { name, mesh, visible, weights } = node;
  const child = createNode({ name: name && `${name}_mesh`, mesh, visible, weights });
  drawnInstances.set(child, drawnInstances.get(node));
  return child;
}

/** Counts the nodes that are about to be added for each of `nodes`, and the tracks that `redirectTracks` gives them. */
export function spendOnCarriers(scene: Scene, nodes: Node[], countOf: (node: Node) => number, limits: Limits): void {
  const counts = new Map<object, number>(nodes.map((node) => [node, countOf(node)]));
  const followers = [...tracksOf(scene), ...propertyTracksOf(scene)]
    .filter(({ property }) => property === "weights" || property === "visible").map(({ target }) => target);
  const added = [...nodes, ...followers].reduce((sum, node) => sum + (counts.get(node) ?? 0), 0);
  spend(limits, "decompressedBytes", added * 2 * OBJECT_BYTES, "bytes of the nodes that glTF needs to draw meshes");
}

/** Makes the tracks that weigh or hide each node's mesh apply to the nodes that now draw it. */
export function redirectTracks(scene: Scene, carriers: ReadonlyMap<Node, Node[]>): void {
  if (carriers.size === 0) return;
  for (const clip of scene.clips) {
    clip.tracks = clip.tracks.flatMap((track) =>
      track.property === "weights"
        ? carriers.get(track.target)?.map((target) => ({ ...track, target })) ?? track
        : track
    );
    // The node keeps its own switch, which may also be that of its light.
    clip.propertyTracks &&= clip.propertyTracks.flatMap((track): PropertyTrack | PropertyTrack[] =>
      track.property === "visible"
        ? Array.from(new Set([track.target, ...carriers.get(track.target) ?? []]), (target) => ({ ...track, target }))
        : track
    );
  }
}

/** The nodes whose transform a clip sets or a skin reads. */
export function posedNodes(scene: Scene): Set<Node> {
  const moved = tracksOf(scene).filter(isTransformTrack).map(({ target }) => target);
  return new Set(skinsOf(scene).flatMap(({ joints }) => joints).concat(moved));
}
