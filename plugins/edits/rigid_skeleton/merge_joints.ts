// A rigid skeleton rests in its bind pose, so a joint's vertices can go to its parent and lose only its own motion.
import { tidyInfluences } from "../../../core/geometry/mod.ts";
import { countedNames } from "../../../core/internal.ts";
import {
  allocateIndices,
  angleBetween,
  type Attribute,
  compose,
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
  skinsOf,
  transformPoint,
  valuesOf,
  type Vec3,
} from "../../../core/mod.ts";
import { editSiblings } from "../hierarchy.ts";
import { isTransformTrack, leavesRest, mapKeys, tracksOf, type TransformTrack } from "../tracks.ts";
import { addStillJoint } from "./still_meshes.ts";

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
export function mergeJoints(scene: Scene, limit: number, why: string, report: Reporter): void {
  const [skin] = skinsOf(scene);
  if (!skin || skin.joints.length <= limit) return;
  const joints = jointsOf(scene, skin);
  const [idle, moving]: Node[][] = [[], []];
  let worst = 0;
  for (let left = joints.length; left > limit; left--) {
    const joint = joints.reduce((best, other) => costOf(other) < costOf(best) ? other : best);
    const cost = costOf(joint);
    worst = Math.max(worst, cost);
    (cost ? moving : idle).push(joint.node);
    merge(joint, joints);
  }
  rebind(scene, skin, joints);
  removeJoints(scene, joints.filter(({ merged }) => merged).map(({ node }) => node));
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

/** In the order of the skin. */
function jointsOf(scene: Scene, skin: Skin): Joint[] {
  const parents = parentsOf(scene);
  const tracks = Map.groupBy(tracksOf(scene).filter(isTransformTrack).filter(leavesRest), ({ target }) => target);
  const roots = skin.joints.filter((node) => !parents.has(node));
  const ground = roots.find((node) => roots.length === 1 || !tracks.has(node)) ?? addStillJoint(scene, skin);
  const joints = new Map(
    skin.joints.map((
      node,
    ): [Node, Joint] => [node, { node, children: 0, ...motionOf(node, tracks.get(node) ?? []), merged: false }]),
  );
  for (const [node, joint] of joints) {
    joint.parent = node === ground ? undefined : joints.get(parents.get(node) ?? ground);
    if (joint.parent) joint.parent.children++;
  }
  const list = [...joints.values()];
  measureReach(scene, skin, list);
  return list;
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

function measureReach(scene: Scene, skin: Skin, joints: readonly Joint[]): void {
  for (const { attributes } of primitivesOf(scene).filter((primitive) => primitive.skin)) {
    const { array: slots, size } = attributes.joints!;
    const [points, weights] = [valuesOf(attributes.position), valuesOf(attributes.weights!)];
    for (let at = 0; at < slots.length; at++) {
      if (!(weights[at] > 0)) continue;
      const [m, joint, p] = [skin.inverseBinds[slots[at]], joints[slots[at]], 3 * Math.floor(at / size)];
      const along = (k: number): number =>
        m[k] * points[p] + m[k + 4] * points[p + 1] + m[k + 8] * points[p + 2] + m[k + 12];
      joint.reach = Math.max(joint.reach ?? 0, weights[at] * Math.hypot(along(0), along(1), along(2)));
    }
  }
}

function rebind(scene: Scene, skin: Skin, joints: readonly Joint[]): void {
  const kept = new Map(joints.filter(({ merged }) => !merged).map((joint, slot) => [joint, slot]));
  const slots = joints.map((joint) => kept.get(joint.merged ? joint.parent! : joint)!);
  skin.inverseBinds = skin.inverseBinds.filter((_, slot) => !joints[slot].merged);
  skin.joints = Array.from(kept.keys(), ({ node }) => node);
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
