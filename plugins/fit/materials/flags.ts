import { countedNames } from "../../../core/internal.ts";
import { type Material, texturesOf } from "../../../core/mod.ts";
import type { Fitting } from "./fitting.ts";

/** Clears the switches, and the emissive colour, that the target cannot store. */
export async function fitFlags(materials: readonly Material[], fitting: Fitting): Promise<void> {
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
  if (!held.emissive && materials.some(({ emissive, textures }) => emissive.some(Boolean) || textures.emissive)) {
    const { dropGlow } = await import("./glow.ts");
    lower("emissive colour", "the glow in the dark is gone from", (material) => dropGlow(material, fitting));
  }
  if (!held.unlit) lower("unlit materials", "lights now shade", clear("unlit"));
  if (!held.doubleSided) lower("double-sided materials", "back faces may vanish from", clear("doubleSided"));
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
