// A picture of one colour says no more than a factor does.
import { PHYSICAL_SLOTS, restValueOf, withProperty } from "../../../core/internal.ts";
import { type Image, type PropertyTarget, type Scene, srgbToLinear, type TextureSlot } from "../../../core/mod.ts";
import { allItemsOf, isAnnotated, pointedAtBy } from "../../edits/native_pointers.ts";
import { pinsOf } from "../../edits/pins.ts";
import { channelsOf, contentOf, type Use } from "../../edits/texture_uses.ts";
import { propertyTracksOf, removeOrphanTracks } from "../../edits/tracks.ts";

type MaterialProperty = Extract<PropertyTarget, { target: Use["material"] }>["property"];

/** The factor that each map multiplies. */
const FACTORS: Partial<Record<TextureSlot, MaterialProperty>> = {
  baseColor: "baseColor",
  emissive: "emissive",
  metallic: "metalRough.metallic",
  roughness: "metalRough.roughness",
  [PHYSICAL_SLOTS.transmission]: "transmission",
  [PHYSICAL_SLOTS.specularStrength]: "specularStrength",
  [PHYSICAL_SLOTS.sheenColor]: "sheen.color",
  [PHYSICAL_SLOTS.sheenRoughness]: "sheen.roughness",
  [PHYSICAL_SLOTS.thickness]: "volume.thickness",
};

/** Replaces pictures by factors, wherever all of a picture's uses allow it. Returns those that are gone. */
export function turnIntoFactors(
  scene: Scene,
  colors: ReadonlyMap<Image, readonly number[]>,
  uses: ReadonlyMap<Image, readonly Use[]>,
): Set<Image> {
  const gone = new Set<Image>();
  if (colors.size === 0) return gone;
  const items = allItemsOf(scene);
  const [named, { placed }] = [pointedAtBy(items, items), pinsOf(scene)];
  const moving = new Set<object>(propertyTracksOf(scene).map(({ target }) => target));
  const isFree = ({ material, texture }: Use): boolean =>
    !placed.has(material) && !moving.has(material) && !named.has(texture) && !isAnnotated(texture);
  for (const [image, color] of colors) {
    const own = uses.get(image) ?? [];
    if (own.length === 0 || named.has(image) || !own.every((use) => isFree(use) && termsWith(use, color))) continue;
    for (const use of own) {
      Object.assign(use.material, termsWith(use, color));
      delete use.material.textures[use.slot];
    }
    gone.add(image);
  }
  scene.images = scene.images.filter((image) => !gone.has(image));
  removeOrphanTracks(scene);
  return gone;
}

/** The material's fields once they include the colour. Undefined where no factor can say the same. */
function termsWith(use: Use, color: readonly number[]): object | undefined {
  const { material, slot } = use;
  if (slot === "occlusion") return color["rgba".indexOf(channelsOf(use)[0])] >= 254 ? {} : undefined;
  if (slot === "normal") return color[2] > 250 && [0, 1].every((k) => Math.abs(color[k] - 127.5) < 1) ? {} : undefined;
  const property = FACTORS[slot];
  const factor = property && restValueOf({ target: material, property });
  // An opacity map may be this very alpha, which would then count twice.
  if (!factor || (slot === "baseColor" && material.textures.opacity && color[3] < 255)) return undefined;
  const levels = Array.from(channelsOf(use), (letter) => {
    const level = color["rgba".indexOf(letter)] / 255;
    return letter !== "a" && contentOf(slot) === "color" ? srgbToLinear(level) : level;
  });
  return withProperty(material, property, factor.map((value, k) => value * (levels[k] ?? 1)));
}
