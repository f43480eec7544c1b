import { KEYS_IN_A_FRAME, spend } from "../../../../core/internal.ts";
import { type Clip, compose, type Mat4, matricesMatch, type Primitive, quote, type Trs } from "../../../../core/mod.ts";
import { poseBlock, type PoseFrame, skeletonClipBlock } from "../file/blocks/animation.ts";
import { LARGEST_U16 } from "../file/blocks/field_writer.ts";
import type { PiecedBlock } from "../file/container/types.ts";
import { mirrorMatrix } from "../shared/space.ts";
import type { BlockList } from "./block_list.ts";
import { type Frames, framesFor, sampleFrame, type Signal } from "./frames.ts";
import { sizeOf, sizeOfPoints } from "./measure.ts";
import type { JointTrack, Rig } from "./rig.ts";

// How far frames may stray from the motion: in radians, and as a share of the model's size.
const ANGLE_TOLERANCE = 0.003;
const SHIFT_TOLERANCE = 0.0005;
const SHORTEST_FRAME = 3;

/** The size that a joint's translation is judged against. */
export function sizeOfRig({ inverseBinds }: Rig, skinned: readonly Primitive[]): number {
  return sizeOf(skinned) || sizeOfPoints(inverseBinds.flatMap((matrix) => matrix.slice(12, 15))) || 1;
}

/** Chooses and counts a clip's frames. `share` is its part of the time that all the clips take. */
export function skeletonFramesOf(
  clip: Clip,
  tracks: readonly JointTrack[],
  { rig, size }: { rig: Rig; size: number },
  share: number,
  blocks: BlockList,
): Frames {
  const signals = (): Signal[] =>
    tracks.map((track) => ({
      track,
      tolerance: track.property === "rotation" ? ANGLE_TOLERANCE : SHIFT_TOLERANCE * size,
    }));
  const { limits } = blocks.context;
  const keys = rig.joints.length + KEYS_IN_A_FRAME;
  const affordable = Math.min(LARGEST_U16, limits.keys / keys * Math.min(0.1, share / 2));
  const frames = framesFor(clip, { tracks, signals, shortest: SHORTEST_FRAME, affordable }, blocks.context);
  spend(limits, "keys", frames.times.length * keys, `keys of clip ${quote(clip.name)}`);
  return frames;
}

/** Yields a pose for each frame and returns the address of the clip that lists them. */
export function* addSkeletonClip(
  { name, extras }: Clip,
  tracks: readonly JointTrack[],
  rig: Rig,
  frames: Frames,
  blocks: BlockList,
): Generator<PiecedBlock, number> {
  const byJoint = Map.groupBy(tracks, ({ target }) => target);
  const rest = rig.joints.map((joint) => mirrorMatrix(compose(joint)));
  const entries: PoseFrame[] = [];
  let previous: Mat4[] = [];
  for (const [frame, duration] of frames.durations.entries()) {
    const matrices = rig.joints.map((joint, at) => {
      if (!byJoint.has(joint)) return rest[at];
      const parts: Record<string, readonly number[]> = { translation: joint.translation, rotation: joint.rotation };
      for (const track of byJoint.get(joint)!) parts[track.property] = sampleFrame(track, frames, frame);
      return mirrorMatrix(compose(parts as Partial<Trs>));
    });
    const isHeld = frame > 0 && matrices.every((matrix, at) => matricesMatch(matrix, previous[at]));
    const pose = isHeld
      ? entries[frame - 1].pose
      : blocks.add(poseBlock, { name: `${name}_${frame}`, entries: matrices });
    entries.push({ pose, duration });
    previous = matrices;
    yield* blocks.take();
  }
  return blocks.add(skeletonClipBlock, { name, extras, entries });
}
