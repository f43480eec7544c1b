// The animation blocks, as they arrive. They are bound to meshes after the last block.
import { fromMat3 } from "gl-matrix/esm/quat.js";
import { decompose, determinant, type Mat4, normalizeQuat, quote } from "../../../../core/mod.ts";
import type {
  AnimatorBlock,
  ListBlock,
  PoseFrame,
  SetBlock,
  StoredJoint,
  VertexClipBlock,
} from "../file/blocks/animation.ts";
import { ANIMATOR_TYPES } from "../file/blocks/enums.ts";
import { animatorSettings } from "../shared/bookkeeping.ts";
import { mirrorMatrix } from "../shared/space.ts";
import { type Animator, type Pose, POSE_STRIDE, type SkeletonClip } from "./assets.ts";
import { scenePositions } from "./geometry.ts";
import type { Library } from "./library.ts";
import { geometryAt } from "./objects.ts";

export function addSkeleton(block: ListBlock<StoredJoint>, library: Library): void {
  const entries = block.entries.map((joint, at) => {
    if (joint.parent < at) return { ...joint, inverseBind: mirrorMatrix(joint.inverseBind) };
    throw library.error(
      `joint ${at} of ${quote(block.name)} has the parent ${joint.parent}, which must come before it`,
    );
  });
  library.add("skeleton", { ...block, entries, offset: library.block.offset });
}

export function addPose({ name, entries, extras }: ListBlock<Mat4 | undefined>, library: Library): void {
  const values = new Float32Array(entries.length * POSE_STRIDE).fill(NaN);
  entries.forEach((stored, joint) => {
    if (!stored) return;
    const m = mirrorMatrix(stored);
    const hasUnitAxis = (at: number): boolean => Math.abs(m[at] ** 2 + m[at + 1] ** 2 + m[at + 2] ** 2 - 1) < 0.01;
    const isRigid = hasUnitAxis(0) && hasUnitAxis(4) && hasUnitAxis(8) && determinant(m) > 0.98;
    if (!isRigid) library.context.note("ignored-data", "a pose scales a joint, which Away3D ignores; ignored it too");
    // Poses hold most of a file's matrices and nearly all are rigid, so those skip the general decomposition.
    const rotation = isRigid
      ? normalizeQuat(fromMat3([0, 0, 0, 1], [m[0], m[1], m[2], m[4], m[5], m[6], m[8], m[9], m[10]]))
      : decompose(m).rotation;
    for (let k = 0; k < POSE_STRIDE; k++) values[joint * POSE_STRIDE + k] = k < 3 ? m[12 + k] : rotation[k - 3];
  });
  library.add("pose", { name, extras, values, offset: library.block.offset });
}

export function addSkeletonClip({ name, entries, extras }: ListBlock<PoseFrame>, library: Library): void {
  const frames = entries.map(({ pose, duration }) => ({ pose: library.find("pose", pose), duration }))
    .filter(({ pose }) => pose);
  const [poses, durations] = [frames.map(({ pose }) => pose!), frames.map(({ duration }) => duration)];
  library.add("clip", skeletonClipOf({ name, extras, offset: library.block.offset }, poses, durations));
}

export function skeletonClipOf(
  { name, extras, offset }: Omit<Pose, "values">,
  poses: Pose[],
  durations: number[],
): SkeletonClip {
  const sizes = new Set(poses.map(({ values }) => values.length / POSE_STRIDE));
  return { kind: "skeleton", name, extras, offset, poses, durations, joints: sizes.size === 1 ? [...sizes][0] : 0 };
}

export function addVertexClip({ target, ...block }: VertexClipBlock, library: Library): void {
  const geometry = geometryAt(target, library);
  for (const frame of block.frames) {
    frame.positions = frame.positions.map((stored, at) => {
      const length = block.hasOtherStreams ? geometry?.parts[at]?.attributes.position.array.length ?? 0 : undefined;
      return scenePositions(stored.subarray(0, length), block.name, library);
    });
  }
  library.add("clip", { kind: "vertex", ...block, geometry, offset: library.block.offset });
}

export function addSet(block: SetBlock, library: Library): void {
  const clips = new Set(block.clips.flatMap((address) => library.find("clip", address) ?? []));
  library.add("set", { ...block, clips: [...clips] });
}

export function addAnimator(block: AnimatorBlock, library: Library): void {
  const { name, type, activeClip, autoplay, extras } = block;
  if (type !== ANIMATOR_TYPES.skeleton && type !== ANIMATOR_TYPES.vertex) {
    return library.context.warn("lost-animation", `animator ${quote(name)} has the unknown type ${type}; left it out`);
  }
  const set = library.find("set", block.set);
  const settings = { name, setName: set?.name ?? "", activeClip, autoplay, extras, setExtras: set?.extras };
  const skeleton = library.find("skeleton", block.properties.skeleton);
  const animator: Animator = { clips: set?.clips ?? [], skeleton, settings };
  for (const address of block.meshes) {
    const instance = library.find("object", address)?.instance;
    if (!instance) continue;
    instance[type === ANIMATOR_TYPES.skeleton ? "skeletonAnimator" : "vertexAnimator"] = animator;
    animatorSettings.set(instance.node, settings, extras !== undefined || set?.extras !== undefined);
  }
}
