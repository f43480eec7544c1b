import { KEYS_IN_A_FRAME, spend } from "../../../../core/internal.ts";
import {
  type Clip,
  type Mesh,
  morphedValues,
  type Primitive,
  quote,
  remapVertices,
  type Track,
  valuesOf,
  vertexCount,
} from "../../../../core/mod.ts";
import { meshPoseBlock, vertexClipBlock } from "../file/blocks/animation.ts";
import type { BlockList } from "./block_list.ts";
import { type Frames, framesFor, sampleFrame, type Signal } from "./frames.ts";
import { storedTriples } from "./geometry.ts";
import { sizeOf } from "./measure.ts";

// How far frames may stray from the motion, as a share of the mesh's size.
const TOLERANCE = 0.0007;
// Each frame is a whole mesh in the file and a morph target once read, so frames are kept fewer than a skeleton's.
const SHORTEST_FRAME = 5;
const AFFORDABLE_FRAMES = 1000;
const AFFORDABLE_VERTICES = 5_000_000;
const PROBES = 32;

/** Equal for nodes whose meshes and keys are the same, which share one block. */
export function vertexClipKey(clip: Clip, track: Track, mesh: Mesh, geometry: number, blocks: BlockList): string {
  const deltas = mesh.primitives.flatMap(({ targets }) => targets.map(({ position }) => position?.array));
  const sources = [clip, track.interpolation, track.times, track.values, ...deltas].map((one) => blocks.numberOf(one));
  return `frames of ${geometry}: ${sources}`;
}

/** Chooses and counts the frames that `track` gives `mesh`. `share` is the clip's part of the time that all take. */
export function vertexFramesOf(clip: Clip, track: Track, mesh: Mesh, share: number, { context }: BlockList): Frames {
  const vertices = mesh.primitives.reduce((sum, part) => sum + vertexCount(part), 0);
  const affordableVertices = Math.min(AFFORDABLE_VERTICES, context.limits.vertices * share / 2);
  const frames = framesFor(clip, {
    tracks: [track],
    signals: () => [signalOf(track, mesh)],
    shortest: SHORTEST_FRAME,
    affordable: Math.min(AFFORDABLE_FRAMES, affordableVertices / vertices),
  }, context);
  const { length } = frames.times, name = quote(clip.name);
  spend(context.limits, "vertices", length * vertices, `vertices in clip ${name}`);
  spend(context.limits, "keys", length * mesh.primitives.length * KEYS_IN_A_FRAME, `keys of clip ${name}`);
  return frames;
}

export function addVertexClip(
  { name, extras }: Clip,
  track: Track,
  mesh: Mesh,
  frames: Frames,
  blocks: BlockList,
): number {
  const weights: number[] = [];
  const stored = frames.durations.map((duration, frame) => {
    sampleFrame(track, frames, frame, weights);
    const positions = mesh.primitives.map((part) => storedTriples(morphedValues(part, "position", weights), blocks));
    return { duration, positions };
  });
  const properties = { loop: frames.loop, stitch: frames.stitch };
  const codec = stored.length === 1 ? meshPoseBlock : vertexClipBlock;
  // Away3D takes an instance or its geometry as the target, but three.js's loader only an instance.
  const target = blocks.addresses.get(track.target)!;
  return blocks.add(codec, { name, extras, target, properties, frames: stored });
}

/** An error in weights says little, since neighbouring targets may be nearly alike. It is measured on vertices. */
function signalOf(track: Track, { primitives }: Mesh): Signal {
  const probes = primitives.map(probeOf);
  return {
    track,
    tolerance: TOLERANCE * sizeOf(primitives) || TOLERANCE,
    measure: (weights) => probes.flatMap((probe) => [...morphedValues(probe, "position", weights)]),
  };
}

/** A primitive of the few vertices that its targets move most. */
function probeOf(part: Primitive): Primitive {
  const reaches = new Map<number, number>();
  for (const { position } of part.targets) {
    const deltas = position ? valuesOf(position) : [];
    let farthest = 0;
    for (let at = 1; at < deltas.length; at++) if (Math.abs(deltas[at]) > Math.abs(deltas[farthest])) farthest = at;
    const vertex = Math.floor(farthest / 3);
    reaches.set(vertex, Math.max(reaches.get(vertex) ?? 0, Math.abs(deltas[farthest] ?? 0)));
  }
  const chosen = [...reaches].sort((a, b) => b[1] - a[1]).slice(0, PROBES).map(([vertex]) => vertex);
  return remapVertices(part, Uint32Array.from(chosen), new Uint8Array());
}
