// A volume's thickness counts in the units of its mesh, so it is restated when a grid moves into the node.
import type { Material, Primitive, Scene } from "../../../../core/mod.ts";
import { thickMaterialsOn } from "../../../edits/thickness.ts";

export { bakeThickness } from "../../../edits/thickness.ts";

/** Primitives, and the size of the unit that they would be written in. */
export interface Measured {
  primitives: Primitive[];
  unit: number;
}

/** The test for primitives that must keep their unit: all with a thickness, once one material is used with two. */
export function keepsUnitIn(scene: Scene, parts: Measured[]): (primitive: Primitive) => boolean {
  const thickOn = thickMaterialsOn(scene);
  const units = new Map<Material, number>();
  for (const { primitives, unit } of parts) {
    for (const material of primitives.flatMap(thickOn)) {
      const restated = Math.fround(material.volume!.thickness / unit);
      if ((units.get(material) ?? unit) !== unit || !Number.isFinite(restated)) {
        return (part) => thickOn(part).length > 0;
      }
      units.set(material, unit);
    }
  }
  return () => false;
}
