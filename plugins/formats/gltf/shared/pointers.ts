// The fields that KHR_animation_pointer moves, as paths from their object, by the scene's property.
import { PHYSICAL_EXTENSIONS } from "./physical_terms.ts";

export const MATERIAL_PATHS: ReadonlyMap<string, string> = new Map([
  ["baseColor", "pbrMetallicRoughness/baseColorFactor"],
  ["metalRough.metallic", "pbrMetallicRoughness/metallicFactor"],
  ["metalRough.roughness", "pbrMetallicRoughness/roughnessFactor"],
  ["emissive", "emissiveFactor"],
  ["alphaCutoff", "alphaCutoff"],
  ...[...PHYSICAL_EXTENSIONS].flatMap(([name, { fields }]) =>
    fields.map(([field, property]): [string, string] => [property, `extensions/${name}/${field}`])
  ),
]);

export const LIGHT_PATHS: ReadonlyMap<string, string> = new Map([
  ["color", "color"],
  ["intensity", "intensity"],
  ["range", "range"],
  ["innerCone", "spot/innerConeAngle"],
  ["outerCone", "spot/outerConeAngle"],
]);

/** From the camera's `perspective` or `orthographic`. The latter's size is made of two fields. */
export const LENS_PATHS: ReadonlyMap<string, string> = new Map([
  ["yfov", "yfov"],
  ["aspect", "aspectRatio"],
  ["near", "znear"],
  ["far", "zfar"],
]);

/** From a material's reference to a texture. */
export const UV_PATHS: ReadonlyMap<string, string> = new Map([
  ["uvOffset", "extensions/KHR_texture_transform/offset"],
  ["uvRotation", "extensions/KHR_texture_transform/rotation"],
  ["uvScale", "extensions/KHR_texture_transform/scale"],
]);

export const VISIBLE_PATH = "extensions/KHR_node_visibility/visible";

/** The field of a texture reference that holds its strength. */
export const strengthFieldOf = (reference: string): string =>
  /occlusionTexture$/.test(reference) ? "strength" : "scale";
