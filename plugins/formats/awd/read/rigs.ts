// Skeletons as joint nodes, and skeleton clips as their tracks.
import { isConstant } from "../../../../core/animation/timing.ts";
import {
  compose,
  createNode,
  decompose,
  IDENTITY,
  invert,
  type Keys,
  type Mat4,
  multiply,
  type Node,
  type Skin,
  type Track,
  type Trs,
} from "../../../../core/mod.ts";
import { frameTimes, sourceRig } from "../shared/bookkeeping.ts";
import { POSE_STRIDE, type Skeleton, type SkeletonClip } from "./assets.ts";
import type { Library } from "./library.ts";

type JointKeys = Keys & { joint: number; property: "translation" | "rotation" | "scale" };

/** Makes any number of copies of one skeleton. The copies share their keys. */
export class RigMaker {
  readonly #skeleton: Skeleton;
  readonly #library: Library;
  readonly #rest: Trs[];
  readonly #keys = new Map<SkeletonClip, JointKeys[]>();

  constructor(skeleton: Skeleton, library: Library) {
    this.#skeleton = skeleton;
    this.#library = library;
    this.#rest = restPoseOf(skeleton);
  }

  /** Call before making a copy that these clips move. */
  countCopy(clips: readonly SkeletonClip[]): void {
    const { entries, offset } = this.#skeleton;
    this.#library.countCopies({ objects: entries.length * (1 + 2 * clips.length) }, offset);
  }

  /** New joints, whose roots are added to `siblings`. */
  makeSkin(siblings: Node[]): Skin {
    const { name, extras, entries, offset, isStandIn } = this.#skeleton;
    const joints = entries.map(({ name, extras }, at) => createNode({ name, extras, ...this.#rest[at] }));
    entries.forEach(({ parent }, at) => (joints[parent]?.children ?? siblings).push(joints[at]));
    const rig = { name, extras, isStandIn };
    for (const root of joints.filter((_, at) => entries[at].parent < 0)) sourceRig.set(root, rig);
    const skin = { name, extras, joints, inverseBinds: entries.map(({ inverseBind }) => inverseBind) };
    for (const item of [skin, ...joints]) this.#library.locate(item, offset);
    return skin;
  }

  tracksOf(clip: SkeletonClip, { joints }: Skin): Track[] {
    if (!this.#keys.has(clip)) this.#keys.set(clip, this.#keysOf(clip));
    const keys = this.#keys.get(clip)!;
    return keys.map(({ joint, ...track }) => ({ ...track, target: joints[joint] }));
  }

  #keysOf({ poses, durations }: SkeletonClip): JointKeys[] {
    const times = new Float32Array(frameTimes(durations));
    const ends = times.length > 1 ? Float32Array.of(0, times.at(-1)!) : times;
    const held = (value: ArrayLike<number>): Keys => ({
      interpolation: "linear",
      times: ends,
      values: Float32Array.from({ length: ends.length * value.length }, (_, at) => value[at % value.length]),
    });
    return this.#rest.flatMap((rest, joint) => {
      const tracks = ([["translation", 0], ["rotation", 3]] as const).map(([property, start]): JointKeys => {
        const width = rest[property].length;
        const values = new Float32Array(poses.length * width);
        poses.forEach((pose, key) => {
          const from = joint * POSE_STRIDE + start;
          const isAbsent = Number.isNaN(pose.values[from]);
          for (let k = 0; k < width; k++) {
            values[key * width + k] = isAbsent ? rest[property][k] : pose.values[from + k];
          }
        });
        if (property === "rotation") keepHemisphere(values);
        const keys: Keys = { interpolation: "linear", times, values };
        return { joint, property, ...(isConstant(keys) ? held(values.subarray(0, width)) : keys) };
      });
      // A bind pose may have a scale, but no pose has.
      const isScaled = rest.scale.some((factor) => factor !== 1);
      return isScaled ? [...tracks, { joint, property: "scale", ...held([1, 1, 1]) }] : tracks;
    });
  }
}

/** The format has no rest pose but the one that undoes the inverse bind matrices. */
function restPoseOf({ entries }: Skeleton): Trs[] {
  const worlds: Mat4[] = [];
  return entries.map(({ parent, inverseBind }) => {
    const above = worlds[parent] ?? IDENTITY;
    const rest = decompose(multiply(invert(above) ?? IDENTITY, invert(inverseBind) ?? above));
    if (rest.scale.every((factor) => Math.abs(factor - 1) < 1e-4)) rest.scale = [1, 1, 1];
    worlds.push(multiply(above, compose(rest)));
    return rest;
  });
}

/** Gives each quaternion the sign nearer the one before, for players that blend components. */
function keepHemisphere(quats: Float32Array): void {
  for (let at = 4; at < quats.length; at += 4) {
    let dot = 0;
    for (let k = 0; k < 4; k++) dot += quats[at + k] * quats[at - 4 + k];
    if (dot < 0) { for (let k = 0; k < 4; k++) quats[at + k] = 0 - quats[at + k]; }
  }
}
