// A volume's thickness counts in the units of its mesh, so a grid in the node would thin it.
import type { Material, Primitive } from "../../../../core/mod.ts";
import { possibleMaterials } from "./primitives.ts";

const isThick = ({ volume }: Material): boolean => Boolean(volume?.thickness);

export const hasThickness = (primitive: Primitive): boolean => possibleMaterials(primitive).some(isThick);

/** Primitives, and the size of the unit that they would be written in. */
export interface Measured {
  primitives: Primitive[];
  unit: number;
}

/** Restates every thickness in its meshes' unit. Does nothing, and says so, if one material is used with two units. */
export function restateThickness(parts: Measured[]): boolean {
  const units = new Map<Material, number>();
  for (const { primitives, unit } of parts) {
    for (const material of primitives.flatMap(possibleMaterials).filter(isThick)) {
      const restated = Math.fround(material.volume!.thickness / unit);
      if ((units.get(material) ?? unit) !== unit || !Number.isFinite(restated)) return false;
      units.set(material, unit);
    }
  }
  for (const [material, unit] of units) {
    material.volume = { ...material.volume!, thickness: material.volume!.thickness / unit };
  }
  return true;
}
