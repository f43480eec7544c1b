import { countedNames } from "../../../core/internal.ts";
import {
  counted,
  type Holds,
  type Material,
  type MaterialHolds,
  type Reporter,
  type Texture,
  type TextureSlot,
} from "../../../core/mod.ts";
import type { Use } from "../../edits/texture_uses.ts";
import type { Pictures } from "./pictures.ts";

/** Why a texture could not stay, as the start of a warning. */
export type Reason = string;

/** What the steps of fitting materials share. */
export interface Fitting {
  readonly format: string;
  readonly holds: Holds;
  readonly held: MaterialHolds;
  readonly report: Reporter;
  readonly pictures: Pictures;
  /** The textures dropped so far. */
  readonly dropped: Map<Reason, Use[]>;
}

export function holdsSlot({ format, holds, held }: Fitting, slot: TextureSlot): boolean {
  return Boolean(holds.images && holds.uvSets) && (held.slots.includes(slot) || slot.startsWith(`${format}:`));
}

/** Whether two textures put their pictures in the same place. */
export function sameMapping(a: Texture, b: Texture): boolean {
  return a.uvSet === b.uvSet && transformKey(a) === transformKey(b);
}

/** Equal for equal transforms, and empty for one that changes nothing. */
export function transformKey({ transform }: Pick<Texture, "transform">): string {
  const key = transform ? [...transform.offset, transform.rotation, ...transform.scale].join() : "";
  return key === "0,0,0,1,1" ? "" : key;
}

/** Empties a slot. The factor that multiplied the texture takes on its mean, so that the surface looks alike from afar. */
export async function dropTexture(fitting: Fitting, material: Material, slot: TextureSlot, why: Reason): Promise<void> {
  const texture = material.textures[slot]!;
  delete material.textures[slot];
  if (!fitting.dropped.has(why)) fitting.dropped.set(why, []);
  fitting.dropped.get(why)!.push({ material, slot, texture });

  const { pictures } = fitting;
  const { baseColor: [red, green, blue, alpha], emissive, phong, metalRough } = material;
  const tinted = async ([r, g, b]: readonly number[], unknown: number): Promise<[number, number, number]> => {
    const mean = await pictures.meanColor(texture.image) ?? [unknown, unknown, unknown];
    return [r * mean[0], g * mean[1], b * mean[2]];
  };
  const scaled = async (factor: number, unknown: number): Promise<number> =>
    factor && factor * (await pictures.meanValue(texture, slot) ?? unknown);
  if (slot === "baseColor") material.baseColor = [...await tinted([red, green, blue], 1), alpha];
  else if (slot === "opacity") material.baseColor = [red, green, blue, await scaled(alpha, 1)];
  else if (slot === "emissive") {
    material.emissive = fitting.held.emissive && emissive.some(Boolean) ? await tinted(emissive, 0) : [0, 0, 0];
  } else if (slot === "specular" && phong) material.phong = { ...phong, specular: await tinted(phong.specular, 1) };
  else if ((slot === "metallic" || slot === "roughness") && metalRough) {
    material.metalRough = { ...metalRough, [slot]: await scaled(metalRough[slot], slot === "metallic" ? 0 : 1) };
  }
}

export function reportDropped({ dropped, report }: Fitting): void {
  for (const [why, uses] of dropped) {
    const slots = [...new Set(uses.map(({ slot }) => slot))].join(", ");
    const materials = countedNames(new Set(uses.map(({ material }) => material)), "material");
    report.warn("lost-texture", `${why}; dropped ${counted(uses.length, "texture")} (${slots}) from ${materials}`);
  }
}
