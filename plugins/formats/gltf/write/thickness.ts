// A volume's thickness counts in the units of its mesh, so a grid in the node would thin it.
import type { Material, Primitive } from "../../../../core/mod.ts";
import { keepExtension, type KeptExtension, keptExtensionsOf } from "../native.ts";
import { possibleMaterials } from "./primitives.ts";

const volumeOf = (material: Material): KeptExtension | undefined =>
  keptExtensionsOf(material).find(({ name, data }) => name === "KHR_materials_volume" && data.thicknessFactor);

export const hasThickness = (primitive: Primitive): boolean => possibleMaterials(primitive).some(volumeOf);

/** Primitives, and the size of the unit that they would be written in. */
export interface Measured {
  primitives: Primitive[];
  unit: number;
}

/** Restates every thickness in its meshes' unit. Does nothing, and says so, if one material is used with two units. */
export function restateThickness(parts: Measured[]): boolean {
  const units = new Map<Material, number>();
  for (const { primitives, unit } of parts) {
    for (const material of primitives.flatMap(possibleMaterials).filter(volumeOf)) {
      const restated = Math.fround(Number(volumeOf(material)!.data.thicknessFactor) / unit);
      if ((units.get(material) ?? unit) !== unit || !Number.isFinite(restated)) return false;
      units.set(material, unit);
    }
  }
  for (const [material, unit] of units) {
    if (unit === 1) continue;
    const volume = volumeOf(material)!;
    const thicknessFactor = Number(volume.data.thicknessFactor) / unit;
    keepExtension(material, { ...volume, data: { ...volume.data, thicknessFactor } });
  }
  return true;
}
