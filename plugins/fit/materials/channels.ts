import { hasAlpha, type Pixels } from "../../../core/image/pixels.ts";
import { resizeImage } from "../../../core/image/resize.ts";
import { bytesEqual } from "../../../core/io/bytes.ts";
import { type Image, type Material, type Texture, type TextureSlot, texturesOf } from "../../../core/mod.ts";
import { WHITE_PIXEL } from "../../edits/images.ts";
import { PHYSICAL_CHANNELS } from "../../edits/texture_uses.ts";
import { propertyTracksOf } from "../../edits/tracks.ts";
import { dropTexture, type Fitting, holdsSlot, sameMapping } from "./fitting.ts";
import { coveringSize, type Plane } from "./pictures.ts";

const [GREEN, BLUE, ALPHA] = [1, 2, 3];

const unreadable = ({ format }: Fitting): string => `${format} needs channels moved in images that cannot be read`;
const apart = ({ format }: Fitting): string => `${format} keeps in one image some maps that are placed differently`;

/** Moves the slots that take one number into the channels where the target looks for them. */
export async function fitChannels(material: Material, fitting: Fitting): Promise<void> {
  const packed = fitting.held.channels === "packed";
  const inAlpha = holdsSlot(fitting, "baseColor") && (packed || !holdsSlot(fitting, "opacity"));
  if (material.textures.opacity && inAlpha) await mergeOpacity(material, fitting);
  if (packed) await packMetalRough(material, fitting);
  for (const [slot, texture] of texturesOf(material)) {
    if (slot in PHYSICAL_CHANNELS && fitting.held.physicalTerms) await fitPhysicalMap(material, slot, fitting);
    if (slot.includes(":") || (packed && (slot === "metallic" || slot === "roughness"))) continue;
    const inRed = packed && slot === "occlusion";
    if (texture.channel && !(inRed && texture.channel === "r")) await makeGrey(material, slot, fitting);
    if (inRed) texture.channel = "r";
  }
}

async function fitPhysicalMap(material: Material, slot: TextureSlot, fitting: Fitting): Promise<void> {
  const { pictures, held } = fitting;
  const texture = material.textures[slot]!;
  const wanted = PHYSICAL_CHANNELS[slot]!;
  if (held.channels !== "packed") {
    // A slot of the target's own still has this picture as its reader gave it.
    const isTwin = ([other, { image }]: [TextureSlot, Texture]): boolean =>
      other !== slot && other.startsWith(`${fitting.own}:`) && image === texture.image;
    if (texturesOf(material).some(isTwin)) return;
    texture.channel ??= wanted;
    return await makeGrey(material, slot, fitting);
  }
  if ((texture.channel ?? wanted) === wanted) return;
  const image = await pictures.derive([texture.image], wordFor(slot), texture.channel!, async () => {
    const plane = await pictures.plane(texture, slot);
    return plane && modulate(WHITE_PIXEL, [["rgba".indexOf(wanted), plane]]);
  });
  if (image) Object.assign(texture, { image, channel: wanted });
  else await dropTexture(fitting, material, slot, unreadable(fitting));
}

/** A slot's name as part of a file's. */
const wordFor = (slot: TextureSlot): string => slot.replace(/^.*\/|Texture$/g, "");

async function makeGrey(material: Material, slot: TextureSlot, fitting: Fitting): Promise<void> {
  const { pictures } = fitting;
  const texture = material.textures[slot]!;
  const { image, channel } = texture;
  const grey = await pictures.derive([image], wordFor(slot), `${channel}`, async () => {
    const plane = await pictures.plane(texture, slot);
    return plane && !bytesEqual(plane.data, (await pictures.pixels(image))!.data) ? plane : undefined;
  });
  // A reader of grey pictures takes the first channel, so red can stay where it is.
  if (pictures.causes.has(image) && channel !== "r") return dropTexture(fitting, material, slot, unreadable(fitting));
  texture.image = grey ?? image;
  delete texture.channel;
}

async function mergeOpacity(material: Material, fitting: Fitting): Promise<void> {
  const { pictures } = fitting;
  const { textures } = material;
  const { baseColor } = textures;
  const opacity = textures.opacity!;
  if (baseColor && !sameMapping(baseColor, opacity)) return dropTexture(fitting, material, "opacity", apart(fitting));
  if (baseColor?.image === opacity.image && await readsAlpha(opacity, fitting)) return void delete textures.opacity;
  const sources = baseColor ? [baseColor.image, opacity.image] : [opacity.image];
  const image = await pictures.derive(sources, "alpha", `${opacity.channel}`, async () => {
    const plane = await pictures.plane(opacity, "opacity");
    const color = baseColor ? await pictures.pixels(baseColor.image) : WHITE_PIXEL;
    return plane && color && modulate(color, [[ALPHA, plane]]);
  });
  if (!image) return dropTexture(fitting, material, "opacity", unreadable(fitting));
  delete textures.opacity;
  delete opacity.channel;
  textures.baseColor = Object.assign(baseColor ?? opacity, { image });
}

/** An opacity map that cannot be read, and is the base colour's image too, is taken to mean its alpha. */
async function readsAlpha({ image, channel }: Texture, { pictures }: Fitting): Promise<boolean> {
  if (channel) return channel === "a";
  return await pictures.once([image], "has alpha", async () => {
    const pixels = await pictures.pixels(image);
    return !pixels || hasAlpha(pixels);
  });
}

async function packMetalRough(material: Material, fitting: Fitting): Promise<void> {
  const { textures } = material;
  while (textures.metallic ?? textures.roughness) {
    const { metallic, roughness } = textures;
    if (metallic && roughness && !sameMapping(metallic, roughness)) {
      await dropTexture(fitting, material, "metallic", apart(fitting));
      continue;
    }
    const lead = (roughness ?? metallic)!;
    const image = await isPacked(material, fitting) ? lead.image : await packedImage(material, fitting);
    if (!image) {
      const keepsMetallic = !metallic || (roughness && !fitting.pictures.causes.has(metallic.image));
      await dropTexture(fitting, material, keepsMetallic ? "roughness" : "metallic", unreadable(fitting));
      continue;
    }
    if (roughness) Object.assign(roughness, { image, channel: "g" });
    if (metallic) Object.assign(metallic, { image, channel: "b" });
    return;
  }
}

/** Whether the maps can be used as they are. A lone one can only if the other channel changes nothing. */
async function isPacked(
  material: Material,
  { scene, pictures }: Fitting,
): Promise<boolean> {
  const { textures: { metallic, roughness }, metalRough } = material;
  if ((roughness?.channel ?? "g") !== "g" || (metallic?.channel ?? "b") !== "b") return false;
  if (metallic && roughness) return metallic.image === roughness.image;
  const unmapped = roughness ? "metallic" : "roughness";
  const moves = propertyTracksOf(scene).some(({ target, property }) =>
    target === material && property === `metalRough.${unmapped}`
  );
  if (metalRough?.[unmapped] === 0 && !moves) return true;
  const { image, channel } = (roughness ?? metallic)!;
  const other = roughness ? BLUE : GREEN;
  return channel !== undefined &&
    await pictures.once(
      [image],
      `full in ${other}`,
      // As stored, since encoding keeps only the channels that are read.
      async () =>
        (await pictures.pixels(image, image.bytes))?.data.every((byte, at) => at % 4 !== other || byte === 255) ??
          false,
    );
}

function packedImage({ textures }: Material, { pictures }: Fitting): Promise<Image | undefined> {
  const parts = ([["roughness", GREEN], ["metallic", BLUE]] as const)
    .flatMap(([slot, channel]) => textures[slot] ? [{ slot, channel, texture: textures[slot] }] : []);
  const recipe = parts.map(({ slot, texture }) => `${slot} ${texture.channel}`).join();
  return pictures.derive(parts.map(({ texture }) => texture.image), "metal_rough", recipe, async () => {
    const planes: [number, Plane][] = [];
    for (const { slot, channel, texture } of parts) {
      const plane = await pictures.plane(texture, slot);
      if (plane) planes.push([channel, plane]);
    }
    return planes.length === parts.length ? modulate(WHITE_PIXEL, planes) : undefined;
  });
}

/** `color` with some channels multiplied by planes, at a size that holds them all. */
function modulate(color: Pixels, planes: readonly [channel: number, plane: Plane][]): Pixels {
  const size = coveringSize([color, ...planes.map(([, plane]) => plane)]);
  const data = resizeImage(color, size).data.slice();
  for (const [channel, plane] of planes) {
    const factors = resizeImage(plane, size, { content: "data" }).data;
    for (let at = 0; at < data.length; at += 4) data[at + channel] = data[at + channel] * factors[at] / 255 + 0.5;
  }
  return { ...size, data };
}
