// What a clip moves, so that the rest need not be posed or compared again.
import { remembered } from "../remembered.ts";
import type { Clip, Node, Texture, TextureTransform, Track } from "../scene/model.ts";
import { sampleTrack } from "../scene/sample.ts";

export const NO_TRANSFORM: TextureTransform = { offset: [0, 0], rotation: 0, scale: [1, 1] };
const UV_FIELDS = { uvOffset: "offset", uvRotation: "rotation", uvScale: "scale" } as const;

export interface Motion {
  /** For each node that moves, the topmost one that moves it. */
  carriers: Map<Node, Node>;
  /** For a carrier, the most that a scale track under it enlarges anything. */
  growth: Map<Node, number>;
  /** The nodes whose morph weights, the textures whose transforms and the cameras whose angles have tracks. */
  changing: Set<Track["target"]>;
}

/** `nodes` are all of the clip's scene, parents first. */
export function motionOf(nodes: readonly Node[], clip?: Clip): Motion {
  const motion: Motion = { carriers: new Map(), growth: new Map(), changing: new Set() };
  const moved = new Map<Node, number>();
  for (const track of clip?.tracks ?? []) {
    const { target, property, values } = track;
    if (property !== "translation" && property !== "rotation" && property !== "scale") motion.changing.add(target);
    else if (leaves(track, target[property])) {
      let growth = moved.get(target) ?? 1;
      for (let at = 0; property === "scale" && at < values.length; at++) {
        growth = Math.max(growth, Math.abs(values[at] / target.scale[at % 3]) || 1);
      }
      moved.set(target, growth);
    }
  }
  for (const node of moved.size ? nodes : []) {
    if (!moved.has(node) && !motion.carriers.has(node)) continue;
    const carrier = remembered(motion.carriers, node, () => node);
    motion.growth.set(carrier, Math.max(motion.growth.get(carrier) ?? 1, moved.get(node) ?? 1));
    for (const child of node.children) motion.carriers.set(child, carrier);
  }
  return motion;
}

function leaves({ values, interpolation }: Track, rest: readonly number[]): boolean {
  const isTangent = (at: number): boolean => interpolation === "cubic" && Math.floor(at / rest.length) % 3 !== 1;
  return values.some((value, at) => value !== (isTangent(at) ? 0 : rest[at % rest.length]));
}

/** The transforms of the textures that a clip moves. */
export function textureTransformsAt(clip: Clip | undefined, time: number): Map<Texture, TextureTransform> {
  const transforms = new Map<Texture, TextureTransform>();
  for (const track of clip?.tracks ?? []) {
    if (track.property !== "uvOffset" && track.property !== "uvRotation" && track.property !== "uvScale") continue;
    const value = sampleTrack(track, time);
    const before = transforms.get(track.target) ?? track.target.transform ?? NO_TRANSFORM;
    transforms.set(track.target, { ...before, [UV_FIELDS[track.property]]: value.length === 1 ? value[0] : value });
  }
  return transforms;
}
