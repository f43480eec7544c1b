import type { Material } from "../../../core/mod.ts";
import { type Fitting, holdsSlot } from "./fitting.ts";
import { revise } from "./revise.ts";

/** Takes away a material's emissive colour. Says whether any glow was lost. */
export function dropGlow(material: Material, fitting: Fitting): boolean {
  const { emissive, textures, baseColor: [red, green, blue] } = material;
  if (!emissive.some(Boolean)) {
    // The map shows nothing now, and would shine once its factor is gone.
    delete textures.emissive;
    return false;
  }
  if (textures.emissive && holdsSlot(fitting, "emissive")) {
    material.emissive = [1, 1, 1];
    return emissive.some((component) => component !== 1);
  }
  if (!textures.baseColor && !(textures.emissive && red + green + blue > 0)) {
    // The glow becomes paint, so that a surface which owes it its colour does not turn black.
    const painted = ({ baseColor, emissive }: Material): number[] =>
      baseColor.map((base, k) => Math.min(1, base + (emissive[k] ?? 0)));
    revise(fitting, material, "baseColor", painted, ["emissive"]);
    if (textures.emissive) textures.baseColor = textures.emissive;
    delete textures.emissive;
  }
  material.emissive = [0, 0, 0];
  return true;
}
