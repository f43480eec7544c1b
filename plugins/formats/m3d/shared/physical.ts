// Between the properties Ni, Tf, Ps and Nt and the scene's physical terms.
import { clamp, PHYSICAL_SLOTS } from "../../../../core/internal.ts";
import { createTexture, type Material, type Vec3 } from "../../../../core/mod.ts";
import { type Properties, WHITE } from "../file/document.ts";
import { PROPERTY } from "../file/tables.ts";
import { packColor, unpackColor } from "./colors.ts";

export const PHYSICAL_MAPS = [
  [PROPERTY.map_Tf, PHYSICAL_SLOTS.transmission],
  [PROPERTY.map_Ps, PHYSICAL_SLOTS.sheenColor],
  [PROPERTY.map_Nt, PHYSICAL_SLOTS.thickness],
] as const;

/** The unit of `Nt`, and the thickness of a wall that has a tint or a map of thickness but no figure. */
const MILLIMETRE = 1e-3;
const TRANSPARENT_MODELS: readonly unknown[] = [4, 6, 7, 9];

export const sheenRoughnessOf = ({ metalRough }: Material): number => metalRough?.roughness ?? 1;

/** Whether the model of illumination is one that lets no light through. */
const hasIdleFilter = (properties: Properties): boolean =>
  properties.has(PROPERTY.il) && !TRANSPARENT_MODELS.includes(properties.get(PROPERTY.il));

/** Beside metal-rough terms, which fit may have added, a source's unmeant index and filter would be read as meant. */
export function dropUnmeant(properties: Properties, { metalRough, ior, transmission }: Material): void {
  if (!metalRough) return;
  if (ior === undefined && properties.get(PROPERTY.Ni) === 1) properties.delete(PROPERTY.Ni);
  if (!transmission && properties.get(PROPERTY.Tf) === WHITE && hasIdleFilter(properties)) {
    properties.delete(PROPERTY.Tf);
  }
}

/** Gives a material, whose other terms are in place, the physical terms that its properties and `m3d:` slots state. */
export function addPhysicalTerms(material: Material, properties: Properties): void {
  const { textures, metalRough } = material;
  for (const [id, slot] of PHYSICAL_MAPS) {
    const texture = textures[`m3d:${id}`];
    if (!texture) continue;
    textures[slot] = createTexture({ image: texture.image });
    texture.redundant = true;
  }
  const numberOf = (id: number): number | undefined => properties.get(id) as number | undefined;
  const orIfMapped = (id: number, full: number): number => numberOf(id) ?? (textures[`m3d:${id + 128}`] ? full : 0);

  // Models that came through OBJ have a white filter and an index of 1 where they mean neither.
  const filter = orIfMapped(PROPERTY.Tf, WHITE);
  const unmeant = filter === WHITE && !metalRough && hasIdleFilter(properties);
  const [red, green, blue] = unpackColor(false, unmeant ? 0 : filter), transmission = Math.max(red, green, blue);
  if (transmission > 0) material.transmission = transmission;
  const ior = numberOf(PROPERTY.Ni) ?? 0;
  if (ior > 1 || (ior === 1 && (transmission > 0 || metalRough))) material.ior = ior;

  const sheen = clamp(orIfMapped(PROPERTY.Ps, 1));
  if (sheen > 0) material.sheen = { color: [sheen, sheen, sheen], roughness: sheenRoughnessOf(material) };

  const thickness = orIfMapped(PROPERTY.Nt, 1) * MILLIMETRE;
  if (red !== green || green !== blue) {
    const depth = thickness > 0 ? thickness : MILLIMETRE;
    const attenuationColor: Vec3 = [red / transmission, green / transmission, blue / transmission];
    material.volume = { thickness: depth, attenuationDistance: depth, attenuationColor };
  } else if (thickness > 0) material.volume = { thickness, attenuationColor: [1, 1, 1] };
}

/** What a material's physical terms come to as properties. A map is given as its image's name. */
export function physicalProperties({ ior, transmission, sheen, volume, textures }: Material): Properties {
  const properties: Properties = new Map();
  if (transmission) {
    const depth = volume?.attenuationDistance ? volume.thickness / volume.attenuationDistance : 0;
    const [red, green, blue] = (volume?.attenuationColor ?? [1, 1, 1]).map((value) => transmission * value ** depth);
    properties.set(PROPERTY.Tf, packColor(false, red, green, blue));
  }
  if (sheen) properties.set(PROPERTY.Ps, Math.max(...sheen.color));
  if (ior !== undefined) properties.set(PROPERTY.Ni, ior);
  if (volume) properties.set(PROPERTY.Nt, volume.thickness / MILLIMETRE);
  for (const [id, slot] of PHYSICAL_MAPS) if (textures[slot]) properties.set(id, textures[slot].image.name);
  return properties;
}
