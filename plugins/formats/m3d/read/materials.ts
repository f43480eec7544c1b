import { clamp } from "../../../../core/internal.ts";
import {
  createMaterial,
  createTexture,
  type Image,
  type Limits,
  type Material,
  type NativeKey,
  type TextureSlot,
  type Vec3,
} from "../../../../core/mod.ts";
import { type M3dDocument, type MaterialRecord, type Properties, WHITE } from "../file/document.ts";
import { HINTS, MAPPED_PROPERTIES, OTHER_PROPERTIES, TERMS_AS_READ } from "../native.ts";
import { unpackColor } from "../shared/colors.ts";
import { addPhysicalTerms, physicalProperties } from "../shared/physical.ts";
import { isGreyPng } from "../shared/png.ts";
import { MOVED_HEIGHT_MAP, MOVED_METALLIC_MAP, PLAIN_MAPS, PROPERTY } from "../file/tables.ts";
import type { Building } from "./building.ts";
import type { Pictures } from "./pictures.ts";

/** Builds the materials of a model or a library. Of two with one name, the first counts. */
export async function addMaterials(source: M3dDocument, pictures: Pictures, building: Building): Promise<Material[]> {
  const { materials, colored, context } = building, added: Material[] = [];
  for (const [index, record] of source.materials.entries()) {
    const { name, properties } = record;
    if (materials.has(name)) continue;
    const material = await buildMaterial(record, source.srgb, pictures, context.limits);
    context.locate?.(material, source.placeOf("material", index));
    added.push(material);
    if (name) materials.set(name, material);
    if (name && (properties.has(PROPERTY.Kd) || material.textures.baseColor)) colored.add(name);
  }
  return added;
}

async function buildMaterial(
  record: MaterialRecord,
  srgb: boolean,
  pictures: Pictures,
  limits: Limits,
): Promise<Material> {
  const rgbOf = (color: number): Vec3 => unpackColor(srgb, color);
  const material = createMaterial({ name: record.name });
  const left: Properties = new Map();
  const maps = new Map<number, Image>();
  for (const [id, value] of record.properties) {
    const image = typeof value === "string" && value ? await pictures.find(value) : undefined;
    if (image) maps.set(id, image);
    else if (typeof value === "string" ? value : Number.isFinite(value)) left.set(id, value);
  }
  const take = (id: number): number | undefined => {
    const value = left.get(id);
    left.delete(id);
    return value as number | undefined;
  };
  const { textures } = material;
  const masked = maps.has(PROPERTY.map_d);
  for (const [slot, image] of slotsOf(maps)) textures[slot] = createTexture({ image });

  const diffuse = take(PROPERTY.Kd) ?? WHITE;
  material.baseColor = [...rgbOf(diffuse), opacityOf((diffuse >>> 24) / 255, take(PROPERTY.d))];
  const picture = textures.baseColor?.image;
  if (material.baseColor[3] < 1 || masked || (picture && await pictures.isSeeThrough(picture, limits))) {
    material.alphaMode = "blend";
  }
  material.emissive = rgbOf(take(PROPERTY.Ke) ?? (textures.emissive ? WHITE : 0));
  if (left.get(PROPERTY.il) === 0) material.unlit = left.delete(PROPERTY.il);
  const bumpy = textures.normal ?? textures.height;
  const strength = bumpy && take(PROPERTY.Km);
  if (bumpy && strength !== undefined && strength !== 1) bumpy.strength = strength;

  const [ambient, specular, exponent, metallic, roughness] = [
    PROPERTY.Ka,
    PROPERTY.Ks,
    PROPERTY.Ns,
    PROPERTY.Pm,
    PROPERTY.Pr,
  ].map(take);
  const shininess = Math.max(0, exponent ?? 0);
  if ((ambient ?? specular ?? exponent ?? textures.specular) !== undefined) {
    const highlight = specular ?? (textures.specular ? WHITE : 0);
    material.phong = { ambient: rgbOf(ambient ?? 0), specular: rgbOf(highlight), shininess };
  }
  if ((metallic ?? roughness ?? textures.metallic ?? textures.roughness) !== undefined) {
    // Blender's exporter leaves out values of 0.
    const implied = textures.roughness ? 1 : exponent === undefined ? 0 : (2 / (shininess + 2)) ** 0.25;
    material.metalRough = {
      metallic: clamp(metallic ?? (textures.metallic ? 1 : 0)),
      roughness: clamp(roughness ?? implied),
    };
  }

  addPhysicalTerms(material, left);
  if (left.size) keyFor(left).set(material, left);
  const terms = physicalProperties(material);
  if (terms.size) TERMS_AS_READ.set(material, terms);
  return material;
}

function keyFor(left: Properties): NativeKey<Properties> {
  // Exporters give these to every material, whether or not they bear on its look.
  const hints: readonly number[] = [PROPERTY.il, PROPERTY.Ni, PROPERTY.Km];
  if ([...left.keys()].every((id) => hints.includes(id))) return HINTS;
  return [...left.values()].some((value) => typeof value === "string") ? OTHER_PROPERTIES : MAPPED_PROPERTIES;
}

/** Opacity is stored twice. The float is the finer figure, unless only the colour has been given one. */
function opacityOf(alpha: number, dissolve?: number): number {
  return dissolve === undefined || (dissolve >= 1 && alpha > 0) ? alpha : clamp(dissolve);
}

/** One image under two ids is one map, written where each kind of reader looks for it. */
function slotsOf(maps: Map<number, Image>): [TextureSlot, Image][] {
  const slots = new Map<number, TextureSlot | undefined>(PLAIN_MAPS);
  const repeats = (id: number, original: number): boolean => maps.get(id) === maps.get(original);
  const bump = maps.get(PROPERTY.map_Km);
  const isHeight = bump !== undefined && (maps.has(PROPERTY.map_il) || isGreyPng(bump));
  slots.set(PROPERTY.map_il, "normal").set(MOVED_METALLIC_MAP, "metallic").set(MOVED_HEIGHT_MAP, "height");
  slots.set(PROPERTY.map_Km, repeats(PROPERTY.map_Km, PROPERTY.map_il) ? undefined : isHeight ? "height" : "normal");
  slots.set(PROPERTY.map_Pm, repeats(PROPERTY.map_Pm, PROPERTY.map_Pr) ? undefined : "metallic");
  if (repeats(PROPERTY.map_d, PROPERTY.map_Kd)) slots.set(PROPERTY.map_d, undefined);
  return [...maps].flatMap(([id, image]): [TextureSlot, Image][] => {
    const slot: TextureSlot | undefined = slots.has(id) ? slots.get(id) : `m3d:${id}`;
    return slot ? [[slot, image]] : [];
  });
}
