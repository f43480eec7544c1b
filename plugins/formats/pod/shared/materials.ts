// Materials, in both directions.
import { clamp, linearColor, PHYSICAL_SLOTS, srgbColor } from "../../../../core/internal.ts";
import {
  createMaterial,
  createTexture,
  type Image,
  type Material,
  quote,
  type Reporter,
  type Texture,
  type TextureSlot,
} from "../../../../core/mod.ts";
import { pick, type PodMaterial } from "../file/document.ts";
import { FULL_SHININESS, TEXTURE_SLOTS } from "../file/enums.ts";
import { EFFECT, FROM_EFFECT, SOURCE_MATERIAL, SPECULAR_AS_READ } from "../native.ts";
import { demandFinite } from "../file/parse.ts";
import { readBlending, writeBlending } from "./blending.ts";
import { readPhysicalTerms, writePhysicalTerms } from "./physical.ts";

const BLACK = [0, 0, 0] as const;
const WHITE = [1, 1, 1] as const;
const SPECULAR_LEVEL = "pod:specularLevel";

const isWhite = (color: readonly number[]): boolean => WHITE.every((one, k) => color[k] === one);

/** A material that has only its name and the textures in its record. */
export function startMaterial(record: PodMaterial, images: (Image | undefined)[]): Material {
  const material = createMaterial({ name: record.name ?? "" });
  for (const [field, slot] of TEXTURE_SLOTS) {
    const image = images[record[field] ?? -1];
    if (!image) continue;
    material.textures[slot] = createTexture({ image });
    if (slot !== SPECULAR_LEVEL) continue;
    material.textures[slot].redundant = true;
    SPECULAR_AS_READ.set(material, image);
    material.textures[PHYSICAL_SLOTS.specularStrength] = createTexture({ image, channel: "r" });
  }
  return material;
}

/** Exporters leave an unrelated diffuse colour under a texture, so that counts only where `tinted` says so. */
export function readTerms(material: Material, record: PodMaterial, tinted: boolean): void {
  const { diffuse = WHITE, ambient = BLACK, specular = BLACK, opacity = 1, shininess = 0 } = record;
  material.baseColor = [...(material.textures.baseColor && !tinted ? WHITE : linearColor(diffuse)), clamp(opacity)];
  material.phong = {
    ambient: linearColor(ambient),
    specular: linearColor(specular),
    shininess: Math.max(0, shininess) * FULL_SHININESS,
  };
  const { baseColor, phong } = material;
  demandFinite("the material", record, "colours", [...baseColor, ...phong.ambient, ...phong.specular, phong.shininess]);
  readPhysicalTerms(material, record);
  readBlending(material, record);
  if (record.effectFile || record.effectName) EFFECT.set(material, pick(record, ["effectFile", "effectName"]));
  SOURCE_MATERIAL.set(material, record);
}

/** Whether the base colour is meant to multiply a texture. */
export function isTinted({ textures, baseColor }: Material): boolean {
  return textures.baseColor !== undefined && !isWhite(baseColor);
}

function textureIn(material: Material, slot: TextureSlot): Texture | undefined {
  const own = material.textures[slot];
  const isAsRead = slot === SPECULAR_LEVEL && own?.image === SPECULAR_AS_READ.get(material);
  return isAsRead ? material.textures[PHYSICAL_SLOTS.specularStrength] : own;
}

/** `textures` numbers the images in the file's list. One that only an effect names is not among them. */
export function writeMaterial(material: Material, textures: Map<Image, number>, reporter: Reporter): PodMaterial {
  const { name, baseColor, phong, metalRough } = material;
  const source = SOURCE_MATERIAL.get(material);
  const keepsDiffuse = source && material.textures.baseColor && !isTinted(material);
  const [shininess, shiniest] = [(phong?.shininess ?? 0) / FULL_SHININESS, Math.max(1, source?.shininess ?? 1)];
  // Roughness has a block of its own, which keeps what the exponent cannot.
  if (shininess > shiniest && !metalRough) {
    reporter.warn(
      "lost-material",
      `POD's shininess ends at an exponent of ${FULL_SHININESS}; the material ${quote(name)} gets wider highlights`,
    );
  }
  const record: PodMaterial = {
    name,
    ambient: srgbColor(phong?.ambient ?? BLACK),
    diffuse: keepsDiffuse ? source.diffuse ?? WHITE : srgbColor(baseColor),
    specular: srgbColor(phong?.specular ?? BLACK),
    shininess: Math.min(shininess, shiniest),
    ...writeBlending(material),
    ...writePhysicalTerms(material),
    ...EFFECT.get(material),
  };
  for (const [field, slot] of TEXTURE_SLOTS) {
    const texture = textureIn(material, slot);
    const isLeftToEffect = texture && FROM_EFFECT.get(texture) && record.effectFile;
    const number = texture && !isLeftToEffect ? textures.get(texture.image) : undefined;
    const isLaterBlock = field === "metallicityTexture" || field === "roughnessTexture";
    if (number !== undefined || !isLaterBlock) record[field] = number ?? -1;
  }
  return record;
}
