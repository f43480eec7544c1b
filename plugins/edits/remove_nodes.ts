import { partitionPrimitive } from "../../core/geometry/partition.ts";
import { descendantsOf, type Node, parentsOf, primitivesOf, type Scene, skinsOf } from "../../core/mod.ts";
import { editSiblings, withAncestors } from "./hierarchy.ts";
import { narrowSkins } from "./palettes.ts";
import { removeOrphanTracks } from "./tracks.ts";

/**
 * Removes nodes with all below them, their tracks and their places in skins. What remains looks and moves as it did,
 * so a joint that a remaining mesh bends on stays, emptied, with its ancestors. Returns the nodes that stayed.
 */
export function removeNodes(scene: Scene, nodes: Iterable<Node>): Node[] {
  const doomed = new Set(descendantsOf([...nodes]));
  for (const node of doomed) {
    node.mesh =
      node.weights =
      node.camera =
      node.light =
        undefined;
  }

  const touched = new Set(skinsOf(scene).filter(({ joints }) => joints.some((joint) => doomed.has(joint))));
  const parts = primitivesOf(scene).filter(({ skin }) => skin && touched.has(skin))
    .map((primitive) => ({ primitive, joints: partitionPrimitive(primitive, {}, "").flatMap(({ joints }) => joints) }));
  for (const [skin, users] of Map.groupBy(parts, ({ primitive }) => primitive.skin!)) {
    const weighted = new Set(users.flatMap(({ joints }) => joints));
    const joints = [...skin.joints.keys()].filter((at) => weighted.has(at) || !doomed.has(skin.joints[at]));
    narrowSkins(users.map(({ primitive }) => ({ primitive, joints })), joints.length);
  }

  const needed = withAncestors(skinsOf(scene).flatMap(({ joints }) => joints), parentsOf(scene));
  editSiblings(scene, (siblings) => siblings.filter((node) => !doomed.has(node) || needed.has(node)));
  removeOrphanTracks(scene);
  return [...doomed].filter((node) => needed.has(node));
}
