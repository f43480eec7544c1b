import { countedNames } from "../../core/internal.ts";
import {
  createNode,
  decompose,
  decomposeSheared,
  hasShear,
  type Node,
  nodesOf,
  type Reporter,
  type Scene,
} from "../../core/mod.ts";
import { clearTransform, editSiblings } from "../edits/hierarchy.ts";

// Matrices from real exporters are this far from square by rounding alone.
const NEGLIGIBLE_SHEAR = 5e-5;

/** Turns every matrix into translation, rotation and scale. One that shears takes a new parent, which is exact. */
export function decomposeMatrices(scene: Scene, format: string, report: Reporter): void {
  const newParents = new Map<Node, Node>();
  for (const node of nodesOf(scene)) {
    const { matrix, name } = node;
    if (!matrix) continue;
    clearTransform(node);
    if (hasShear(matrix, NEGLIGIBLE_SHEAR)) {
      const { outer, inner } = decomposeSheared(matrix);
      node.rotation = inner;
      newParents.set(node, createNode({ name: name && `${name}_shear`, ...outer, children: [node] }));
    } else Object.assign(node, decompose(matrix));
  }
  if (newParents.size === 0) return;
  editSiblings(scene, (siblings) => siblings.map((node) => newParents.get(node) ?? node));
  report.note(
    "added-node",
    `a node in ${format} cannot shear; added a parent above ${countedNames(newParents.keys(), "node")} to do it`,
  );
}
