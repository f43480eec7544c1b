// The animation blocks, as they arrive. They are bound to meshes after the last block.
import { countedNames, fitsFloat32, quatFromAxes } from "../../../../core/internal.ts";
import { decompose, determinant, type Mat4, quote } from "../../../../core/mod.ts";
import type {
  AnimatorBlock,
  ListBlock,
  PoseFrame,
  SetBlock,
  StoredJoint,
  VertexClipBlock,
} from "../file/blocks/animation.ts";
import { ANIMATOR_TYPES } from "../file/blocks/enums.ts";
import type { Floats } from "../file/blocks/field_reader.ts";
import type { AwdUvAnimation } from "../native.ts";
import { animatorSettings } from "../shared/bookkeeping.ts";
import { mirrorMatrix } from "../shared/space.ts";
import { type Animator, type Pose, POSE_STRIDE, type SkeletonClip } from "./assets.ts";
import { scenePositions } from "./geometry.ts";
import type { Library } from "./library.ts";
import { nameLostExtras } from "./losses.ts";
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
  let isScaled = false;
  entries.forEach((stored, joint) => {
    if (!stored) return;
    const m = mirrorMatrix(stored);
    const hasUnitAxis = (at: number): boolean => Math.abs(m[at] ** 2 + m[at + 1] ** 2 + m[at + 2] ** 2 - 1) < 0.01;
    const isRigid = hasUnitAxis(0) && hasUnitAxis(4) && hasUnitAxis(8) && determinant(m) > 0.98;
    if (!isRigid) isScaled = true;
    // Poses hold most of a file's matrices and nearly all are rigid, so those skip the general decomposition.
    const rotation = isRigid
      ? quatFromAxes([m[0], m[1], m[2]], [m[4], m[5], m[6]], [m[8], m[9], m[10]])
      : decompose(m).rotation;
    for (let k = 0; k < POSE_STRIDE; k++) values[joint * POSE_STRIDE + k] = k < 3 ? m[12 + k] : rotation[k - 3];
  });
  if (isScaled) library.noteOn({ name }, "pose", "Away3D ignores the scale of joints; ignored it in");
  library.add("pose", { name, extras, values, offset: library.block.offset });
}

export function addSkeletonClip({ name, entries, extras }: ListBlock<PoseFrame>, library: Library): void {
  const frames = entries.map(({ pose, duration }) => ({ pose: library.find("pose", pose), duration }))
    .filter(({ pose }) => pose);
  const [poses, durations] = [frames.map(({ pose }) => pose!), frames.map(({ duration }) => duration)];
  const annotated = new Set(poses.filter((pose) => pose.extras !== undefined));
  if (annotated.size) {
    library.context.warn(
      "lost-extras",
      `dropped the user attributes of ${countedNames(annotated, "pose")} in ${quote(name)}`,
    );
  }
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
  if (geometry?.parts.length === 0) library.makeDeferred();
  const isPartial = block.isRelative ||
    block.frames.some(({ vertices }) => vertices?.some((some) => some !== undefined));
  if (geometry && isPartial) {
    // Each frame is made whole, and then a target of positions and normals.
    const floats = geometry.parts.reduce((sum, { attributes }) => sum + attributes.position.array.length, 0);
    library.countCopies({ floats: 3 * floats * block.frames.length }, library.block.offset);
  }
  for (const frame of block.frames) {
    frame.positions = frame.positions.map((stored, at) => {
      const rest = geometry?.parts[at]?.attributes.position.array;
      const vertices = frame.vertices?.[at];
      const first = typeof vertices === "number" ? vertices : 0;
      const length = block.hasOtherStreams ? (rest?.length ?? 0) - first * 3 : undefined;
      const positions = scenePositions(stored.subarray(0, length), block.name, library);
      if (!rest || (vertices === undefined && !block.isRelative)) return positions;
      return wholeFrame(rest as Floats, positions, vertices ?? 0, block.isRelative);
    });
  }
  if (isPartial) {
    library.noteOn(block, "clip", "Away3D misreads relative and partial frames; followed the specification in");
  }
  if (block.usesTranslation) library.noteOn(block, "clip", "useTranslation has no defined meaning; ignored it in");
  if (block.hasOtherStreams) library.noteOn(block, "clip", "Away3D plays only positions; ignored the other streams of");
  library.add("clip", { kind: "vertex", ...block, geometry, offset: library.block.offset });
}

/** The rest positions with some replaced or moved. It is empty, and so fits nothing, if they do not fit the vertices. */
function wholeFrame(rest: Floats, some: Floats, vertices: Uint32Array | number, isRelative = false): Floats {
  const whole = rest.slice();
  const isRun = typeof vertices === "number";
  if (some.length !== (isRun ? rest.length - vertices * 3 : vertices.length * 3)) return new Float32Array();
  for (let from = 0; from < some.length; from++) {
    const to = isRun ? vertices * 3 + from : vertices[Math.floor(from / 3)] * 3 + from % 3;
    whole[to] = some[from] + (isRelative ? rest[to] : 0);
    if (!fitsFloat32(whole[to] ?? NaN)) return new Float32Array();
  }
  return whole;
}

export function addUvClip({ entries, ...named }: ListBlock<AwdUvAnimation["frames"][number]>, library: Library): void {
  const animation = { ...named, frames: entries };
  library.add("clip", { kind: "uv", ...animation, animation, offset: library.block.offset });
}

export function addSet(block: SetBlock, library: Library): void {
  const clips = new Set(block.clips.flatMap((address) => library.find("clip", address) ?? []));
  library.add("set", { ...block, clips: [...clips] });
}

export function addAnimator(block: AnimatorBlock, library: Library): void {
  const { name, type, activeClip, autoplay, extras } = block;
  const kind = (["skeleton", "vertex", "uv"] as const).find((known) => ANIMATOR_TYPES[known] === type);
  if (!kind) {
    return library.context.warn("lost-animation", `animator ${quote(name)} has the unknown type ${type}; left it out`);
  }
  const set = library.find("set", block.set);
  const settings = { name, setName: set?.name ?? "", activeClip, autoplay, extras, setExtras: set?.extras };
  const skeleton = library.find("skeleton", block.properties.skeleton);
  const animator: Animator = { clips: set?.clips ?? [], skeleton, settings };
  for (const address of block.meshes) {
    const instance = library.find("object", address)?.instance;
    if (!instance) continue;
    instance[`${kind}Animator`] = animator;
    animatorSettings.set(instance.node, settings);
    nameLostExtras(instance.node, "animator", block);
    nameLostExtras(instance.node, "animation set", set);
  }
}
