import { srgbColor } from "../../../../core/internal.ts";
import {
  type Material,
  quote,
  type Texture,
  type TextureSlot,
  texturesOf,
  type WriteContext,
} from "../../../../core/mod.ts";
import { MAP_KEYWORDS } from "../file/tables.ts";

const spell = (value: number): number => Number(value.toPrecision(7));
const color = (linear: readonly number[]): string => srgbColor(linear).map(spell).join(" ");

/** The MTL file of materials, each under the name given. */
export function mtlText(names: ReadonlyMap<Material, string>, context: WriteContext): string {
  return Array.from(names, ([material, name]) => {
    const { baseColor, emissive, metalRough, textures, alphaMode } = material, phong = material.phong!;
    const blends = alphaMode !== "opaque";
    // A reader lets a map replace a black colour, so a map that black hides is left out.
    const factors: Partial<Record<TextureSlot, readonly number[]>> = {
      baseColor: baseColor.slice(0, 3),
      emissive,
      specular: phong.specular,
      opacity: [Number(blends)],
    };
    const maps = texturesOf(material).filter(([slot]) => factors[slot]?.some(Boolean) ?? true);
    if (blends && textures.baseColor && !textures.opacity) {
      maps.push(["opacity", { ...textures.baseColor, channel: "a" }]);
    }
    return [
      `newmtl ${name}`,
      `Kd ${color(baseColor)}`,
      `Ka ${color(phong.ambient)}`,
      `Ks ${color(phong.specular)}`,
      `Ke ${color(emissive)}`,
      `Ns ${spell(phong.shininess)}`,
      `d ${blends ? spell(baseColor[3]) : 1}`,
      `illum ${material.unlit ? 0 : 2}`,
      ...metalRough ? [`Pr ${spell(metalRough.roughness)}`, `Pm ${spell(metalRough.metallic)}`] : [],
      ...maps.map(([slot, texture]) => `${MAP_KEYWORDS.get(slot)![0]} ${mapText(texture, name, context)}`),
      "",
    ].join("\n");
  }).join("\n");
}

function mapText({ image, sampler, strength = 1, channel }: Texture, material: string, context: WriteContext): string {
  if (sampler.wrapU !== sampler.wrapV) {
    context.warn(
      "lost-texture",
      `obj clamps both ways or neither, so a map of ${quote(material)} now repeats both ways`,
    );
  }
  return [
    ...sampler.wrapU === "clamp" && sampler.wrapV === "clamp" ? ["-clamp on"] : [],
    ...strength === 1 ? [] : [`-bm ${spell(strength)}`],
    ...channel ? [`-imfchan ${channel === "a" ? "m" : channel}`] : [],
    context.placeImage(image),
  ].join(" ");
}
