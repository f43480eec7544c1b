// Decides which skeleton bends which instance, and which clips move it.
import { countedNames, spend } from "../../../../core/internal.ts";
import { IDENTITY, type Node, poseOf, quote, remembered, type Skin, type Track } from "../../../../core/mod.ts";
import { rootMotion } from "../shared/bookkeeping.ts";
import {
  type Geometry,
  type Instance,
  POSE_STRIDE,
  type Skeleton,
  type SkeletonClip,
  type StoredClip,
} from "./assets.ts";
import type { Library } from "./library.ts";
import { RigMaker } from "./rigs.ts";

/** The tracks that each clip's block has come to. */
export type Motions = Map<StoredClip, Track[]>;

export function addTracks(motions: Motions, clip: StoredClip, tracks: Track[]): void {
  const known = remembered(motions, clip, () => []);
  for (const track of tracks) known.push(track);
}

/** Adds the joints to the hierarchy and their tracks to `motions`. Returns the skin of each instance that has one. */
export function bindSkeletons(library: Library, motions: Motions): Map<Instance, Skin> {
  countKeys(library);
  const makers = new Map(
    library.all("skeleton").filter(({ entries }) => entries.length).map((one) => [one, new RigMaker(one, library)]),
  );
  const skinned = library.all("object").filter(({ instance }) => instance?.geometry.jointsNeeded);
  const claimed = new Set(skinned.map(({ instance }) => instance!.skeletonAnimator?.clips));
  const bound = new Set([...claimed].flatMap((clips) => clips ?? []));
  const free = Map.groupBy(
    library.all("clip").filter((clip) => !bound.has(clip)).filter(isSkeletal),
    ({ joints }) => joints,
  );
  const plans: Plan[] = [];
  const plan = (maker: RigMaker, clips: SkeletonClip[], siblings: Node[], hasRootMotion: boolean): Plan => {
    maker.countCopy(clips);
    return plans[plans.push({ maker, clips, siblings, hasRootMotion, instances: [] }) - 1];
  };
  const skeletons = [...makers.keys()];

  const shared = new Map<string, Plan>();
  const unused = new Map(makers);
  const worlds = skinned.length ? poseOf(library.scene).world : undefined;
  const numbers = new Map<unknown, number>();
  const numberOf = (value: unknown): number => remembered(numbers, value, () => numbers.size);
  const unbound: Geometry[] = [];
  for (const { instance, node } of skinned) {
    const { skeletonAnimator, geometry } = instance!;
    // A search counts like a list of what it looks through.
    const searched = skeletonAnimator?.skeleton ? skeletonAnimator.clips.length : 8 * skeletons.length;
    library.countCopies({ floats: searched }, geometry.offset);
    const skeleton = skeletonAnimator?.skeleton ?? likeliestSkeleton(geometry, skeletons, free);
    if (!skeleton) {
      unbound.push(geometry);
      continue;
    }
    if (skeleton.entries.length < geometry.jointsNeeded) {
      const fault = `uses joint ${geometry.jointsNeeded - 1}, but its skeleton has only ${skeleton.entries.length}`;
      throw library.error(`${quote(geometry.name)} ${fault}`, geometry.offset);
    }
    // An instance's matrix applies after its skin, so joints go under it. Instances in one place can share them.
    const world = worlds!.get(node)!;
    const key = [numberOf(skeleton), numberOf(skeletonAnimator), world].join();
    if (!shared.has(key)) {
      const size = skeleton.entries.length;
      const own = skeletonAnimator?.clips.filter(isSkeletal).filter(({ joints }) => joints === size) ?? [];
      const isAtOrigin = world[12] === 0 && world[13] === 0 && world[14] === 0;
      shared.set(key, plan(makers.get(skeleton)!, own.concat(free.get(size) ?? []), node.children, isAtOrigin));
      unused.delete(skeleton);
    }
    shared.get(key)!.instances.push(instance!);
  }
  if (unbound.length) {
    library.context.warn(
      "lost-skin",
      `no skeleton in the file fits ${countedNames(unbound, "mesh", "meshes")}; nothing bends them`,
    );
  }

  // A file of clips for another file's mesh has a skeleton that bends nothing.
  const housed = new Set(plans.flatMap(({ clips }) => clips));
  const homeless = Map.groupBy([...free.values()].flat().filter((clip) => !housed.has(clip)), ({ joints }) => joints);
  const { roots } = library.scene;
  for (const [{ entries }, maker] of unused) plan(maker, homeless.get(entries.length) ?? [], roots, true);
  if (makers.size === 0 && library.all("object").length === 0) {
    for (const [joints, clips] of homeless) {
      if (joints === 0) continue;
      plan(new RigMaker(standInFor(joints, clips[0].offset), library), clips, roots, false);
      const names = countedNames(clips, "clip");
      library.context.note(
        "added-node",
        `the file has no skeleton; ${joints} nameless nodes stand in for it in ${names}`,
      );
    }
  }
  return makeRigs(plans, motions);
}

/** One copy of a skeleton. All are counted before the first is made. */
interface Plan {
  maker: RigMaker;
  clips: SkeletonClip[];
  /** The list that its root joints go into. */
  siblings: Node[];
  hasRootMotion: boolean;
  instances: Instance[];
}

function makeRigs(plans: Plan[], motions: Motions): Map<Instance, Skin> {
  const skins = new Map<Instance, Skin>();
  for (const { maker, clips, siblings, hasRootMotion, instances } of plans) {
    const skin = maker.makeSkin(siblings);
    if (hasRootMotion) rootMotion.set(skin.joints[0], true);
    for (const clip of clips) addTracks(motions, clip, maker.tracksOf(clip, skin));
    for (const instance of instances) skins.set(instance, skin);
  }
  return skins;
}

/** Joints known only by their order, which is enough to give the clips to another file's skin. */
function standInFor(joints: number, offset: number): Skeleton {
  const entries = new Array(joints).fill({ name: "", parent: -1, inverseBind: IDENTITY });
  return { name: "", entries, offset, isStandIn: true };
}

const isSkeletal = (clip: StoredClip): clip is SkeletonClip => clip.kind === "skeleton";

/** A frame is six bytes in the file and a key for every joint here, so the total is checked before any is made. */
function countKeys(library: Library): void {
  for (const { name, poses, joints, offset } of library.all("clip").filter(isSkeletal)) {
    spend(library.context.limits, "keys", poses.length * joints, `keys of clip ${quote(name)}`, { offset });
    library.countCopies({ floats: poses.length * joints * POSE_STRIDE }, offset);
  }
}

/** Of the skeletons with enough joints: one that a free clip fits, then the smallest, then the nearest in the file. */
function likeliestSkeleton(
  { jointsNeeded, offset }: Geometry,
  skeletons: Skeleton[],
  free: ReadonlyMap<number, SkeletonClip[]>,
): Skeleton | undefined {
  const isPosed = ({ entries }: Skeleton): number => Number(free.has(entries.length));
  const distance = (skeleton: Skeleton): number => Math.abs(skeleton.offset - offset);
  const roomy = skeletons.filter(({ entries }) => entries.length >= jointsNeeded);
  return roomy.reduce(
    (a, b) => (isPosed(b) - isPosed(a) || a.entries.length - b.entries.length || distance(a) - distance(b)) > 0 ? b : a,
    roomy[0],
  );
}
