import {
  determinant,
  IDENTITY,
  type Limits,
  multiply,
  type Node,
  parentsOf,
  poseOf,
  type Primitive,
  type Scene,
} from "../../core/mod.ts";
import { changesNothing, MatrixBaker } from "./bake_matrix.ts";
import { bakePalette } from "./bake_palette.ts";
import { detachMeshes, ownersOf } from "./hierarchy.ts";
import { mapPrimitives } from "./primitives.ts";
import { demandRoomForCopies } from "./room.ts";
import { bakeThickness } from "./thickness.ts";
import { movingNodes } from "./tracks.ts";

/** Replaces the skinned meshes of `nodes` by plain ones in their rest pose, on roots with no transform. */
export function unskin(scene: Scene, nodes: readonly Node[], limits: Limits): void {
  demandRoomForCopies(nodes, limits);
  const { world } = poseOf(scene);
  const [parents, owners, moving] = [parentsOf(scene), ownersOf(scene), movingNodes(scene)];
  bakeThickness(scene, new Map(nodes.map((node) => [node, world.get(node)!])), limits);
  for (const node of nodes) {
    const placed = world.get(node)!;
    const baker = new MatrixBaker(placed);
    node.mesh = mapPrimitives(node.mesh!, (primitive): Primitive => {
      if (!primitive.skin) return baker.vertices(primitive);
      const { joints, inverseBinds } = primitive.skin;
      const { skin: _skin, attributes: { joints: _joints, weights: _weights, ...attributes }, ...baked } = bakePalette(
        primitive,
        {
          joints: joints.map((joint, at) => multiply(world.get(joint) ?? IDENTITY, inverseBinds[at])),
          unweighted: placed,
          mirrored: determinant(placed) < 0,
        },
      );
      return { ...baked, attributes };
    });
  }
  const misplaced = nodes.filter((node) => parents.has(node) || moving.has(node) || !changesNothing(world.get(node)!));
  for (const [node, holder] of detachMeshes(scene, misplaced)) {
    for (const owner of owners.get(node)!) owner.roots.push(holder);
  }
}
