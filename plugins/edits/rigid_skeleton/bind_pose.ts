// A joint draws a vertex at bone x toBone x vertex, where toBone is its stretch times its old bind matrix. The new
// skeleton draws it at bone x inverse(bind) x baked. So each joint wants the vertex baked by bind x toBone, and joints
// that share a vertex get binds under which they want the same.

import { boxOf } from "../../../core/geometry/box.ts";
import {
  type Bounds,
  compose,
  createNode,
  IDENTITY,
  invert,
  type Mat4,
  multiply,
  type Node,
  type Primitive,
  type Skin,
  transformPoint,
  valuesOf,
  type Vec3,
} from "../../../core/mod.ts";
import { boxAround, cornersOf } from "../boxes.ts";
import { type Bone, createBone } from "./bones.ts";
import { nearestRigid } from "./rigid.ts";

/** How one old skin uses the new skeleton. The lists run along its joints. */
export interface Binding {
  bones: Bone[];
  toBones: Mat4[];
  /** The joints that move some vertex. */
  weighted: number[];
  /** Those that share a vertex with another. Only these care where they are bound. */
  blended: number[];
  /** The corners of the box around its vertices. */
  corners: Vec3[];
}

/** What `settleBinds` had to do. */
export interface BindOutcome {
  /** Extra bones, each following one that two skins bind in different places. */
  proxies: Bone[];
  /** Bones with another scale than they were bound with, around which blends are not exact. */
  approximated: Set<Bone>;
}

export function bindingOf(skin: Skin, primitives: readonly Primitive[], boneOf: (node: Node) => Bone): Binding {
  const bones = skin.joints.map(boneOf);
  const use = new Uint8Array(bones.length);
  const distinct = [...Map.groupBy(primitives, ({ attributes }) => attributes.joints).values()]
    .flatMap((sharers) => [...new Map(sharers.map((one) => [one.attributes.weights, one])).values()]);
  for (const { attributes } of distinct) {
    const { array: joints, size } = attributes.joints!;
    const weights = valuesOf(attributes.weights!);
    for (let start = 0; start < weights.length; start += size) {
      let count = 0;
      for (let at = start; at < start + size; at++) if (weights[at] > 0) count++;
      for (let at = start; at < start + size; at++) if (weights[at] > 0) use[joints[at]] |= count > 1 ? 3 : 1;
    }
  }
  const slots = [...bones.keys()];
  return {
    bones,
    toBones: bones.map((bone, slot) => multiply(bone.stretch, skin.inverseBinds[slot])),
    weighted: slots.filter((slot) => use[slot] & 1),
    blended: slots.filter((slot) => use[slot] & 2),
    corners: cornersOf(boxOfVertices(primitives)),
  };
}

function boxOfVertices(primitives: readonly Primitive[]): Bounds {
  const positions = new Set(primitives.map(({ attributes }) => attributes.position));
  return boxAround(Array.from(positions, (position) => boxOf(valuesOf(position))));
}

/** Whether two matrices put the skin's vertices in the same places, to within a share of its size. */
export function agree({ corners }: Binding, a: Mat4, b: Mat4, share: number = 1e-4): boolean {
  const distance = (p: Vec3, q: Vec3): number => Math.hypot(p[0] - q[0], p[1] - q[1], p[2] - q[2]);
  const slack = share * distance(transformPoint(a, corners[0]), transformPoint(a, corners[7]));
  return corners.every((corner) => !(distance(transformPoint(a, corner), transformPoint(b, corner)) > slack));
}

/** Chooses the `bind` of every bone that blends. The others keep none, and follow their parents. */
export function settleBinds(bindings: readonly Binding[], moving: ReadonlySet<Node>): BindOutcome {
  const outcome: BindOutcome = { proxies: [], approximated: new Set() };
  const moves = ({ blended, bones }: Binding): boolean => blended.some((slot) => moving.has(bones[slot].node));
  const still = bindings.filter((binding) => !moves(binding));
  for (const binding of linkedOrder(bindings.filter(moves))) bindMoving(binding, outcome);
  // A skin that never moves is exact in the pose it has, whatever it was bound in.
  for (const binding of still) {
    for (const slot of binding.blended) demandBind(binding, slot, binding.bones[slot].idleWorld, outcome);
  }
  return outcome;
}

/** Each skin comes after one that it shares a joint with, if any does, so that it can adopt that one's space. */
function linkedOrder(bindings: Binding[]): Binding[] {
  const uses = bindings.flatMap((binding) => binding.blended.map((slot) => ({ binding, bone: binding.bones[slot] })));
  const users = Map.groupBy(uses, ({ bone }) => bone);
  const ordered = new Set<Binding>();
  for (const start of bindings) {
    const linked = new Set(ordered.has(start) ? [] : [start]);
    for (const binding of linked) {
      ordered.add(binding);
      for (const slot of binding.blended) {
        for (const use of users.get(binding.bones[slot]) ?? []) linked.add(use.binding);
        users.delete(binding.bones[slot]);
      }
    }
  }
  return [...ordered];
}

function bindMoving(binding: Binding, outcome: BindOutcome): void {
  const { bones, toBones } = binding;
  const slots = binding.blended.map((slot) => ({ slot, depth: ancestorsOf(bones[slot]).length }))
    .sort((a, b) => a.depth - b.depth).map(({ slot }) => slot);
  const anchor = slots.find((slot) => bones[slot].bind) ?? slots[0];
  const anchored = multiply(bones[anchor].bind ?? bones[anchor].idleWorld, toBones[anchor]);
  const bakes = new Map<Bone, Mat4>();
  for (const slot of slots) {
    const bone = bones[slot];
    const wanted = bakes.get(ancestorsOf(bone).find((ancestor) => bakes.has(ancestor))!) ?? anchored;
    const fromBone = invert(toBones[slot]);
    const bind = fromBone ? compose(nearestRigid(multiply(wanted, fromBone))) : bone.bind ?? bone.idleWorld;
    demandBind(binding, slot, bind, outcome);
    const bake = multiply(bind, toBones[slot]);
    bakes.set(bone, bake);
    if (!agree(binding, wanted, bake, 1e-3)) outcome.approximated.add(bone);
  }
}

function ancestorsOf(bone: Bone): Bone[] {
  const ancestors: Bone[] = [];
  for (let next = bone.parent; next; next = next.parent) ancestors.push(next);
  return ancestors;
}

/** Binds a joint at `bind`, or hands the skin a bone that follows the joint if it is bound elsewhere already. */
function demandBind(binding: Binding, slot: number, bind: Mat4, outcome: BindOutcome): void {
  const bone = binding.bones[slot];
  const suits = (other: Mat4): boolean =>
    agree(binding, multiply(bind, binding.toBones[slot]), multiply(other, binding.toBones[slot]));
  bone.bind ??= suits(bone.idleWorld) ? bone.idleWorld : bind;
  if (suits(bone.bind)) return;
  let proxy = outcome.proxies.find((other) => other.parent === bone && suits(other.bind!));
  if (!proxy) {
    const follower = createBone(createNode({ name: `${bone.node.name}_bind` }), undefined, IDENTITY);
    outcome.proxies.push(proxy = { ...follower, parent: bone, idleWorld: bone.idleWorld, bind });
  }
  binding.bones[slot] = proxy;
}
