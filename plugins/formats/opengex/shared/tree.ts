import type { CustomStructure, DataStructure, Structure } from "../file/mod.ts";

export const isCustom = (structure: Structure): structure is CustomStructure => "children" in structure;
export const isData = (structure: Structure): structure is DataStructure => !("children" in structure);

export function childrenOf({ children }: Pick<CustomStructure, "children">, identifier: string): CustomStructure[] {
  return children.filter((child): child is CustomStructure => isCustom(child) && child.identifier === identifier);
}

/** A structure and all within it, with their parents. Parents come first. */
export function subtreeOf(root: Structure, parent?: CustomStructure): [Structure, CustomStructure | undefined][] {
  const found: [Structure, CustomStructure | undefined][] = [[root, parent]];
  for (const [structure] of found) {
    if (isCustom(structure)) { for (const child of structure.children) found.push([child, structure]); }
  }
  return found;
}

/** Replaces each reference in a structure's own data or properties. */
export function mapReferences(structure: Structure, map: (reference: string) => string | null): void {
  if (isCustom(structure)) {
    for (const [key, value] of structure.properties) {
      if (typeof value === "object" && "ref" in value && value.ref) {
        structure.properties.set(key, { ref: map(value.ref) });
      }
    }
  } else if (structure.type === "ref") structure.values = structure.values.map((path) => path && map(path));
}
