import type { Reading } from "../../core/image/internal.ts";
import type { ResizeOptions } from "../../core/image/mod.ts";
import { PHYSICAL_SLOTS } from "../../core/internal.ts";
import {
  type Attribute,
  type Image,
  type Material,
  materialsOf,
  type Scene,
  type Texture,
  type TextureSlot,
  texturesOf,
  type TextureTransform,
  valuesOf,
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

/** Where the maps of physical terms hold their number, unless they name a channel. */
export const PHYSICAL_CHANNELS: Partial<Record<TextureSlot, Texture["channel"]>> = {
  [PHYSICAL_SLOTS.transmission]: "r",
  [PHYSICAL_SLOTS.specularStrength]: "a",
  [PHYSICAL_SLOTS.sheenRoughness]: "a",
  [PHYSICAL_SLOTS.thickness]: "g",
};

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
  const contents = new Set(tellingUses(uses).map(({ slot }) => contentOf(slot)));
  return {
    content: contents.size === 0 || contents.has("color") ? "color" : contents.has("data") ? "data" : "normal",
    transparent: uses.length === 0 || uses.some(showsThrough),
  };
}

/** How an image with these uses is read. One that no material uses is taken for a colour with opacity. */
export function readingOf(all: readonly Use[]): Reading {
  if (all.length === 0) return { color: true, transparent: true, normal: false, channels: [3] };
  const uses = tellingUses(all);
  const kindOf = ({ slot, texture }: Use): string => texture.channel ? "data" : contentOf(slot);
  const colors = uses.filter((use) => kindOf(use) === "color");
  const letters = uses.map((use) => kindOf(use) === "data" ? channelsOf(use) : channelsOf(use).replace("rgb", "")).join(
    "",
  );
  return {
    color: colors.length > 0,
    transparent: colors.length > 0 && colors.every(showsThrough),
    normal: uses.some((use) => kindOf(use) === "normal"),
    channels: [0, 1, 2, 3].filter((channel) => letters.includes("rgba"[channel])),
  };
}

/** An image's uses, without those that only repeat another of them. */
function tellingUses(uses: readonly Use[]): Use[] {
  return uses.filter(({ material, texture }) =>
    !texture.redundant || !uses.some((other) => other.material === material && !other.texture.redundant)
  );
}

/** The letters of the channels that a use may read. */
export function channelsOf(use: Use): string {
  const { slot, material, texture: { channel = PHYSICAL_CHANNELS[slot] } } = use;
  if (slot === "baseColor") return showsThrough(use) ? "rgba" : "rgb";
  if (channel) return channel;
  // Glossiness lies in a specular map's alpha, and what a format's own slot reads, only that format knows.
  const alpha = slot === "opacity" || slot.includes(":") || (slot === "specular" && material.phong);
  return alpha ? "rgba" : "rgb";
}

function showsThrough({ slot, material }: Use): boolean {
  return slot === "baseColor" && (material.alphaMode !== "opaque" || material.blending !== undefined);
}

/** The UVs that a texture with this transform samples at. */
export function transformUvs(uvs: Attribute, { offset, rotation, scale }: TextureTransform): Attribute {
  const from = valuesOf(uvs);
  const array = from.slice();
  const [cos, sin] = [Math.cos(rotation), Math.sin(rotation)];
  for (let at = 0; at < array.length; at += 2) {
    const u = from[at] * scale[0], v = from[at + 1] * scale[1];
    array[at] = offset[0] + u * cos + v * sin;
    array[at + 1] = offset[1] + v * cos - u * sin;
  }
  return { array, size: 2 };
}
