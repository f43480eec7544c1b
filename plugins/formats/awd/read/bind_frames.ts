// Vertex clips as morph targets: one for each distinct frame, with the weight passing from one to the next.
import { smoothNormals } from "../../../../core/geometry/smooth_normals.ts";
import { bytesEqual, bytesOf } from "../../../../core/io/bytes.ts";
import { checkLimit, type Keys, type MorphTarget, type Primitive, quote, remembered } from "../../../../core/mod.ts";
import type { Floats } from "../file/blocks/field_reader.ts";
import { frameTimes } from "../shared/bookkeeping.ts";
import type { Geometry, Instance, VertexClip } from "./assets.ts";
import { addTracks, type Motions } from "./bind_skeletons.ts";
import type { Library } from "./library.ts";

export interface Morphs {
  names: string[];
  /** For each sub-geometry, its targets. */
  targets: MorphTarget[][];
}

/** Adds the clips' tracks to `motions`, and returns the morph targets of each geometry that has any. */
export function bindFrames(library: Library, motions: Motions): Map<Geometry, Morphs> {
  const morphs = new Map<Geometry, Morphs>();
  for (const [geometry, clips] of playersOf(library)) {
    const frames = new FrameSet(geometry, library);
    const targetLists = Array.from(clips.keys(), (clip) => frames.add(clip));
    const width = frames.names.length;
    const keyed = Array.from(clips.keys(), (clip, at) => keyedFrames(clip, targetLists[at], width, library));
    [...clips].forEach(([clip, instances], at) => {
      const keys = weightKeys(clip, keyed[at], targetLists[at], width);
      addTracks(motions, clip, instances.map(({ node }) => ({ target: node, property: "weights", ...keys })));
    });
    morphs.set(geometry, frames);
  }
  return morphs;
}

/** By geometry and clip, the instances that play it: those of an animator, or else all of the geometry it names. */
function playersOf(library: Library): Map<Geometry, Map<VertexClip, Instance[]>> {
  const players = new Map<Geometry, Map<VertexClip, Instance[]>>();
  const played = new Set<VertexClip>();
  const play = (clip: VertexClip, instance: Instance): void => {
    library.countCopies({ objects: 1 }, clip.offset);
    const { geometry } = instance;
    const clips = players.get(geometry) ?? new Map<VertexClip, Instance[]>();
    if (!clips.has(clip) && !fits(clip, geometry)) return;
    players.set(geometry, clips);
    remembered(clips, clip, () => []).push(instance);
    played.add(clip);
  };
  const instances = library.all("object").flatMap(({ instance }) => instance ?? []);
  for (const instance of instances) {
    for (const clip of instance.vertexAnimator?.clips ?? []) if (clip.kind === "vertex") play(clip, instance);
  }
  const byGeometry = Map.groupBy(instances, ({ geometry }): Geometry | undefined => geometry);
  for (const clip of library.all("clip")) {
    if (clip.kind !== "vertex" || played.has(clip)) continue;
    for (const instance of byGeometry.get(clip.geometry) ?? []) play(clip, instance);
  }
  return players;
}

function fits({ frames }: VertexClip, { parts }: Geometry): boolean {
  return frames.length > 0 && parts.some(({ indices }) => indices.length) &&
    frames.every(({ positions }) =>
      positions.length === parts.length &&
      parts.every(({ attributes }, at) => attributes.position.array.length === positions[at].length)
    );
}

/** Counts the frames that get a key, which weighs every target. Within a run of equal frames none is needed. */
function keyedFrames(clip: VertexClip, targets: number[], width: number, library: Library): number[] {
  const frames = [...targets.keys()].filter((at) => targets[at - 1] !== targets[at] || targets[at] !== targets[at + 1]);
  const count = frames.length * width;
  checkLimit(library.context.limits, "keys", count, `morph weights of clip ${quote(clip.name)}`, clip);
  library.countCopies({ floats: count }, clip.offset);
  return frames;
}

function weightKeys(clip: VertexClip, frames: number[], targets: number[], width: number): Keys {
  const times = frameTimes(clip.frames.map(({ duration }) => duration));
  const values = new Float32Array(frames.length * width);
  frames.forEach((frame, key) => values[key * width + targets[frame]] = 1);
  return { interpolation: "linear", times: Float32Array.from(frames, (frame) => times[frame]), values };
}

/** The distinct frames of one geometry. Loops and holds repeat frames, and each target widens every key. */
class FrameSet implements Morphs {
  readonly names: string[] = [];
  readonly targets: MorphTarget[][];
  readonly #parts: Primitive[];
  readonly #library: Library;
  readonly #byHash = new Map<number, { positions: Floats[]; target: number }>();

  constructor({ parts }: Geometry, library: Library) {
    this.#parts = parts;
    this.#library = library;
    this.targets = parts.map(() => []);
  }

  /** Returns the target of each of the clip's frames. */
  add({ name, frames, offset }: VertexClip): number[] {
    return frames.map(({ positions }, frame) => {
      this.#library.countVertices(positions.reduce((sum, part) => sum + part.length / 3, 0), offset);
      const hash = hashOf(positions);
      const known = this.#byHash.get(hash);
      if (known?.positions.every((part, at) => bytesEqual(bytesOf(part), bytesOf(positions[at])))) return known.target;
      this.#library.countCopies({ objects: positions.length }, offset);
      this.#parts.forEach((part, at) => this.targets[at].push(targetOf(part, positions[at])));
      this.#byHash.set(hash, { positions, target: this.names.length });
      return this.names.push(`${name}_${frame}`) - 1;
    });
  }
}

function hashOf(parts: Floats[]): number {
  let hash = 0;
  for (const part of parts) {
    const words = new Int32Array(part.buffer, part.byteOffset, part.byteLength / 4);
    for (let at = 0; at < words.length; at++) hash = Math.imul((hash << 13 | hash >>> 19) ^ words[at], 0x9e3779b1);
  }
  return hash;
}

/** Frames store no normals. Away3D derives them, and so does this. */
function targetOf({ attributes, indices }: Primitive, frame: Floats): MorphTarget {
  const [position, normal] = [frame.slice(), smoothNormals(frame, indices)];
  const [restPosition, restNormal] = [attributes.position.array, attributes.normal!.array];
  for (let at = 0; at < position.length; at++) {
    position[at] -= restPosition[at];
    normal[at] = normal[at] - restNormal[at] || 0;
  }
  return { position: { array: position, size: 3 }, normal: { array: normal, size: 3 } };
}
