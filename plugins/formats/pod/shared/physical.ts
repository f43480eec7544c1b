// The blocks that later SDKs added to materials, in both directions.
import { clamp } from "../../../../core/internal.ts";
import { type Material, quote, type Reporter, type Vec3 } from "../../../../core/mod.ts";
import { pick, type PodMaterial } from "../file/document.ts";
import { demandFinite } from "../file/parse.ts";
import { PHYSICAL_TERMS, SOURCE_MATERIAL } from "../native.ts";

const NEUTRAL_FIELDS = ["refractiveIndex", "reflectivity", "emission", "emissionKelvin"] as const;
const OWN_FIELDS = [
  "fresnel",
  "scattering",
  "scatteringDepth",
  "scatteringColor",
  "emissionLuminance",
  "anisotropy",
] as const;

const WHITE_KELVIN = 6500;
/** The dominant wavelengths of sRGB's primaries, in metres. */
const WAVELENGTHS = [611e-9, 549e-9, 464e-9];
/** The second constant of Planck's law, in metre kelvins. */
const RADIATION_CONSTANT = 0.014388;

export function readPhysicalTerms(material: Material, record: PodMaterial): void {
  const { metallicity, roughness, refractiveIndex = 0, reflectivity } = record;
  const { textures } = material;
  if (metallicity !== undefined || roughness !== undefined || textures.metallic || textures.roughness) {
    material.metalRough = {
      metallic: clamp(metallicity ?? (textures.metallic ? 1 : 0)),
      roughness: clamp(roughness ?? 1),
    };
  }
  if (refractiveIndex >= 1) material.ior = refractiveIndex;
  if (reflectivity !== undefined) material.specularStrength = clamp(reflectivity);
  material.emissive = glowOf(record, textures.emissive !== undefined);
  const { emissive, ior = 0, specularStrength = 0 } = material;
  demandFinite("the material", record, "physical terms", [...emissive, ior, specularStrength]);
  const saysAll = OWN_FIELDS.every((field) => !record[field]);
  PHYSICAL_TERMS.set(material, pick(record, [...NEUTRAL_FIELDS, ...OWN_FIELDS]), saysAll);
}

/** An emission of 0 would void the map beside it, so it counts as 1. */
function glowOf({ emission = 0, emissionKelvin = 0 }: PodMaterial, hasMap: boolean): Vec3 {
  const strength = emission > 0 ? emission : Number(hasMap);
  const kelvin = emissionKelvin > 0 ? clamp(emissionKelvin, 500, 1e5) : WHITE_KELVIN;
  const radiance = (wavelength: number, at: number): number => 1 / Math.expm1(RADIATION_CONSTANT / (wavelength * at));
  const tint = WAVELENGTHS.map((wavelength) => radiance(wavelength, kelvin) / radiance(wavelength, WHITE_KELVIN));
  const [red, green, blue] = tint.map((part) => part / Math.max(...tint) * strength);
  return [red, green, blue];
}

const glowsAsRead = (material: Material): boolean =>
  glowOf(SOURCE_MATERIAL.get(material) ?? {}, material.textures.emissive !== undefined)
    .every((part, k) => part === material.emissive[k]);

/** POD's emission is a strength with no colour, so this leaves a material with a grey glow or none. */
export function lowerGlow(material: Material, reporter: Reporter): void {
  if (glowsAsRead(material)) return;
  const { name, emissive, textures, baseColor: [red, green, blue, alpha] } = material;
  const strength = Math.max(...emissive);
  if (strength === 0) delete textures.emissive;
  if (emissive.every((part) => part === strength)) return;
  const outcome = textures.emissive ? "glows in its map's own colours" : "no longer glows";
  reporter.warn("lost-material", `POD has no emissive colour; the material ${quote(name)} ${outcome}`);
  material.emissive = textures.emissive ? [strength, strength, strength] : [0, 0, 0];
  if (textures.emissive || textures.baseColor) return;
  // The glow becomes paint, so that a surface which owes it its colour does not turn black.
  material.baseColor = [clamp(red + emissive[0]), clamp(green + emissive[1]), clamp(blue + emissive[2]), alpha];
}

export function writePhysicalTerms(material: Material): PodMaterial {
  const { metalRough, ior, specularStrength, emissive: [emission] } = material;
  const stored = PHYSICAL_TERMS.get(material);
  const { refractiveIndex = 0, reflectivity } = SOURCE_MATERIAL.get(material) ?? {};
  return {
    metallicity: metalRough?.metallic,
    roughness: metalRough?.roughness,
    ...stored,
    ...(ior !== (refractiveIndex >= 1 ? refractiveIndex : undefined) && { refractiveIndex: ior }),
    ...(specularStrength !== (reflectivity && clamp(reflectivity)) && { reflectivity: specularStrength }),
    ...(!glowsAsRead(material) && { emission, emissionKelvin: undefined }),
  };
}
