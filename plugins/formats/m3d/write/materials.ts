import { type Image, type Material, type TextureSlot, texturesOf } from "../../../../core/mod.ts";
import type { MaterialRecord, Properties } from "../file/document.ts";
import { some } from "../shared/messages.ts";
import { HINTS, OTHER_PROPERTIES } from "../native.ts";
import { isGreyPng } from "../shared/png.ts";
import { MOVED_HEIGHT_MAP, MOVED_METALLIC_MAP, PLAIN_MAPS, PROPERTY, PROPERTY_KEYWORDS } from "../file/tables.ts";
import { type Lowering, packColor } from "./lowering.ts";

export function materialRecords(imageNames: Map<Image, string>, lowering: Lowering): MaterialRecord[] {
  const { context, ascii, names, materials } = lowering;
  const forRaylib = !ascii && context.options.maps === "raylib";
  const all = [...materials.keys()];
  const bright = all.filter(({ emissive, baseColor }) => [...emissive, ...baseColor].some((value) => value > 1.002));
  if (bright.length) {
    context.warn("lost-material", `m3d has no colours above 1; dimmed those of ${some(bright, "material")}`);
  }
  const metals = forRaylib ? all.filter(({ textures }) => textures.metallic) : [];
  if (metals.length) {
    const moved = `gave those of ${some(metals, "material")} an id that only meshkiln knows; see m3d:maps`;
    context.note("raylib-limit", `raylib takes metallic maps for roughness; ${moved}`);
  }

  return Array.from(materials, ([material, name]) => {
    const properties = scalarsOf(material);
    for (const [slot, { image }] of texturesOf(material)) {
      for (const id of idsOf(slot, material, forRaylib)) properties.set(id, imageNames.get(image)!);
    }
    for (const [id, value] of HINTS.get(material) ?? OTHER_PROPERTIES.get(material) ?? []) {
      if (!properties.has(id)) properties.set(id, typeof value === "string" ? names.identifier(value) : value);
    }
    for (const id of ascii ? properties.keys() : []) {
      if (PROPERTY_KEYWORDS.has(id)) continue;
      context.warn("lost-texture", `the ASCII variant has no keyword for the map with id ${id}; dropped it`);
      properties.delete(id);
    }
    return { name, properties };
  });
}

function scalarsOf({ baseColor, emissive, phong, metalRough, alphaMode, unlit, textures }: Material): Properties {
  const opacity = alphaMode === "opaque" ? 1 : baseColor[3];
  const properties: Properties = new Map([[PROPERTY.Kd, packColor(baseColor[0], baseColor[1], baseColor[2], opacity)]]);
  if (opacity < 1) properties.set(PROPERTY.d, opacity);
  if (textures.emissive || emissive.some((value) => value > 0)) properties.set(PROPERTY.Ke, packColor(...emissive));
  // raylib keeps Ns and Pm in one place, where the later wins.
  if (phong) {
    properties.set(PROPERTY.Ka, packColor(...phong.ambient)).set(PROPERTY.Ks, packColor(...phong.specular));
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
  if (slot === "height") {
    const wouldPassForNormals = textures.normal !== undefined || !isGreyPng(textures.height!.image);
    return [forRaylib && wouldPassForNormals ? MOVED_HEIGHT_MAP : PROPERTY.map_Km];
  }
  if (slot === "metallic") return [forRaylib ? MOVED_METALLIC_MAP : PROPERTY.map_Pm];
  if (slot === "roughness" && forRaylib) return [PROPERTY.map_Pr, PROPERTY.map_Pm];
  const id = PLAIN_MAPS.find(([, plain]) => plain === slot)?.[0] ?? Number(slot.slice("m3d:".length));
  return Number.isInteger(id) && id >= 128 && id < 256 ? [id] : [];
}
