// Compares the pictures of two materials, and how they are sampled.
import { quote } from "../diagnostics.ts";
import type { Material, Texture, TextureSlot } from "../scene/model.ts";
import { PHYSICAL_SLOTS } from "../scene/properties.ts";
import { texturesOf } from "../scene/walk.ts";
import { CHANNEL, MAP, MATERIAL, TEXTURE } from "./checks.ts";
import { type Channel, GREY, type Pictures } from "./pictures.ts";
import type { Gaps } from "./tally.ts";

const [RED, GREEN, BLUE, ALPHA] = [0, 1, 2, 3];
const RGB = [RED, GREEN, BLUE];

const CHANNELS: Partial<Record<TextureSlot, readonly number[]>> = {
  baseColor: RGB,
  emissive: RGB,
  normal: RGB,
  ambient: RGB,
  specular: RGB,
  reflection: RGB,
  refraction: RGB,
  [PHYSICAL_SLOTS.transmission]: [RED],
  [PHYSICAL_SLOTS.specularStrength]: [ALPHA],
  [PHYSICAL_SLOTS.sheenColor]: RGB,
  [PHYSICAL_SLOTS.sheenRoughness]: [ALPHA],
  [PHYSICAL_SLOTS.thickness]: [GREEN],
};

// A white or flat picture in one of these changes nothing, so no map counts as such a picture.
const NEUTRAL_SLOTS: readonly TextureSlot[] = [
  "baseColor",
  "emissive",
  "normal",
  "occlusion",
  "metallic",
  "roughness",
  "specular",
  ...Object.values(PHYSICAL_SLOTS),
];

const RELIEF_SLOTS = ["normal", "height"], GLOSS_SLOTS = ["shininess", "roughness"];

type Maps = Material["textures"];

/** The slots in which a map of either material shows. A clip may raise a factor of 0 in a material that `moves`. */
export function slotsOf(a: Material, b: Material, moves: boolean): TextureSlot[] {
  const slots = new Set(
    [...texturesOf(a), ...texturesOf(b)].filter(([, { redundant }]) => !redundant).map(([slot]) => slot),
  );
  return [...slots].filter((slot) => moves || !isIdle(a, slot) || !isIdle(b, slot));
}

/** `standIns` are the components of the base colour that one side has changed to stand in for a term that it lacks. */
export function compareMaps(
  a: Material,
  b: Material,
  slots: readonly TextureSlot[],
  pictures: Pictures,
  standIns: number[],
  gaps: Gaps,
): void {
  const subject = (slot: string): string => `the ${slot} map of material ${quote(a.name)}`;
  const opacity = pictures.gap(opacityOf(a, pictures), opacityOf(b, pictures));
  gaps.raise(standIns.includes(ALPHA) ? MATERIAL : TEXTURE, opacity, subject("opacity"));
  const [ownMaps, otherMaps] = [withReliefInPlace(a, b, pictures), withReliefInPlace(b, a, pictures)];
  const redone = [
    ...redoesRelief(ownMaps, otherMaps, pictures) || redoesRelief(otherMaps, ownMaps, pictures) ? RELIEF_SLOTS : [],
    ...redoesGloss(ownMaps, otherMaps, pictures) || redoesGloss(otherMaps, ownMaps, pictures) ? GLOSS_SLOTS : [],
  ];
  for (const slot of slots) {
    const [own, other] = [ownMaps[slot], otherMaps[slot]];
    if (slot === "opacity" || redone.includes(slot) || !(own ?? other)) continue;
    const raise = (check: number, amount: number, what: string = ""): void =>
      gaps.raise(check, amount, what + subject(slot));
    if (!(own && other) && !NEUTRAL_SLOTS.includes(slot)) raise(MAP, 1);
    const oneSided = isSpareChannel(slot, ownMaps, otherMaps) ? CHANNEL : MAP;
    const ofBaseColor = standIns.includes(RED) ? MATERIAL : TEXTURE;
    const check = slot === "baseColor" ? ofBaseColor : own && other ? TEXTURE : oneSided;
    for (const channel of channelsOf(slot, own ?? other!, Boolean(a.phong && b.phong))) {
      const uses = [own, other].map((texture) =>
        texture && { image: texture.image, channel: channel ?? channelOf(texture, slot === "height" ? GREY : RED) }
      );
      raise(check, pictures.gap(uses[0], uses[1], slot === "normal" && channel !== BLUE ? 128 : 255));
    }
    if (!own || !other) continue;
    raise(MAP, Math.abs((own.strength ?? 1) - (other.strength ?? 1)), "the strength of ");
    // A filter that is not stated is left to the engine.
    const filters = [own.sampler.magFilter, other.sampler.magFilter];
    raise(MAP, Number(filters.includes("nearest") && filters.includes("linear")), "the filter of ");
  }
}

/** The channels that a slot reads. Undefined stands for the one that each texture names. */
function channelsOf(slot: TextureSlot, { channel }: Texture, isPhong: boolean): readonly (number | undefined)[] {
  // Phong engines may take the gloss from there.
  if (slot === "specular" && isPhong) return [...RGB, ALPHA];
  // What a format's own slot reads, only that format knows.
  return CHANNELS[slot] ?? (slot.includes(":") && !channel ? [...RGB, ALPHA] : [undefined]);
}

const channelOf = ({ channel }: Texture, unnamed: number = RED): number => channel ? "rgba".indexOf(channel) : unnamed;

/** Whether a map multiplies a factor of 0. */
function isIdle(material: Material, slot: TextureSlot): boolean {
  const { metalRough, emissive, transmission, sheen, volume, textures } = material;
  if (slot === "emissive") return emissive.every((level) => level === 0);
  if (slot === PHYSICAL_SLOTS.transmission) return transmission === 0;
  if (slot === PHYSICAL_SLOTS.thickness) return volume?.thickness === 0;
  if (slot === PHYSICAL_SLOTS.sheenColor) return sheen?.color.every((level) => level === 0) ?? false;
  // Phong has no metal.
  if (slot === "metallic" && !metalRough) return !textures.metallic;
  return (slot === "metallic" || slot === "roughness") && metalRough?.[slot] === 0;
}

function opacityOf({ alphaMode, blending, textures }: Material, pictures: Pictures): Channel | undefined {
  if (alphaMode === "opaque" && !blending) return undefined;
  const { opacity, baseColor } = textures;
  const inAlpha = !opacity || (!opacity.channel && pictures.hasAlpha(opacity.image));
  const image = (opacity ?? baseColor)?.image;
  const isTwofold = opacity && baseColor && !(inAlpha && image === baseColor.image) &&
    pictures.hasAlpha(baseColor.image);
  const times = isTwofold ? { image: baseColor.image, channel: ALPHA } : undefined;
  return image && { image, channel: inAlpha ? ALPHA : channelOf(opacity), times };
}

/** Whether `b` holds the heights of `a`, which may lie in its normal slot, in the other slot or as a normal map. */
function redoesRelief(a: Maps, b: Maps, pictures: Pictures): boolean {
  const [heights, relief] = [a, b].map(({ height, normal }) => height && normal ? undefined : height ?? normal);
  if (!heights || !relief || (a.height && b.height)) return false;
  const layer = ({ image }: Texture, channel: number): Channel => ({ image, channel });
  const levels = layer(heights, channelOf(heights, GREY));
  const isKept = pictures.gap(levels, layer(relief, channelOf(relief, GREY))) === 0;
  if (b.normal && isKept) return false;
  if (a.normal && !isGrey(heights, pictures)) return false;
  return b.normal ? pictures.isSlopeOf(relief.image, levels) : isKept;
}

function isGrey({ image }: Texture, pictures: Pictures): boolean {
  return pictures.gap({ image, channel: RED }, { image, channel: BLUE }) <= 0.1;
}

/** Exporters confuse the two slots, so a height map faces the other's normal map where both are one kind of picture. */
function withReliefInPlace({ textures }: Material, { textures: other }: Material, pictures: Pictures): Maps {
  const { height, ...rest } = textures;
  if (!height || height.channel || rest.normal || !other.normal || other.height) return textures;
  return pictures.holdsNormals(height.image) || isGrey(other.normal, pictures) ? { ...rest, normal: height } : textures;
}

/** Whether `b` has a roughness map in place of the gloss map of `a`, and is rough where that is dull. */
function redoesGloss(a: Maps, b: Maps, pictures: Pictures): boolean {
  if (!a.shininess || !b.roughness || a.roughness || b.shininess) return false;
  const [gloss, roughness] = [a.shininess, b.roughness].map((map) => ({ image: map.image, channel: channelOf(map) }));
  return pictures.areInverse(gloss, roughness);
}

/** Whether a map that one side lacks is the other half of a metal-rough picture that both have. */
function isSpareChannel(slot: TextureSlot, a: Maps, b: Maps): boolean {
  if (slot !== "metallic" && slot !== "roughness") return false;
  const half = slot === "metallic" ? "roughness" : "metallic";
  return Boolean(a[half] && b[half]) && [a, b].some((maps) => maps[slot]?.image === maps[half]!.image);
}
