import { countedNames, restValueOf } from "../../../core/internal.ts";
import {
  counted,
  type Limits,
  type Material,
  type MaterialHolds,
  type MetalRoughTerms,
  type PassContext,
  type Reporter,
  type Scene,
  type Texture,
  type TextureSlot,
} from "../../../core/mod.ts";
import type { Use } from "../../edits/texture_uses.ts";
import type { Target } from "../target.ts";
import type { Pictures } from "./pictures.ts";

/** Why a texture could not stay, as the start of a warning. */
export type Reason = string;

/** What the steps of fitting materials share. */
export interface Fitting extends Target {
  readonly scene: Scene;
  /** The material that fit has put on primitives that had none. */
  readonly defaultMaterial?: Material;
  readonly limits: Limits;
  readonly held: MaterialHolds;
  readonly report: Reporter;
  /** For the passes that fit runs. */
  readonly context: Omit<PassContext, "options">;
  readonly pictures: Pictures;
  /** The textures dropped so far. */
  readonly dropped: Map<Reason, Use[]>;
  /** The materials with UV tracks of a kind that the target stores. */
  readonly scrolling: Set<Material>;
}

/** A target that can move a texture gets its transform, even if it has no place for those that stand still. */
export function keepsTransforms({ held, scrolling }: Fitting, material: Material): boolean {
  return held.textureTransforms === true || scrolling.has(material);
}

export function holdsSlot({ own, holds, held }: Fitting, slot: TextureSlot): boolean {
  return Boolean(holds.images && holds.uvSets) && (held.slots.includes(slot) || slot.startsWith(`${own}:`));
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

  const { revise } = await import("./revise.ts");
  const { pictures } = fitting;
  const { phong, metalRough } = material;
  const meanColor = async (unknown: number): Promise<number[]> =>
    await pictures.meanColor(texture.image) ?? [unknown, unknown, unknown];
  const meanValue = async (unknown: number): Promise<number> => await pictures.meanValue(texture, slot) ?? unknown;
  const scale = (property: "baseColor" | "emissive" | `metalRough.${keyof MetalRoughTerms}`, by: number[]): void =>
    revise(
      fitting,
      material,
      property,
      (target) => restValueOf({ target, property })!.map((value, k) => value * by[k]),
    );
  if (slot === "baseColor") scale("baseColor", [...await meanColor(1), 1]);
  else if (slot === "opacity") scale("baseColor", [1, 1, 1, await meanValue(1)]);
  else if (slot === "emissive") scale("emissive", fitting.held.emissive ? await meanColor(0) : [0, 0, 0]);
  else if (slot === "specular" && phong) {
    const [[red, green, blue], mean] = [phong.specular, await meanColor(1)];
    material.phong = { ...phong, specular: [red * mean[0], green * mean[1], blue * mean[2]] };
  } else if ((slot === "metallic" || slot === "roughness") && metalRough) {
    scale(`metalRough.${slot}`, [await meanValue(slot === "metallic" ? 0 : 1)]);
  }
}

/** What a surface looks like without each map. */
const WITHOUT: Partial<Record<TextureSlot, string>> = {
  baseColor: "one plain colour",
  opacity: "even opacity",
  emissive: "no pattern in the glow",
  normal: "no bumps",
  height: "no bumps",
  occlusion: "no baked shadows",
  ambient: "no baked light",
  metallic: "an even shine",
  roughness: "an even shine",
  specular: "an even shine",
  shininess: "an even shine",
  reflection: "no reflected picture",
  refraction: "no refracted picture",
};

export function reportDropped({ dropped, report }: Fitting): void {
  for (const [why, uses] of dropped) {
    const slots = [...new Set(uses.map(({ slot }) => slot))];
    const materials = countedNames(new Set(uses.map(({ material }) => material)), "material");
    const looks = [...new Set(slots.map((slot) => WITHOUT[slot] ?? "less detail"))].join(" and ");
    const textures = `${counted(uses.length, "texture")} (${slots.join(", ")})`;
    report.warn("lost-texture", `${why}; dropped ${textures} from ${materials}, which leaves ${looks}`);
  }
}
