import { imageTypeOf } from "../../../core/image/sniff.ts";
import { countedNames } from "../../../core/internal.ts";
import { createScene, type Image, imagesOf, type Material, materialsOf, texturesOf } from "../../../core/mod.ts";
import { encodingOf } from "../../edits/encodings.ts";
import type { Fitting } from "./fitting.ts";
import { PACKED_TYPES, takesType } from "./images.ts";

/** Encodes the pictures that fit has made as the `textures` pass encoded their sources. */
export async function encodeDerived(fitting: Fitting): Promise<void> {
  const { scene, pictures: { origins }, format, report } = fitting;
  const optionsFor = (image: Image): object | undefined => origins.get(image)!.map(encodingOf).find(Boolean)?.options;
  for (const [options, images] of Map.groupBy(imagesOf(scene).filter((image) => origins.has(image)), optionsFor)) {
    if (options) {
      const { textures } = await import("../../passes/textures.ts");
      const [chosen, materials] = [new Set(images), materialsOf(scene)];
      if (fitting.held.channels === "packed") { for (const material of materials) useBothHalves(material, chosen); }
      const shown = createScene({ materials: materials.map((material) => standIn(material, chosen)) });
      await textures({ ...options, keepSmaller: false }).run(shown, fitting.context);
      continue;
    }
    for (const [type, unpacked] of Map.groupBy(images, (image) => packedTypeAmong(origins.get(image)!, fitting))) {
      if (!type) continue;
      const made = `${format} needs ${countedNames(unpacked, "image")} made anew`;
      report.note("converted-image", `${made}; stored as PNG, which the pass textures:format=${type} would compress`);
    }
  }
}

/** Engines read both halves of a metal-rough picture, so the one that stands for no map must be kept too. */
function useBothHalves({ textures }: Material, chosen: ReadonlySet<Image>): void {
  const lead = textures.roughness ?? textures.metallic;
  if (!lead || !chosen.has(lead.image) || (textures.roughness && textures.metallic)) return;
  // Writers go by the roughness map, and tracks may point at `lead`.
  textures.metallic = { ...lead, channel: "b" };
  textures.roughness = Object.assign(lead, { channel: "g" });
}

/** A copy of a material that shows the pass only the `chosen` images. */
function standIn(material: Material, chosen: ReadonlySet<Image>): Material {
  // It is too late for a picture of one colour to become a factor, and extras prevent that.
  const maps = texturesOf(material).filter(([, { image }]) => chosen.has(image))
    .map(([slot, texture]) => [slot, { ...texture, extras: {} }]);
  return { ...material, textures: Object.fromEntries(maps), native: undefined };
}

function packedTypeAmong(sources: readonly Image[], fitting: Fitting): string | undefined {
  return sources.map(({ bytes }) => bytes && imageTypeOf(bytes))
    .find((type) => type && PACKED_TYPES.includes(type.extension) && takesType(fitting, type.mediaType))?.extension;
}
