// The fields that property tracks move.
import type { PropertyTarget, TextureSlot } from "./model.ts";

/** The slots of the physical terms' maps. Each has glTF's name and uses glTF's channel. */
export const PHYSICAL_SLOTS = {
  transmission: "gltf:KHR_materials_transmission/transmissionTexture",
  specularStrength: "gltf:KHR_materials_specular/specularTexture",
  sheenColor: "gltf:KHR_materials_sheen/sheenColorTexture",
  sheenRoughness: "gltf:KHR_materials_sheen/sheenRoughnessTexture",
  thickness: "gltf:KHR_materials_volume/thicknessTexture",
} as const satisfies Record<string, TextureSlot>;

const WIDTHS: Readonly<Record<string, number>> = {
  baseColor: 4,
  emissive: 3,
  color: 3,
  "sheen.color": 3,
  "volume.attenuationColor": 3,
};

/** The components in one value. Undefined for a format's own property. */
export function widthOfProperty(property: PropertyTarget["property"]): number | undefined {
  return property.includes(":") ? undefined : WIDTHS[property] ?? 1;
}

/** The value at rest. Undefined where the field is absent, or is a format's own. */
export function restValueOf({ target, property }: PropertyTarget): readonly number[] | undefined {
  let value: unknown = target;
  for (const step of property.split(".")) value = (value as Record<string, unknown> | undefined)?.[step];
  return value === undefined ? undefined : [value].flat().map(Number);
}

/** A shallow copy of `owner` in which a property has another value. Terms that the owner lacks stay absent. */
export function withProperty<Owner extends object>(owner: Owner, property: string, value: readonly number[]): Owner {
  const [field, inner] = property.split(".");
  if (inner === undefined) {
    return { ...owner, [field]: field === "visible" ? value[0] !== 0 : value.length === 1 ? value[0] : value };
  }
  const terms = (owner as Record<string, object | undefined>)[field];
  return terms ? { ...owner, [field]: withProperty(terms, inner, value) } : owner;
}
