import { countedNames } from "../../../../core/internal.ts";
import { type Image, type Material, quote, type TextureSlot, texturesOf } from "../../../../core/mod.ts";
import type { MaterialRecord, Properties } from "../file/document.ts";
import { HINTS, OTHER_PROPERTIES, TERMS_AS_READ } from "../native.ts";
import { packColor } from "../shared/colors.ts";
import { dropUnmeant, PHYSICAL_MAPS, physicalProperties, sheenRoughnessOf } from "../shared/physical.ts";
import { MOVED_HEIGHT_MAP, MOVED_METALLIC_MAP, PLAIN_MAPS, PROPERTY, PROPERTY_KEYWORDS } from "../file/tables.ts";
import type { Lowering } from "./lowering.ts";

export function materialRecords(imageNames: Map<Image, string>, lowering: Lowering): MaterialRecord[] {
  const { context, ascii, srgb, names, materials } = lowering;
  const forRaylib = !ascii && context.options.maps === "raylib";
  const all = [...materials.keys()];
  const bright = all.filter(({ emissive, baseColor }) => [...emissive, ...baseColor].some((value) => value > 1.002));
  if (bright.length) {
    context.warn("lost-material", `m3d has no colours above 1; dimmed those of ${countedNames(bright, "material")}`);
  }
  const dyed = all.filter((material) => {
    const { color = [0], roughness = 0 } = material.sheen ?? {}, most = Math.max(...color);
    return most > 0 && Math.max(most - Math.min(...color), Math.abs(roughness - sheenRoughnessOf(material))) > 0.01;
  });
  if (dyed.length) {
    const which = countedNames(dyed, "material");
    context.warn(
      "lost-material",
      `m3d's sheen is one number, so that of ${which} turns white and as rough as the surface`,
    );
  }
  const tinted = all.filter(({ transmission, volume }) =>
    volume?.attenuationDistance && !(transmission && volume.thickness) &&
    volume.attenuationColor.some((part) => part < 1)
  );
  if (tinted.length) {
    const which = countedNames(tinted, "material");
    context.warn(
      "lost-material",
      `m3d tints only thick walls that let light through; dropped the tint within ${which}`,
    );
  }
  const metals = forRaylib ? all.filter(({ textures }) => textures.metallic) : [];
  if (metals.length) {
    const moved = `gave those of ${
      countedNames(metals, "material")
    } an id that only meshkiln knows; m3d:maps=spec gives the standard one`;
    context.note("raylib-limit", `raylib takes metallic maps for roughness; ${moved}`);
  }

  return Array.from(materials, ([material, name]) => {
    const properties = scalarsOf(material, srgb);
    for (const [slot, { image }] of texturesOf(material)) {
      for (const id of idsOf(slot, material, forRaylib)) properties.set(id, imageNames.get(image)!);
    }
    for (const [id, value] of HINTS.get(material) ?? OTHER_PROPERTIES.get(material) ?? []) {
      if (!properties.has(id)) properties.set(id, typeof value === "string" ? names.identifier(value) : value);
    }
    applyPhysicalTerms(properties, material, imageNames);
    dropUnmeant(properties, material);
    for (const id of ascii ? properties.keys() : []) {
      if (PROPERTY_KEYWORDS.has(id)) continue;
      context.warn(
        "lost-texture",
        `the ASCII variant has no keyword for map ${id} of material ${quote(name)}; dropped it, which .m3d would keep`,
      );
      properties.delete(id);
    }
    return { name, properties };
  });
}

/** A term that is as it was read leaves the file's own property, or a script's change to that, in force. */
function applyPhysicalTerms(properties: Properties, material: Material, imageNames: Map<Image, string>): void {
  const now = physicalProperties(material), before: Properties = TERMS_AS_READ.get(material) ?? new Map();
  for (const id of new Set([...now.keys(), ...before.keys()])) {
    const value = now.get(id), slot = PHYSICAL_MAPS.find(([map]) => map === id)?.[1];
    if (value === before.get(id)) continue;
    if (value === undefined) properties.delete(id);
    else properties.set(id, slot ? imageNames.get(material.textures[slot]!.image)! : value);
  }
}

function scalarsOf(
  { baseColor, emissive, phong, metalRough, alphaMode, unlit, textures }: Material,
  srgb: boolean,
): Properties {
  const opacity = alphaMode === "opaque" ? 1 : baseColor[3];
  const properties: Properties = new Map([[
    PROPERTY.Kd,
    packColor(srgb, baseColor[0], baseColor[1], baseColor[2], opacity),
  ]]);
  if (opacity < 1) properties.set(PROPERTY.d, opacity);
  if (textures.emissive || emissive.some((value) => value > 0)) {
    properties.set(PROPERTY.Ke, packColor(srgb, ...emissive));
  }
  // raylib keeps Ns and Pm in one place, where the later wins.
  if (phong) {
    properties.set(PROPERTY.Ka, packColor(srgb, ...phong.ambient)).set(PROPERTY.Ks, packColor(srgb, ...phong.specular));
    if (phong.shininess > 0) properties.set(PROPERTY.Ns, phong.shininess);
  }
  if (metalRough) properties.set(PROPERTY.Pr, metalRough.roughness).set(PROPERTY.Pm, metalRough.metallic);
  const strength = (textures.normal ?? textures.height)?.strength;
  if (strength !== undefined) properties.set(PROPERTY.Km, strength);
  if (unlit) properties.set(PROPERTY.il, 0);
  return properties;
}

/** raylib looks for normals in the bump map's id and for roughness in the metallic map's. */
function idsOf(slot: TextureSlot, { textures }: Material, forRaylib: boolean): number[] {
  if (slot === "normal") {
    return forRaylib || !textures.height ? [PROPERTY.map_Km, PROPERTY.map_il] : [PROPERTY.map_il];
  }
  if (slot === "height") return [forRaylib && textures.normal ? MOVED_HEIGHT_MAP : PROPERTY.map_Km];
  if (slot === "metallic") return [forRaylib ? MOVED_METALLIC_MAP : PROPERTY.map_Pm];
  if (slot === "roughness" && forRaylib) return [PROPERTY.map_Pr, PROPERTY.map_Pm];
  const id = PLAIN_MAPS.find(([, plain]) => plain === slot)?.[0] ?? Number(slot.replace(/^m3d:/, ""));
  return Number.isInteger(id) && id >= 128 && id < 256 ? [id] : [];
}
