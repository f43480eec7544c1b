import type { ResizeOptions } from "../../core/image/mod.ts";
import {
  type Image,
  type Material,
  materialsOf,
  type Scene,
  type Texture,
  type TextureSlot,
  texturesOf,
} from "../../core/mod.ts";

/** One place where an image is used. */
export interface Use {
  readonly material: Material;
  readonly slot: TextureSlot;
  readonly texture: Texture;
}

const COLOR_SLOTS: readonly TextureSlot[] = [
  "baseColor",
  "emissive",
  "ambient",
  "specular",
  "reflection",
  "refraction",
];

export function usesOf(scene: Scene): Use[] {
  return materialsOf(scene).flatMap((material) =>
    texturesOf(material).map(([slot, texture]) => ({ material, slot, texture }))
  );
}

export function usesByImage(scene: Scene): Map<Image, Use[]> {
  return Map.groupBy(usesOf(scene), ({ texture }) => texture.image);
}

/** What a slot's pixels mean. Of a format's own slot only the name tells. */
export function contentOf(slot: TextureSlot): NonNullable<ResizeOptions["content"]> {
  if (/normal/i.test(slot)) return "normal";
  return COLOR_SLOTS.includes(slot) || /:.*(colou?r|diffuse)/i.test(slot) ? "color" : "data";
}

/** How to resample an image that has these uses. Where they disagree, colour wins, then plain numbers. */
export function resamplingFor(uses: readonly Use[]): ResizeOptions {
  const contents = new Set(uses.map(({ slot }) => contentOf(slot)));
  const showsThrough = ({ slot, material }: Use): boolean => slot === "baseColor" && material.alphaMode !== "opaque";
  return {
    content: contents.size === 0 || contents.has("color") ? "color" : contents.has("data") ? "data" : "normal",
    transparent: uses.length === 0 || uses.some(showsThrough),
  };
}

/** Whether anything may read the alpha of an image that has these uses. */
export function mayReadAlpha(uses: readonly Use[]): boolean {
  return uses.length === 0 || uses.some(({ slot, material, texture }) => {
    if (slot === "baseColor") return material.alphaMode !== "opaque";
    return texture.channel ? texture.channel === "a" : slot === "opacity" || slot.includes(":");
  });
}
