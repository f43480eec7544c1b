// What each kind of material calls its terms.
import type { FbxObject } from "../file/objects.ts";

export type Term =
  | "baseColor"
  | "baseWeight"
  | "emissive"
  | "emissiveWeight"
  | "opacity"
  | "normal"
  | "height"
  | "occlusion"
  | "metallic"
  | "roughness"
  | "ambient"
  | "specular"
  | "shininess"
  | "reflection"
  | "ior"
  | "transmission"
  | "specularStrength"
  | "sheenWeight"
  | "sheenColor"
  | "sheenRoughness"
  | "coat"
  | "subsurface"
  | "glossy";

/** For each term, the names of its value and its map, apart by spaces, in lower case and without their group. */
export type Shader = Partial<Record<Term, string>>;

export const PHONG: Shader = {
  baseColor: "diffusecolor diffuse",
  baseWeight: "diffusefactor",
  emissive: "emissivecolor emissive",
  emissiveWeight: "emissivefactor",
  opacity: "transparentcolor transparencyfactor",
  normal: "normalmap",
  height: "bump displacementcolor",
  ambient: "ambientcolor ambient",
  specular: "specularcolor specularfactor",
  shininess: "shininessexponent shininess",
  reflection: "reflectioncolor reflectionfactor",
};

/** Blender puts its physical terms into Phong's properties. */
export const BLENDER: Shader = {
  ...PHONG,
  specular: undefined,
  shininess: undefined,
  reflection: undefined,
  roughness: "shininessexponent shininess",
  metallic: "reflectionfactor",
};

/** Maya's Standard Surface and Arnold's, which 3ds Max spells with underscores. */
const STANDARD_SURFACE: Shader = {
  baseColor: "basecolor",
  baseWeight: "base",
  emissive: "emissioncolor",
  emissiveWeight: "emission",
  opacity: "opacity",
  normal: "normalcamera normal",
  metallic: "metalness",
  roughness: "specularroughness",
  ior: "specularior",
  transmission: "transmission",
  specularStrength: "specular",
  sheenWeight: "sheen",
  sheenColor: "sheencolor",
  sheenRoughness: "sheenroughness",
  coat: "coat",
  subsurface: "subsurface",
};

const OPEN_PBR: Shader = {
  ...STANDARD_SURFACE,
  baseWeight: "baseweight",
  emissiveWeight: "emissionweight emissionluminance",
  opacity: "geometryopacity",
  normal: "normalcamera geometrynormal",
  height: "bump",
  metallic: "basemetalness",
  transmission: "transmissionweight",
  specularStrength: "specularweight",
  sheenWeight: "fuzzweight",
  sheenColor: "fuzzcolor",
  sheenRoughness: "fuzzroughness",
  coat: "coatweight",
  subsurface: "subsurfaceweight",
};

const MAX_PHYSICAL: Shader = {
  baseColor: "basecolor",
  baseWeight: "baseweight",
  emissive: "emitcolor",
  emissiveWeight: "emission",
  opacity: "cutout",
  height: "bump displacement",
  metallic: "metalness",
  roughness: "roughness",
  glossy: "roughnessinv",
  ior: "transior",
  transmission: "transparency",
  specularStrength: "reflectivity",
  sheenWeight: "sheen",
  sheenColor: "sheencolor",
  sheenRoughness: "sheenroughness",
  coat: "coating",
  subsurface: "scattering",
};

const MAX_PBR: Shader = {
  baseColor: "basecolor",
  emissive: "emitcolor",
  opacity: "opacity",
  normal: "norm",
  height: "displacement",
  occlusion: "ao",
  metallic: "metalness",
  roughness: "roughness glossiness",
  glossy: "useglossiness",
};

const MAX_GLTF: Shader = {
  baseColor: "basecolor",
  emissive: "emissioncolor emission",
  opacity: "alpha",
  normal: "normal",
  occlusion: "ambientocclusion",
  metallic: "metalness",
  roughness: "roughness",
};

const STINGRAY: Shader = {
  baseColor: "basecolor color",
  emissive: "emissive",
  emissiveWeight: "emissiveintensity",
  opacity: "opacity",
  normal: "normal",
  occlusion: "ao",
  metallic: "metallic",
  roughness: "roughness",
};

/** Each physical shader, after a property that none below it has. */
const PHYSICAL_SHADERS: [string, Shader][] = [
  ["basemetalness", OPEN_PBR],
  ["specularior", STANDARD_SURFACE],
  ["transior", MAX_PHYSICAL],
  ["useglossiness", MAX_PBR],
  ["ambientocclusion", MAX_GLTF],
  ["emissiveintensity", STINGRAY],
];

/** "3dsMax|main|base_color_map" and "Maya|baseColor" both give "basecolor". */
export function plainName(property: string): string {
  const name = property.slice(property.lastIndexOf("|") + 1).toLowerCase();
  return (property.includes("|") ? name.replace(/^tex_|(_?map|\.shader)$/g, "") : name).replaceAll("_", "");
}

/** A physical shader's properties lie in a group, beside Phong terms that only approximate them. */
export function physicalShaderOf({ properties }: FbxObject): Shader | undefined {
  const names = new Set([...properties.keys()].filter((name) => name.includes("|")).map(plainName));
  return PHYSICAL_SHADERS.find(([mark]) => names.has(mark))?.[1];
}
