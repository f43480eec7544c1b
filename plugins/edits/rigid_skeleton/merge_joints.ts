// A rigid skeleton rests in its bind pose, so a joint's vertices can go to its parent and lose only its own motion.
import { tidyInfluences } from "../../../core/geometry/influences.ts";
import { countedNames } from "../../../core/internal.ts";
import {
  allocateIndices,
  angleBetween,
  type Attribute,
  compose,
  descendantsOf,
  multiplyQuats,
  type Node,
  parentsOf,
  primitivesOf,
  type Quat,
  remembered,
  type Reporter,
  sampleTrack,
  type Scene,
  type Skin,
  type SkinHolds,
  skinsOf,
  transformPoint,
  valuesOf,
  type Vec3,
} from "../../../core/mod.ts";
import { editSiblings } from "../hierarchy.ts";
import { isTransformTrack, leavesRest, mapKeys, tracksOf, type TransformTrack } from "../tracks.ts";
import { addStillJoint } from "./still_meshes.ts";

type JointLimit = { limit: number } & Pick<SkinHolds, "skeletonOf">;

/** What decides the cost of merging a joint into its parent. */
interface Joint {
  node: Node;
  /** For a root, the joint that stands still, if it is not that one itself. */
  parent?: Joint;
  /** How many joints remain that have it as their parent. */
  children: number;
  /** The greatest angle and distance by which its own tracks take it from rest. */
  turn: number;
  shift: number;
  /** How far from it its vertices lie, by their weight. Undefined while it has none. */
  reach?: number;
  merged: boolean;
}

/**
 * Brings a rigid skeleton down to `limit` joints. First go those that never move or move no vertex, then the tips that
 * move their vertices least. `why` starts the warnings.
 */
export function mergeJoints(scene: Scene, most: JointLimit, why: string, report: Reporter): void {
  const [skin] = skinsOf(scene);
  const skeletons = skin ? crowdedSkeletons(scene, skin, most) : [];
  if (skeletons.length === 0) return;
  const all = new Map(skeletons.flat().map((joint) => [joint.node, joint]));
  measureReach(scene, skin, all);
  const [idle, moving]: Node[][] = [[], []];
  let worst = 0;
  for (const joints of skeletons) {
    for (let left = joints.length; left > most.limit; left--) {
      const joint = joints.reduce((best, other) => costOf(other) < costOf(best) ? other : best);
      const cost = costOf(joint);
      worst = Math.max(worst, cost);
      (cost ? moving : idle).push(joint.node);
      merge(joint, joints);
    }
  }
  const heirs = new Map(all.values().filter(({ merged }) => merged).map(({ node, parent }) => [node, parent!.node]));
  rebind(scene, skin, heirs);
  removeJoints(scene, [...heirs.keys()]);
  if (idle.length) {
    const names = countedNames(idle, "joint");
    report.warn("lost-node", `${why}; dropped ${names} that bent nothing, so nothing can be attached there`);
  }
  if (moving.length) {
    const outcome = `each now follows its parent, which moves vertices by up to about ${Number(worst.toPrecision(2))}`;
    report.warn("lost-animation", `${why}; merged ${countedNames(moving, "joint")}, and ${outcome}`);
  }
}

function costOf({ merged, parent, children, turn, shift, reach }: Joint): number {
  if (merged || !parent) return Infinity;
  if (!turn && !shift) return 0;
  if (children) return Infinity;
  return reach === undefined ? 0 : shift + 2 * Math.sin(turn / 2) * reach;
}

function merge(joint: Joint, joints: readonly Joint[]): void {
  const { reach, node } = joint, parent = joint.parent!;
  joint.merged = true;
  for (const other of joints) if (other.parent === joint) other.parent = parent;
  parent.children += joint.children - 1;
  if (reach !== undefined) parent.reach = Math.max(parent.reach ?? 0, reach + Math.hypot(...node.translation));
}

/** The joints of each skeleton that has too many, under one that stays. */
function crowdedSkeletons(scene: Scene, skin: Skin, { limit, skeletonOf }: JointLimit): Joint[][] {
  const parents = parentsOf(scene);
  const tracks = Map.groupBy(tracksOf(scene).filter(isTransformTrack).filter(leavesRest), ({ target }) => target);
  const allRoots = skin.joints.filter((node) => !parents.has(node));
  return [...Map.groupBy(allRoots, (root) => skeletonOf?.(root)).values()].flatMap((roots) => {
    const below = new Set(descendantsOf(roots));
    if (skin.joints.filter((node) => below.has(node)).length <= limit) return [];
    const ground = roots.find((node) => roots.length === 1 || !tracks.has(node)) ?? addStillJoint(scene, skin);
    const joints = new Map<Node, Joint>();
    for (const node of skin.joints.filter((node) => below.has(node) || node === ground)) {
      joints.set(node, { node, children: 0, ...motionOf(node, tracks.get(node) ?? []), merged: false });
    }
    for (const [node, joint] of joints) {
      joint.parent = node === ground ? undefined : joints.get(parents.get(node) ?? ground);
      if (joint.parent) joint.parent.children++;
    }
    return [[...joints.values()]];
  });
}

function motionOf(node: Node, tracks: readonly TransformTrack[]): Pick<Joint, "turn" | "shift"> {
  let [turn, shift] = [0, 0];
  for (const track of tracks) {
    // A curve can swing out between its keys.
    for (const time of [...track.times].flatMap((time, key) => [time, (time + (track.times[key + 1] ?? time)) / 2])) {
      const value = sampleTrack(track, time);
      if (track.property === "rotation") turn = Math.max(turn, angleBetween(value as unknown as Quat, node.rotation));
      else shift = Math.max(shift, Math.hypot(...value.map((part, k) => part - node.translation[k])));
    }
  }
  return { turn, shift };
}

function measureReach(scene: Scene, skin: Skin, byNode: ReadonlyMap<Node, Joint>): void {
  const joints = skin.joints.map((node) => byNode.get(node));
  for (const { attributes } of primitivesOf(scene).filter((primitive) => primitive.skin)) {
    const { array: slots, size } = attributes.joints!;
    const [points, weights] = [valuesOf(attributes.position), valuesOf(attributes.weights!)];
    for (let at = 0; at < slots.length; at++) {
      const joint = joints[slots[at]];
      if (!joint || !(weights[at] > 0)) continue;
      const m = skin.inverseBinds[slots[at]], p = 3 * Math.floor(at / size);
      const along = (k: number): number =>
        m[k] * points[p] + m[k + 4] * points[p + 1] + m[k + 8] * points[p + 2] + m[k + 12];
      joint.reach = Math.max(joint.reach ?? 0, weights[at] * Math.hypot(along(0), along(1), along(2)));
    }
  }
}

/** `heirs` has the joint that takes the vertices of each that goes. */
function rebind(scene: Scene, skin: Skin, heirs: ReadonlyMap<Node, Node>): void {
  const kept = new Map(skin.joints.filter((node) => !heirs.has(node)).map((node, slot) => [node, slot]));
  const slots = skin.joints.map((node) => kept.get(heirs.get(node) ?? node)!);
  skin.inverseBinds = skin.inverseBinds.filter((_, slot) => kept.has(skin.joints[slot]));
  skin.joints = [...kept.keys()];
  const known = new Map<Attribute, Attribute>();
  for (const primitive of primitivesOf(scene).filter((primitive) => primitive.skin)) {
    const old = primitive.attributes.joints!;
    const renumbered = remembered(known, old, () => {
      const array = allocateIndices(old.array.length, kept.size);
      for (let at = 0; at < array.length; at++) array[at] = slots[old.array[at]];
      return { array, size: old.size };
    });
    const attributes = { ...primitive.attributes, joints: renumbered };
    primitive.attributes = tidyInfluences({ ...primitive, attributes }).primitive.attributes;
  }
}

/** Hands each joint's rest transform on to its children. `removed` lists parents first. */
function removeJoints(scene: Scene, removed: readonly Node[]): void {
  const gone = new Set<unknown>(removed);
  for (const clip of scene.clips) clip.tracks = clip.tracks.filter(({ target }) => !gone.has(target));
  for (const { translation, rotation, children } of removed) {
    const [place, turn] = [compose({ translation, rotation }), compose({ rotation })];
    for (const child of children) {
      child.translation = transformPoint(place, child.translation);
      child.rotation = multiplyQuats(rotation, child.rotation);
    }
    const moved = (track: TransformTrack): TransformTrack =>
      mapKeys(
        track,
        (value, isTangent) =>
          track.property === "rotation"
            ? multiplyQuats(rotation, value as unknown as Quat)
            : transformPoint(isTangent ? turn : place, value as unknown as Vec3),
      );
    for (const clip of children.length ? scene.clips : []) {
      clip.tracks = clip.tracks.map((track) =>
        isTransformTrack(track) && children.includes(track.target) ? moved(track) : track
      );
    }
  }
  const survivors = (node: Node): Node[] => gone.has(node) ? node.children.flatMap(survivors) : [node];
  editSiblings(scene, (siblings) => siblings.flatMap(survivors));
}
