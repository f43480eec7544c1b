// Decides which skeleton bends which instance, and which clips move it.
import { countedNames } from "../../../../core/internal.ts";
import { checkLimit, IDENTITY, poseOf, quote, type Skin, type Track } from "../../../../core/mod.ts";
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
  const known = motions.get(clip) ?? motions.set(clip, []).get(clip)!;
  for (const track of tracks) known.push(track);
}

/** Adds the joints to the hierarchy and their tracks to `motions`. Returns the skin of each instance that has one. */
export function bindSkeletons(library: Library, motions: Motions): Map<Instance, Skin> {
  checkKeySize(library);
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
  const animate = (maker: RigMaker, skin: Skin, clips: SkeletonClip[]): void => {
    for (const clip of clips) addTracks(motions, clip, maker.tracksOf(clip, skin));
  };
  const skeletons = [...makers.keys()];

  const skins = new Map<Instance, Skin>();
  const shared = new Map<string, Skin>();
  const unused = new Map(makers);
  const worlds = skinned.length ? poseOf(library.scene).world : undefined;
  const numbers = new Map<unknown, number>();
  const numberOf = (value: unknown): number => numbers.get(value) ?? numbers.set(value, numbers.size).size - 1;
  const unbound: Geometry[] = [];
  for (const { instance, node } of skinned) {
    const { skeletonAnimator, geometry } = instance!;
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
      const maker = makers.get(skeleton)!;
      const skin = maker.makeSkin(node.children);
      if (world[12] === 0 && world[13] === 0 && world[14] === 0) rootMotion.set(skin.joints[0], true);
      const own = skeletonAnimator?.clips.filter(isSkeletal).filter(({ joints }) => joints === skin.joints.length);
      animate(maker, skin, (own ?? []).concat(free.get(skin.joints.length) ?? []));
      shared.set(key, skin);
      unused.delete(skeleton);
    }
    skins.set(instance!, shared.get(key)!);
  }
  if (unbound.length) {
    library.context.warn(
      "lost-skin",
      `no skeleton in the file fits ${countedNames(unbound, "mesh", "meshes")}; nothing bends them`,
    );
  }

  // A file of clips for another file's mesh has a skeleton that bends nothing.
  const homeless = Map.groupBy([...free.values()].flat().filter((clip) => !motions.has(clip)), ({ joints }) => joints);
  for (const maker of unused.values()) {
    const skin = maker.makeSkin(library.scene.roots);
    rootMotion.set(skin.joints[0], true);
    animate(maker, skin, homeless.get(skin.joints.length) ?? []);
  }
  if (makers.size === 0 && library.all("object").length === 0) {
    for (const [joints, clips] of homeless) {
      if (joints === 0) continue;
      const maker = new RigMaker(standInFor(joints, clips[0].offset), library);
      animate(maker, maker.makeSkin(library.scene.roots), clips);
      const names = countedNames(clips, "clip");
      library.context.note(
        "added-node",
        `the file has no skeleton; ${joints} nameless nodes stand in for it in ${names}`,
      );
    }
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
function checkKeySize(library: Library): void {
  let bytes = 0;
  for (const { poses, joints, offset } of library.all("clip").filter(isSkeletal)) {
    bytes += poses.length * joints * POSE_STRIDE * Float32Array.BYTES_PER_ELEMENT;
    checkLimit(library.context.limits, "decompressedBytes", bytes, "bytes of skeleton clips", { offset });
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
