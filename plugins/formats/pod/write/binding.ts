// POD stores no bind matrices: it draws a vertex at world(bone) x inverse(bone in frame 0) x (mesh node in frame 0).
// So frame 0 must put the mesh node at some matrix M and each bone at M x inverse(inverseBind).
import { boxOf } from "../../../../core/geometry/box.ts";
import {
  compose,
  decompose,
  IDENTITY,
  invert,
  localMatrix,
  type Mat4,
  multiply,
  type Node,
  nodesOf,
  parentsOf,
  poseOf,
  quote,
  remembered,
  type Reporter,
  type Scene,
  type Skin,
  transformPoint,
  valuesOf,
  type Vec3,
} from "../../../../core/mod.ts";

/** Matrices count as equal when they move the mesh apart by less than this share of its size. */
const TOLERANCE = 3e-5;

/** A child of `joint` that follows it exactly, except in the bind frame. */
export interface StandIn {
  joint: Node;
  bindLocal: Mat4;
  bindWorld: Mat4;
}

export interface BoundSkin {
  /** Where the mesh node must be in frame 0. */
  meshWorld: Mat4;
  /** By place in the skin, the bone of each joint that moves a vertex. */
  bones: Map<number, Node | StandIn>;
  /** Whether a node that draws the skin is there already. */
  isInPlace(node: Node): boolean;
}

export interface Binding {
  /** Whether the timeline needs a first frame of its own for the bind pose. */
  hasBindFrame: boolean;
  /** The local matrices of the nodes that leave their rest in that frame. */
  bindLocals: Map<Node, Mat4>;
  skins: Map<Skin, BoundSkin>;
}

interface Use {
  skin: Skin;
  drawer: Node;
  /** The places of the joints that have weight. */
  slots: Set<number>;
  /** Four corners of a cube around the vertices. */
  probes: Vec3[];
}

type Worlds = ReadonlyMap<Node, Mat4>;

export function planBinding(scene: Scene, reporter: Reporter): Binding {
  const uses = usesOf(scene);
  const opening = uses.length ? poseOf(scene, scene.clips[0]).world : new Map<Node, Mat4>();
  const standing = uses.map((use) => placeMesh(use, opening));
  const isBound = (use: Use, at: number): boolean =>
    use.slots.values().every((slot) => binds(use, slot, opening.get(use.skin.joints[slot])!, standing[at]));
  const hasBindFrame = !uses.every(isBound);
  const { worlds, bindLocals, meshWorlds } = hasBindFrame
    ? poseForBinding(scene, uses)
    : { worlds: opening, bindLocals: new Map<Node, Mat4>(), meshWorlds: standing };

  const standIns = new Map<Node, StandIn[]>();
  const boneOf = (use: Use, slot: number, meshWorld: Mat4): Node | StandIn => {
    const joint = use.skin.joints[slot];
    if (binds(use, slot, worlds.get(joint)!, meshWorld)) return joint;
    const bindWorld = wantedWorld(use, slot, meshWorld);
    if (!bindWorld) {
      reporter.warn("lost-skin", `the bind matrix of ${quote(joint.name)} flattens space, which POD cannot express`);
      return joint;
    }
    const known = standIns.get(joint) ?? [];
    const match = known.find((standIn) => binds(use, slot, standIn.bindWorld, meshWorld));
    if (match) return match;
    const bindLocal = multiply(invert(worlds.get(joint)!) ?? IDENTITY, bindWorld);
    standIns.set(joint, [...known.slice(-7), { joint, bindLocal, bindWorld }]);
    return standIns.get(joint)!.at(-1)!;
  };
  const skins = new Map(uses.map((use, at): [Skin, BoundSkin] => [use.skin, {
    meshWorld: meshWorlds[at],
    bones: new Map(Array.from(use.slots, (slot) => [slot, boneOf(use, slot, meshWorlds[at])])),
    isInPlace: (node) => agree(use, worlds.get(node)!, meshWorlds[at]),
  }]));
  return { hasBindFrame, bindLocals, skins };
}

function usesOf(scene: Scene): Use[] {
  const uses = new Map<Skin, Omit<Use, "probes"> & { extremes: number[] }>();
  const seen = new Set<unknown>();
  for (const drawer of nodesOf(scene)) {
    if (!drawer.mesh || seen.has(drawer.mesh)) continue;
    seen.add(drawer.mesh);
    for (const { skin, attributes } of drawer.mesh.primitives) {
      if (!skin) continue;
      const { slots, extremes } = remembered(
        uses,
        skin,
        () => ({ skin, drawer, slots: new Set<number>(), extremes: [] }),
      );
      const [joints, weights] = [attributes.joints!.array, attributes.weights!.array];
      const weighted = new Uint8Array(skin.joints.length);
      for (let at = 0; at < joints.length; at++) if (weights[at] > 0) weighted[joints[at]] = 1;
      weighted.forEach((isUsed, slot) => isUsed && slots.add(slot));
      const { min, max } = boxOf(valuesOf(attributes.position));
      if (min[0] <= max[0]) extremes.push(...min, ...max);
    }
  }
  return Array.from(uses.values(), (use) => {
    const { min: [x, y, z], max } = boxOf(use.extremes.length ? use.extremes : [0, 0, 0]);
    const side = Math.max(max[0] - x, max[1] - y, max[2] - z) || 1;
    return { ...use, probes: [[x, y, z], [x + side, y, z], [x, y + side, z], [x, y, z + side]] };
  });
}

/** Whether two matrices put the skin's vertices in the same places. */
function agree({ probes }: Use, a: Mat4, b: Mat4): boolean {
  const distance = (p: Vec3, q: Vec3): number => Math.hypot(p[0] - q[0], p[1] - q[1], p[2] - q[2]);
  const places = probes.map((probe) => transformPoint(b, probe));
  const allowed = TOLERANCE * Math.max(...places.map((place) => distance(place, places[0])));
  return probes.every((probe, at) => distance(transformPoint(a, probe), places[at]) <= allowed);
}

function binds(use: Use, slot: number, boneWorld: Mat4, meshWorld: Mat4): boolean {
  return invert(boneWorld) !== undefined && agree(use, multiply(boneWorld, use.skin.inverseBinds[slot]), meshWorld);
}

function wantedWorld({ skin }: Use, slot: number, meshWorld: Mat4): Mat4 | undefined {
  const bind = invert(skin.inverseBinds[slot]);
  return bind && multiply(meshWorld, bind);
}

/** The drawing node's own place if some joint agrees with it, and else where the first joint puts the mesh. */
function placeMesh(use: Use, worlds: Worlds): Mat4 {
  const own = worlds.get(use.drawer)!;
  const { joints, inverseBinds } = use.skin;
  const places = Array.from(use.slots, (slot) => multiply(worlds.get(joints[slot])!, inverseBinds[slot]));
  if (invert(own) && places.some((place) => agree(use, place, own))) return own;
  return places.find((place) => invert(place)) ?? IDENTITY;
}

/** Moves each joint to where the first skin that uses it wants it, unless that takes a shear. */
function poseForBinding(
  scene: Scene,
  uses: Use[],
): { worlds: Worlds; bindLocals: Map<Node, Mat4>; meshWorlds: Mat4[] } {
  const rest = poseOf(scene).world;
  const wanted = new Map<Node, { world: Mat4; isMetBy(world: Mat4): boolean }>();
  const meshWorlds = uses.map((use) => {
    const { joints, inverseBinds } = use.skin;
    const taken = use.slots.values().find((slot) => wanted.has(joints[slot]) && invert(inverseBinds[slot]));
    const meshWorld = taken === undefined
      ? placeMesh(use, rest)
      : multiply(wanted.get(joints[taken])!.world, inverseBinds[taken]);
    for (const slot of use.slots) {
      const world = wanted.has(joints[slot]) ? undefined : wantedWorld(use, slot, meshWorld);
      if (world) wanted.set(joints[slot], { world, isMetBy: (other) => binds(use, slot, other, meshWorld) });
    }
    return meshWorld;
  });

  const parents = parentsOf(scene);
  const [worlds, bindLocals] = [new Map<Node, Mat4>(), new Map<Node, Mat4>()];
  for (const node of nodesOf(scene)) {
    const above = worlds.get(parents.get(node)!) ?? IDENTITY;
    let local = localMatrix(node);
    // A node of no size would leave no way to place the bones below it.
    if (!invert(local)) bindLocals.set(node, local = compose({ ...decompose(local), scale: [1, 1, 1] }));
    const wish = wanted.get(node);
    if (wish && !wish.isMetBy(multiply(above, local))) {
      const exact = multiply(invert(above) ?? IDENTITY, wish.world);
      const [parts, { translation, scale }] = [decompose(exact), decompose(local)];
      // A channel that leaves its rest by mere rounding would cost a key in every frame.
      const choices = [{ ...parts, translation, scale }, { ...parts, scale }, parts].map(compose);
      const held = [...choices, ...(node.matrix ? [exact] : [])].find((choice) =>
        wish.isMetBy(multiply(above, choice))
      );
      if (held) bindLocals.set(node, local = held);
    }
    worlds.set(node, multiply(above, local));
  }
  return { worlds, bindLocals, meshWorlds };
}
