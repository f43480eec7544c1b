import { type Image, type Material, quote, type Texture, type TextureSlot, texturesOf } from "../../../../core/mod.ts";
import {
  ATTRIBS,
  type Attribs,
  fingerprintOf,
  OTHER_ATTRIBS,
  SOURCE_PICTURE,
  TEXTURE_ATTRIB,
  TEXTURE_PROPERTIES,
} from "../native.ts";
import type { CustomStructure } from "../file/mod.ts";
import { OWN_SLOT, TEXTURE_ATTRIBS, TRANSPARENCY, wrapOf } from "../shared/vocabulary.ts";
import { attribStructures, custom, named, type Properties, text } from "./build.ts";
import { annotate, ownExtension } from "./extensions.ts";
import { stackOfTexture } from "./stacks.ts";
import { stackStructures } from "./transforms.ts";
import type { Writing } from "./writing.ts";

export function materialStructure(material: Material, writing: Writing): CustomStructure {
  const { name, alphaMode, baseColor, emissive, textures } = material;
  const isAsRead = ATTRIBS.get(material)?.fingerprint === fingerprintOf(material) &&
    texturesOf(material).every(([, texture]) =>
      (SOURCE_PICTURE.get(texture)?.made ?? texture.image.bytes) === texture.image.bytes
    );
  const attribs = isAsRead ? ATTRIBS.get(material) : attribsOf(material, writing);
  const children = named(name).concat(attribStructures(attribs), attribStructures(OTHER_ATTRIBS.get(material)));

  const writesSource = isAsRead && textures.opacity && SOURCE_PICTURE.get(textures.opacity);
  for (const [slot, texture] of texturesOf(material)) {
    const source = isAsRead ? SOURCE_PICTURE.get(texture) : undefined;
    // An opacity that was made from a transparency stands for that slot, which a script may have changed or emptied.
    const isDerived = slot === "opacity" && SOURCE_PICTURE.get(texture)?.made === texture.image.bytes &&
      texture.image.bytes;
    if (texture.redundant || (slot === TRANSPARENCY && writesSource) || (isDerived && !textures[TRANSPARENCY])) {
      continue;
    }
    const [place, image] = source
      ? [`${OWN_SLOT}${TEXTURE_ATTRIB.get(texture)}` as const, isDerived ? textures[TRANSPARENCY]!.image : source.image]
      : [slot, texture.image];
    if (!isIdle(slot, material)) children.push(textureStructure(place, texture, image, writing));
    else writing.context.note("ignored-data", `left out the ${slot} texture of ${quote(name)}, which has no effect`);
  }
  if (alphaMode === "blend" && baseColor[3] === 1 && !textures.opacity) children.push(ownExtension("alpha", "blend"));
  const hasOwnSum = isAsRead && textures.emissive && SOURCE_PICTURE.get(textures.emissive);
  if (textures.emissive && !hasOwnSum && !isIdle("emissive", material) && emissive.some((part) => part !== 1)) {
    children.push(ownExtension("emission", emissive.join(" ")));
    writing.context.warn(
      "lost-material",
      `OpenGEX cannot tint an emission texture; other programs will show that of ${quote(name)} as it is`,
    );
  }
  const structure = custom(
    "Material",
    { two_sided: material.doubleSided || undefined },
    children,
    writing.labels.take("material", material),
  );
  writing.written.set(material, structure.name!);
  return annotate(structure, material, writing);
}

/** Whether a texture has no effect in the scene, though a reader would give it one. */
function isIdle(slot: TextureSlot, { emissive, alphaMode, metalRough }: Material): boolean {
  if (slot === "metallic" || slot === "roughness") return metalRough?.[slot] === 0;
  return slot === "emissive" ? emissive.every((part) => part === 0) : slot === "opacity" && alphaMode === "opaque";
}

function attribsOf(
  { baseColor, emissive, phong, metalRough, alphaMode, textures }: Material,
  { context }: Writing,
): Attribs {
  const colors = new Map<string, readonly number[]>([["diffuse", baseColor.slice(0, 3)]]);
  const params = new Map<string, number>();
  if (phong) {
    colors.set("specular", phong.specular);
    params.set("specular_power", phong.shininess);
    if (textures.ambient || phong.ambient.some((part) => part !== 0)) colors.set("ambient", phong.ambient);
  }
  if (metalRough) params.set("roughness", metalRough.roughness).set("metalness", metalRough.metallic);
  if (!textures.emissive && emissive.some((part) => part !== 0)) colors.set("emission", emissive);
  const alpha = alphaMode === "opaque" ? 1 : baseColor[3];
  if (alpha < 1 && context.options.version === 3) params.set("opacity", alpha);
  else if (alpha < 1) colors.set("opacity", [alpha, alpha, alpha]);
  return { colors, params };
}

function textureStructure(slot: TextureSlot, texture: Texture, image: Image, writing: Writing): CustomStructure {
  const { context } = writing;
  const { uvSet, sampler: { wrapU, wrapV }, strength = 1 } = texture;
  const spellings = [...TEXTURE_ATTRIBS].filter(([, each]) => each === slot).map(([attrib]) => attrib);
  const attrib = spellings.find((each) => each === TEXTURE_ATTRIB.get(texture)) ?? spellings[0] ??
    slot.slice(OWN_SLOT.length);
  const properties: Properties = { attrib, texcoord: uvSet || undefined };
  const unusual = TEXTURE_PROPERTIES.get(texture);
  if (context.options.version === 3) {
    for (const [key, wrap] of [["x_address", wrapU], ["y_address", wrapV]]) {
      const address = unusual?.get(key);
      properties[key] = address && wrapOf(address) === wrap ? address : wrap === "repeat" ? undefined : wrap;
    }
    for (const [key, value] of unusual ?? []) if (!(key in properties)) properties[key] = value;
  } else if (unusual) {
    context.warn(
      "lost-native",
      `dropped the swizzle or border of the texture ${quote(image.name)}; version=3 keeps it`,
    );
  }
  if (strength !== 1) {
    context.warn(
      "lost-material",
      `OpenGEX has no strength for the ${slot} texture ${quote(image.name)}; it applies in full`,
    );
  }
  const transforms = stackStructures({ own: stackOfTexture(texture, writing) }, writing);
  return annotate(custom("Texture", properties, [text(context.placeImage(image)), ...transforms]), texture, writing);
}
