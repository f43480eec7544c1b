import { VERTICES_IN_AN_OBJECT } from "../costs.ts";
import { DEFAULT_LIMITS, type Limits, spend } from "../limits.ts";
import { IDENTITY } from "../math/matrix.ts";
import { allocateIndices, arrayLike, fullScale } from "../scene/attribute.ts";
import { createNode } from "../scene/create.ts";
import type { Mesh, Node, Primitive, Scene, Skin } from "../scene/model.ts";
import { meshesOf, nodesOf, primitivesOf } from "../scene/walk.ts";
import { tidyInfluences } from "./influences.ts";

/** A joint that `bindUnweighted` added. */
export interface AddedJoint {
  /** The new node. */
  joint: Node;
  /** The mesh that uses it. */
  mesh: Mesh;
  /** How many vertices follow it. */
  vertices: number;
}

/**
 * Gives every skinned vertex a weight without moving it. Those that have none follow the node that draws them, so they
 * are bound to a joint added under that node; further nodes that draw the mesh get a copy of it, each with its own
 * joint. It tidies the primitives that it changes, and looks only at `primitives` when they are given.
 */
export function bindUnweighted(
  scene: Scene,
  primitives?: Iterable<Primitive>,
  limits: Limits = DEFAULT_LIMITS,
): AddedJoint[] {
  const chosen = primitives && new Set(primitives);
  const users = Map.groupBy(nodesOf(scene), (node) => node.mesh);
  const added: AddedJoint[] = [];
  for (const mesh of meshesOf(scene)) {
    const loose = new Map<Primitive, Primitive>();
    for (const primitive of primitivesOf(mesh)) {
      if (!primitive.skin || chosen?.has(primitive) === false) continue;
      const { primitive: tidy, unweighted } = tidyInfluences(primitive);
      if (unweighted === 0) continue;
      // A vertex that nothing draws needs no joint of its own.
      if (countDrawnUnweighted(tidy) > 0) loose.set(primitive, tidy);
      else primitive.attributes = boundTo(tidy, 0);
    }
    if (loose.size === 0) continue;
    const vertices = [...loose.values()].reduce((sum, tidy) => sum + countDrawnUnweighted(tidy), 0);
    const bound = new Map([...loose].map(([old, tidy]) => [old, boundTo(tidy, old.skin!.joints.length)]));
    const oldSkins = new Map([...loose.keys()].map((primitive) => [primitive, primitive.skin!]));
    // A copy shares its vertices, but each of its primitives takes the memory of some, and each joint of one.
    const copySize = [...new Set(oldSkins.values())].reduce(
      (sum, { joints }) => sum + joints.length,
      VERTICES_IN_AN_OBJECT * primitivesOf(mesh).length,
    );
    spend(
      limits,
      "vertices",
      ((users.get(mesh)?.length ?? 1) - 1) * copySize,
      "joints and primitives in copies of instanced skins",
    );
    (users.get(mesh) ?? [undefined]).forEach((node, instance) => {
      const joint = createNode({ name: `${node?.name || mesh.name || "mesh"}_unweighted` });
      (node?.children ?? scene.roots).push(joint);
      const skins = new Map([...new Set(oldSkins.values())].map((skin) => [skin, withJoint(skin, joint)]));
      const changesTo = (primitive: Primitive): Partial<Primitive> =>
        bound.has(primitive)
          ? { attributes: { ...bound.get(primitive)! }, skin: skins.get(oldSkins.get(primitive)!) }
          : { attributes: { ...primitive.attributes } };
      if (instance === 0) { for (const primitive of loose.keys()) Object.assign(primitive, changesTo(primitive)); }
      else {
        const copy = (level: Primitive[]): Primitive[] => level.map((old) => ({ ...old, ...changesTo(old) }));
        node!.mesh = { ...mesh, primitives: copy(mesh.primitives), lods: mesh.lods.map(copy) };
      }
      added.push({ joint, mesh: node?.mesh ?? mesh, vertices });
    });
  }
  return added;
}

function withJoint(skin: Skin, joint: Node): Skin {
  return { ...skin, joints: [...skin.joints, joint], inverseBinds: [...skin.inverseBinds, IDENTITY] };
}

function countDrawnUnweighted({ attributes, indices }: Primitive): number {
  const { array, size } = attributes.weights!;
  const seen = new Uint8Array(array.length / size);
  let count = 0;
  for (let at = 0; at < indices.length; at++) {
    if (array[indices[at] * size] === 0 && !seen[indices[at]]) count++;
    seen[indices[at]] = 1;
  }
  return count;
}

/** The attributes of a tidy primitive, with all the weight of its weightless vertices on `joint`. */
function boundTo({ attributes }: Primitive, joint: number): Primitive["attributes"] {
  const { array: oldJoints, size } = attributes.joints!;
  const { length } = oldJoints;
  const joints = joint <= fullScale(oldJoints)! ? arrayLike(oldJoints, length) : allocateIndices(length, joint);
  joints.set(oldJoints);
  const weights = attributes.weights!.array.slice();
  const one = fullScale(weights) ?? 1;
  for (let at = 0; at < weights.length; at += size) {
    if (weights[at] > 0) continue;
    joints[at] = joint;
    weights[at] = one;
  }
  return { ...attributes, joints: { array: joints, size }, weights: { ...attributes.weights!, array: weights } };
}
