import { type Material, type TextureSlot, texturesOf } from "../../../core/mod.ts";
import { dropTexture, type Fitting, holdsSlot, sameMapping } from "./fitting.ts";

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
    } else if (slot === "height" && !textures.normal && stays("normal") && await holdsNormals(material, fitting)) {
      textures.normal = texture;
      delete textures.height;
    } else await dropTexture(fitting, material, slot, `${fitting.format} lacks some kinds of texture`);
  }
}

/** Many exporters put a normal map in the bump slot. Its mean colour is near (0.5, 0.5, 1), where a height map is grey. */
async function holdsNormals({ textures: { height } }: Material, { pictures }: Fitting): Promise<boolean> {
  if (height!.channel) return false;
  const mean = (channel: "r" | "g" | "b"): Promise<number | undefined> =>
    pictures.meanValue({ ...height!, channel }, "height");
  const [red = 0, green = 0, blue = 0] = [await mean("r"), await mean("g"), await mean("b")];
  return Math.abs(red - 0.5) < 0.1 && Math.abs(green - 0.5) < 0.1 && blue > 0.8;
}
