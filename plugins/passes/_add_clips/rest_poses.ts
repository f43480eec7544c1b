// A clip's file often rests in whichever frame was showing when it was exported, which says nothing of its skeleton.
import { countedNames } from "../../../core/internal.ts";
import {
  angleBetween,
  invert,
  type Mat4,
  multiply,
  type Node,
  quote,
  type Reporter,
  sampleTrack,
  type Scene,
  skinsOf,
} from "../../../core/mod.ts";
import { isTransformTrack, leavesRest, tracksOf, type TransformTrack } from "../../edits/tracks.ts";
import { gapOf, type Twins } from "./spaces.ts";

/** A node of the source, and the target's. */
export interface Pair {
  from: Node;
  to: Node;
}

export interface Bone extends Twins, Pair {
  /** What its transforms count from. */
  parent?: Pair;
}

const LEAST_ANGLE = 0.05;
/** As a share of the longest bone. */
const LEAST_OFFSET = 0.02;
/** The detour, in radians, within which a rotation lies between two keys. */
const ON_ARC = 0.005;

export function reportRestPoses(
  bones: Bone[],
  boneSpace: Mat4,
  [source, target]: Scene[],
  file: string,
  report: Reporter,
): void {
  const lengthOf = ({ target }: Twins): number => Math.hypot(target[12], target[13], target[14]);
  const reach = bones.reduce((most, bone) => Math.max(most, lengthOf(bone)), 0);
  const differences = (twins: Twins): TransformTrack["property"][] => {
    const { offset, angle } = gapOf(twins, boneSpace, boneSpace);
    const isMoved = offset * lengthOf(twins) > LEAST_OFFSET * reach;
    return [...isMoved ? ["translation" as const] : [], ...angle > LEAST_ANGLE ? ["rotation" as const] : []];
  };
  const tracks = Map.groupBy(tracksOf(source).filter(isTransformTrack), ({ target }) => target);
  const [sourceBind, targetBind] = [source, target].map(bindPoseOf);
  const [different, unknown]: Node[][] = [[], []];
  for (const bone of bones) {
    const { from, to, parent } = bone;
    const properties = differences(bone);
    if (properties.length === 0) continue;
    const isPosed = properties.every((property) =>
      tracks.get(from)?.some((track) => track.property === property && explainsRest(track))
    );
    const [theirs, ours] = parent ? [sourceBind(from, parent.from), targetBind(to, parent.to)] : [];
    if (!isPosed || (theirs && ours && differences({ source: theirs, target: ours }).length)) different.push(to);
    else if (!theirs || !ours) unknown.push(to);
  }
  if (different.length) {
    const outcome = "so limbs may stretch or twist; export the clip from this model's rig";
    const joints = countedNames(different, "joint");
    report.warn("different-rest-pose", `${quote(file)} has another rest pose for ${joints}, ${outcome}`);
  } else if (unknown.length) {
    const outcome = `so the rest pose of ${countedNames(unknown, "joint")} could not be compared`;
    report.note("posed-clip-file", `${quote(file)} rests in a frame of its clip, ${outcome}`);
  }
}

/** An offset that never changes is a bone's length, and no pose. */
function explainsRest(track: TransformTrack): boolean {
  if (track.property !== "rotation") return leavesRest(track);
  const rest = track.target.rotation;
  let last = sampleTrack(track, 0);
  return track.times.some((time) => {
    const [before, after] = [last, last = sampleTrack(track, time)];
    return angleBetween(before, rest) + angleBetween(rest, after) < angleBetween(before, after) + ON_ARC;
  });
}

/** Gives a joint's transform from an ancestor when they were bound, if a skin has both. */
function bindPoseOf(scene: Scene): (joint: Node, ancestor: Node) => Mat4 | undefined {
  const palettes = new Map<Node, Map<Node, Mat4>>();
  for (const { joints, inverseBinds } of skinsOf(scene)) {
    const palette = new Map(joints.map((joint, at) => [joint, inverseBinds[at]]));
    for (const joint of joints) if (!palettes.has(joint)) palettes.set(joint, palette);
  }
  return (joint, ancestor) => {
    const palette = palettes.get(joint);
    const [outer, own] = palette ? [palette.get(ancestor), invert(palette.get(joint)!)] : [];
    return outer && own && multiply(outer, own);
  };
}
