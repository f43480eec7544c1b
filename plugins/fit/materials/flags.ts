import { countedNames } from "../../../core/internal.ts";
import { type Material, texturesOf } from "../../../core/mod.ts";
import { type Fitting, holdsSlot } from "./fitting.ts";
import { revise } from "./revise.ts";

/** Clears the switches, and the emissive colour, that the target cannot store. */
export function fitFlags(materials: readonly Material[], fitting: Fitting): void {
  const { format, held, report } = fitting;
  const lower = (lacks: string, outcome: string, change: (material: Material) => boolean): void => {
    const changed = materials.filter(change);
    if (changed.length === 0) return;
    report.warn("lost-material", `${format} has no ${lacks}; ${outcome} ${countedNames(changed, "material")}`);
  };
  const clear = (flag: "unlit" | "doubleSided") => (material: Material): boolean => {
    const wasSet = material[flag];
    material[flag] = false;
    return wasSet;
  };
  if (!held.emissive) {
    lower("emissive colour", "the glow in the dark is gone from", (material) => dropGlow(material, fitting));
  }
  if (!held.unlit) lower("unlit materials", "lights now shade", clear("unlit"));
  if (!held.doubleSided) lower("double-sided materials", "back faces may vanish from", clear("doubleSided"));
}

/** Says whether any glow was lost. */
function dropGlow(material: Material, fitting: Fitting): boolean {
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

/** Pixel art is drawn with nearest filtering, and blurs without it. */
export function reportFilters(materials: readonly Material[], { format, held, report }: Fitting): void {
  if (held.filters !== false) return;
  const sharp = materials.filter((material) =>
    texturesOf(material).some(([, { sampler }]) => sampler.magFilter === "nearest")
  );
  if (sharp.length === 0) return;
  const names = countedNames(sharp, "material");
  report.warn(
    "lost-texture",
    `${format} has no texture filters, so the pixels of ${names} blur when enlarged; set nearest filtering in the engine`,
  );
}
