// Materials, in both directions.
import { clamp, linearColor, srgbColor } from "../../../../core/internal.ts";
import { createMaterial, createTexture, type Image, type Material, type Reporter } from "../../../../core/mod.ts";
import type { PodMaterial } from "../file/document.ts";
import { Blend, BLENDING_FLAG, FULL_SHININESS, TEXTURE_SLOTS } from "../file/enums.ts";
import { CUSTOM_BLENDING, EFFECT, PHYSICAL_TERMS, SOURCE_MATERIAL } from "../native.ts";
import { demandFinite } from "../file/parse.ts";

const BLACK = [0, 0, 0] as const;
const WHITE = [1, 1, 1] as const;

const BLEND_FIELDS = [
  "flags",
  "blendSourceRgb",
  "blendSourceAlpha",
  "blendDestinationRgb",
  "blendDestinationAlpha",
  "blendOperationRgb",
  "blendOperationAlpha",
  "blendColor",
  "blendFactor",
] as const;

const PHYSICAL_FIELDS = [
  "refractiveIndex",
  "fresnel",
  "reflectivity",
  "scattering",
  "scatteringDepth",
  "scatteringColor",
  "emission",
  "emissionLuminance",
  "emissionKelvin",
  "anisotropy",
] as const;

/** The fields that the record has, or undefined when it has none of them. */
function pick(record: PodMaterial, fields: readonly (keyof PodMaterial)[]): Partial<PodMaterial> | undefined {
  const present = fields.filter((field) => record[field] !== undefined);
  return present.length ? Object.fromEntries(present.map((field) => [field, record[field]])) : undefined;
}

const isWhite = (color: readonly number[]): boolean => WHITE.every((one, k) => color[k] === one);

/** Exporters leave an unrelated diffuse colour under a texture, so that counts only where `tinted` says so. */
export function readMaterial(record: PodMaterial, images: (Image | undefined)[], tinted: boolean): Material {
  const { name = "", diffuse = WHITE, ambient = BLACK, specular = BLACK, opacity = 1, shininess = 0 } = record;
  const material = createMaterial({ name });
  for (const [field, slot] of TEXTURE_SLOTS) {
    const image = images[record[field] ?? -1];
    if (image) material.textures[slot] = createTexture({ image });
  }
  const { textures } = material;
  material.baseColor = [...(textures.baseColor && !tinted ? WHITE : linearColor(diffuse)), clamp(opacity)];
  material.phong = {
    ambient: linearColor(ambient),
    specular: linearColor(specular),
    shininess: Math.max(0, shininess) * FULL_SHININESS,
  };
  const { baseColor, phong } = material;
  demandFinite("the material", record, "colours", [...baseColor, ...phong.ambient, ...phong.specular, phong.shininess]);
  if (textures.emissive) material.emissive = WHITE;
  if (record.metallicity !== undefined || record.roughness !== undefined || textures.metallic || textures.roughness) {
    const { metallicity = textures.metallic ? 1 : 0, roughness = 1 } = record;
    material.metalRough = { metallic: clamp(metallicity), roughness: clamp(roughness) };
  }
  if (blends(record) || textures.opacity) material.alphaMode = "blend";
  if (hasCustomBlending(record)) CUSTOM_BLENDING.set(material, pick(record, BLEND_FIELDS));
  if (record.effectFile || record.effectName) EFFECT.set(material, pick(record, ["effectFile", "effectName"]));
  PHYSICAL_TERMS.set(material, pick(record, PHYSICAL_FIELDS));
  SOURCE_MATERIAL.set(material, record);
  return material;
}

function blends({ flags = 0, opacity = 1, ...record }: PodMaterial): boolean {
  const { blendSourceRgb = Blend.one, blendDestinationRgb = Blend.zero } = record;
  const replaces = blendSourceRgb === Blend.one && blendDestinationRgb === Blend.zero;
  return opacity < 1 || ((flags & BLENDING_FLAG) !== 0 && !replaces);
}

function hasCustomBlending(record: PodMaterial): boolean {
  const { flags = 0, blendSourceRgb = Blend.one, blendDestinationRgb = Blend.zero } = record;
  const usual = blendSourceRgb === Blend.one
    ? blendDestinationRgb === Blend.zero
    : blendSourceRgb === Blend.sourceAlpha && blendDestinationRgb === Blend.oneMinusSourceAlpha;
  return (flags & BLENDING_FLAG) !== 0 && (!usual || (record.blendOperationRgb ?? Blend.add) !== Blend.add);
}

/** Whether the base colour is meant to multiply a texture. */
export function isTinted({ textures, baseColor }: Material): boolean {
  return textures.baseColor !== undefined && !isWhite(baseColor);
}

export function writeMaterial(material: Material, textures: Map<Image, number>, reporter: Reporter): PodMaterial {
  const { name, baseColor, phong, metalRough, alphaMode } = material;
  const source = SOURCE_MATERIAL.get(material);
  const blended = alphaMode !== "opaque";
  const sourceBlended = source && (blends(source) || (source.opacityTexture ?? -1) >= 0);
  const keepsDiffuse = source && material.textures.baseColor && !isTinted(material);
  const [shininess, shiniest] = [(phong?.shininess ?? 0) / FULL_SHININESS, Math.max(1, source?.shininess ?? 1)];
  // Roughness has a block of its own, which keeps what the exponent cannot.
  if (shininess > shiniest && !metalRough) {
    reporter.warn(
      "lost-material",
      `POD's shininess ends at an exponent of ${FULL_SHININESS}; widened sharper highlights`,
    );
  }
  const record: PodMaterial = {
    name,
    opacity: blended ? baseColor[3] : 1,
    ambient: srgbColor(phong?.ambient ?? BLACK),
    diffuse: keepsDiffuse ? source.diffuse ?? WHITE : srgbColor(baseColor),
    specular: srgbColor(phong?.specular ?? BLACK),
    shininess: Math.min(shininess, shiniest),
    ...blendingOf(blended),
    ...(sourceBlended === blended && { ...blendingOf(false), ...pick(source!, BLEND_FIELDS) }),
    metallicity: metalRough?.metallic,
    roughness: metalRough?.roughness,
    ...CUSTOM_BLENDING.get(material),
    ...EFFECT.get(material),
    ...PHYSICAL_TERMS.get(material),
  };
  for (const [field, slot] of TEXTURE_SLOTS) {
    const texture = material.textures[slot];
    const isLaterBlock = field === "metallicityTexture" || field === "roughnessTexture";
    if (texture || !isLaterBlock) record[field] = texture ? textures.get(texture.image) : -1;
  }
  return record;
}

function blendingOf(blended: boolean): Partial<PodMaterial> {
  const [source, destination] = blended ? [Blend.sourceAlpha, Blend.oneMinusSourceAlpha] : [Blend.one, Blend.zero];
  return {
    flags: blended ? BLENDING_FLAG : 0,
    blendSourceRgb: source,
    blendSourceAlpha: source,
    blendDestinationRgb: destination,
    blendDestinationAlpha: destination,
    blendOperationRgb: Blend.add,
    blendOperationAlpha: Blend.add,
    blendColor: [0, 0, 0, 0],
    blendFactor: [0, 0, 0, 0],
  };
}
