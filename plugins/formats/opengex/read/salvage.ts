// What can be kept of the structures that a file ends in.
import type { CustomStructure, Structure } from "../file/mod.ts";
import { childrenOf } from "../shared/tree.ts";
import { NODES } from "../shared/vocabulary.ts";

/** Whether a structure that lacks its end means something with the whole children that it has. */
function standsWithoutEnd(structure: CustomStructure): boolean {
  const has = (identifier: string): boolean => childrenOf(structure, identifier).length > 0;
  const { identifier } = structure;
  // Without an index array, a mesh's vertices would be joined in the wrong order.
  if (identifier === "Mesh") return has("IndexArray");
  if (identifier === "GeometryObject") return has("Mesh");
  return NODES.has(identifier) || ["Material", "CameraObject", "LightObject", "Clip"].includes(identifier);
}

/** Takes out of the tree the `open` structures that cannot stand, and returns them. */
export function removeUnfinished(topLevel: Structure[], open: readonly CustomStructure[]): Structure[] {
  const removed: Structure[] = [];
  for (let depth = open.length - 1; depth >= 0; depth--) {
    if (!standsWithoutEnd(open[depth])) removed.push((open[depth - 1]?.children ?? topLevel).pop()!);
  }
  return removed;
}
