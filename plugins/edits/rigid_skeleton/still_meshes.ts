import { countedNames } from "../../../core/internal.ts";
import {
  allocateIndices,
  createNode,
  IDENTITY,
  meshesOf,
  type Node,
  primitivesOf,
  type Reporter,
  type Scene,
  type Skin,
  vertexCount,
} from "../../../core/mod.ts";

/** Adds a root joint that never moves, as the last of the skin. */
export function addStillJoint(scene: Scene, skin: Skin): Node {
  const joint = createNode({ name: "still" });
  scene.roots.push(joint);
  skin.inverseBinds = [...skin.inverseBinds, IDENTITY];
  skin.joints = [...skin.joints, joint];
  return joint;
}

/** Binds all that has no skin to a joint that never moves. Its meshes must hang on roots with no transform. */
export function skinStillMeshes(scene: Scene, skin: Skin, report: Reporter): void {
  const meshes = meshesOf(scene).filter((mesh) => primitivesOf(mesh).some((primitive) => !primitive.skin));
  if (meshes.length === 0) return;
  const slot = skin.joints.length;
  addStillJoint(scene, skin);
  for (const primitive of meshes.flatMap(primitivesOf).filter((primitive) => !primitive.skin)) {
    const count = vertexCount(primitive);
    const joints = { array: allocateIndices(count, slot + 1).fill(slot), size: 1 };
    const weights = { array: new Uint8Array(count).fill(0xff), size: 1, normalized: true };
    Object.assign(primitive, { skin, attributes: { ...primitive.attributes, joints, weights } });
  }
  report.note("added-node", `added the joint "still" to hold ${countedNames(meshes, "mesh", "meshes")}`);
}
