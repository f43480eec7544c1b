import { clamp, PHYSICAL_SLOTS } from "../../../core/internal.ts";
import type { Material, TextureSlot } from "../../../core/mod.ts";
import { type Fitting, holdsSlot } from "./fitting.ts";
import { applyCutoff } from "./masks.ts";
import { revise } from "./revise.ts";
import { clearVertexAlpha } from "./solids.ts";
import type { Wearers } from "./uv_sets.ts";

/** How much of the background clear glass shows. The rest keeps its highlights, and so its shape, in sight. */
const CLEAREST = 0.75;

/** Makes materials that transmit light blend instead. */
export async function blendGlass(materials: readonly Material[], wearers: Wearers, fitting: Fitting): Promise<void> {
  clearVertexAlpha(materials.filter(({ alphaMode }) => alphaMode === "opaque"), wearers);
  for (const material of materials) await makeSeeThrough(material, fitting);
}

async function makeSeeThrough(material: Material, fitting: Fitting): Promise<void> {
  const { pictures } = fitting;
  const { textures, metalRough, baseColor: [red, green, blue] } = material;
  if (material.alphaMode !== "blend") {
    // Alpha that was ignored, or only tested, must not start to blend.
    if (material.alphaMode === "opaque") material.alphaCutoff = 0;
    await applyCutoff(material, fitting);
    if (material.alphaMode === "opaque") delete textures.opacity;
    material.alphaMode = "blend";
  }
  const mean = async (slot: TextureSlot): Promise<number> =>
    (textures[slot] && await pictures.meanValue(textures[slot], slot)) ?? 1;
  // A metal lets nothing through, and dark glass little.
  const metallic = metalRough?.metallic ? metalRough.metallic * await mean("metallic") : 0;
  const clarityAt = (metallic: number): number =>
    CLEAREST * clamp(1 - metallic) * Math.sqrt(clamp((red + green + blue) / 3));
  const slot = PHYSICAL_SLOTS.transmission;
  const map = textures[slot] && { channel: "r" as const, ...textures[slot] };
  if (map && !textures.opacity && holdsSlot(fitting, "baseColor")) {
    // Where maps tell the panes from their metal frame, the metal's mean says nothing of the panes.
    const clearest = clarityAt(textures.metallic ? 0 : metallic) * clamp(material.transmission ?? 0);
    const image = await pictures.mapped(map, "opacity", (value) => 1 - clearest * value);
    if (image) return void (textures.opacity = { ...map, image, channel: undefined });
  }
  const share = clarityAt(metallic) * ((map && await pictures.meanValue(map, slot)) ?? 1);
  const seeThrough = ({ baseColor: [r, g, b, a], transmission = 0 }: Material): number[] => {
    return [r, g, b, a * (1 - share * clamp(transmission))];
  };
  revise(fitting, material, "baseColor", seeThrough, ["transmission"]);
}
