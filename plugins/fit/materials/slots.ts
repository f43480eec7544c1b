import { PHYSICAL_SLOTS } from "../../../core/internal.ts";
import { type Material, type TextureSlot, texturesOf } from "../../../core/mod.ts";
import { dropTexture, type Fitting, holdsSlot, sameMapping } from "./fitting.ts";

/** Removes, without a word, the textures in other formats' slots that a neutral slot repeats. */
export function dropRepeatedTextures(material: Material, fitting: Fitting): void {
  const { textures } = material;
  const physical: readonly string[] = Object.values(PHYSICAL_SLOTS);
  const all = texturesOf(material);
  const repeated = new Set(all.filter(([slot]) => physical.includes(slot)).map(([, { image }]) => image));
  for (const [slot, { image, redundant }] of all) {
    if (!slot.includes(":") || physical.includes(slot) || holdsSlot(fitting, slot)) continue;
    if (!redundant && !repeated.has(image)) continue;
    delete textures[slot];
    fitting.pictures.consumed.add(image);
  }
}

/** Empties the slots that the target lacks, but for an opacity map that can join the base colour. */
export async function fitSlots(material: Material, fitting: Fitting): Promise<void> {
  const { textures } = material;
  const stays = (slot: TextureSlot): boolean =>
    holdsSlot(fitting, slot) || (slot === "opacity" && holdsSlot(fitting, "baseColor"));
  const { baseColor } = textures;
  for (const [slot, texture] of texturesOf(material)) {
    if (stays(slot)) continue;
    if (slot === "ambient" && baseColor?.image === texture.image && sameMapping(baseColor, texture)) {
      // The base colour answers ambient light too, so nothing is lost.
      delete textures.ambient;
    } else await dropTexture(fitting, material, slot, `${fitting.format} lacks some kinds of texture`);
  }
}
