import { clamp } from "../../../../core/internal.ts";
import {
  createMaterial,
  type Material,
  type Texture,
  type TextureSlot,
  type Vec3,
  type Vec4,
} from "../../../../core/mod.ts";
import { isObject, keepExtension, referenceFields } from "../native.ts";
import { ALPHA_MODES, EMISSIVE_STRENGTH, SPECULAR_GLOSSINESS, UNLIT, VARIANTS } from "../file/tables.ts";
import { extensionsOf } from "./annotations.ts";
import { Fields } from "../file/fields.ts";
import { boundedFactors, MATERIAL_EXTENSIONS } from "../shared/material_extensions.ts";
import { PHYSICAL_EXTENSIONS, readTerm, termFieldsIn } from "../shared/physical_terms.ts";
import type { Source } from "./source.ts";
import type { Textures } from "./textures.ts";

export function readMaterial(source: Source, fields: Fields, textures: Textures): Material {
  const pbr = fields.objectOrEmpty("pbrMetallicRoughness");
  const strength = fields.extension(EMISSIVE_STRENGTH)?.number("emissiveStrength") ?? 1;
  const [red, green, blue] = fields.numbers<Vec3>("emissiveFactor", 3) ?? [0, 0, 0];
  const material = createMaterial({
    baseColor: pbr.numbers<Vec4>("baseColorFactor", 4) ?? [1, 1, 1, 1],
    emissive: [red * strength, green * strength, blue * strength],
    metalRough: {
      metallic: clamp(pbr.number("metallicFactor") ?? 1, 0, 1),
      roughness: clamp(pbr.number("roughnessFactor") ?? 1, 0, 1),
    },
    unlit: Boolean(fields.extension(UNLIT)),
    alphaMode: fields.choice("alphaMode", ALPHA_MODES, "OPAQUE"),
    alphaCutoff: fields.number("alphaCutoff") ?? 0.5,
    doubleSided: fields.boolean("doubleSided") ?? false,
  });
  const fill = (slot: TextureSlot, owner: Fields, key: string, channel?: Texture["channel"]): Texture | undefined => {
    const texture = textures.read(owner, key, channel);
    if (texture) material.textures[slot] = texture;
    return texture;
  };
  fill("baseColor", pbr, "baseColorTexture");
  fill("metallic", pbr, "metallicRoughnessTexture", "b");
  fill("roughness", pbr, "metallicRoughnessTexture", "g");
  fill("normal", fields, "normalTexture");
  fill("occlusion", fields, "occlusionTexture", "r");
  fill("emissive", fields, "emissiveTexture");

  const extensions = extensionsOf(fields, [UNLIT, EMISSIVE_STRENGTH]);
  const glossy = fields.extension(SPECULAR_GLOSSINESS);
  // A file may describe one surface both ways. Then the metal-rough colour is the one that goes with its other terms.
  const diffuseIsBase = !glossy || !hasOwnColor(pbr, glossy);
  const neutralSlots = new Map<string, TextureSlot | undefined>([
    [`${SPECULAR_GLOSSINESS}/diffuseTexture`, diffuseIsBase ? "baseColor" : undefined],
    [`${SPECULAR_GLOSSINESS}/specularGlossinessTexture`, "specular"],
    ["KHR_materials_specular/specularColorTexture", glossy ? undefined : "specular"],
  ]);
  for (const [name, extension] of extensions) {
    const ranges = MATERIAL_EXTENSIONS.get(name);
    const isTexture = (key: string): boolean =>
      /^\w+Texture$/.test(key) && isObject(extension.json[key]) && "index" in extension.json[key];
    const keys = Object.keys(extension.json);
    if (ranges || /^[A-Z0-9]+_materials_\w+$/.test(name) && name !== VARIANTS) {
      for (const key of keys.filter(isTexture)) {
        const texture = fill(neutralSlots.get(`${name}/${key}`) ?? `gltf:${name}/${key}`, extension, key);
        if (texture && !ranges) keepReferenceFields(source, texture, extension.requiredObject(key));
      }
    }
    if (!ranges) {
      const rest = Object.entries(extension.json).filter(([key]) => !material.textures[`gltf:${name}/${key}`]);
      source.annotations.offer(material, name, new Fields(Object.fromEntries(rest), extension.pointer));
      continue;
    }
    const data = boundedFactors(extension, ranges);
    if (extension.has("extras")) data.extras = source.annotations.withinDepth(extension, "extras");
    source.annotations.discardExtensions(extension);
    if (name === SPECULAR_GLOSSINESS) {
      // The writer fills in the diffuse colour from the base colour unless it is here.
      if (diffuseIsBase) delete data.diffuseFactor;
      else data.diffuseFactor ??= [1, 1, 1, 1];
    }
    const neutral = PHYSICAL_EXTENSIONS.has(name) ? termFieldsIn(data, name) : undefined;
    if (neutral) readTerm(material, name, neutral);
    const saysMore = Object.keys(data).some((field) => neutral?.[field] === undefined);
    const effect = `it is drawn without that ${name.replace("KHR_materials_", "").replace("_", " ")}`;
    keepExtension(
      material,
      { name, data },
      name === SPECULAR_GLOSSINESS || !saysMore ? { redundant: true } : { effect },
    );
  }
  if (glossy) addGlossyTerms(material, glossy, diffuseIsBase, Object.keys(pbr.json).length > 0);
  source.annotations.apply(material, pbr, [], "metal-rough");
  return source.annotations.apply(material, fields, [UNLIT, EMISSIVE_STRENGTH, ...extensions.map(([name]) => name)]);
}

function keepReferenceFields(source: Source, texture: Texture, info: Fields): void {
  const own = Object.keys(info.json).filter((key) => !["index", "texCoord", "extensions", "extras"].includes(key));
  if (own.length === 0) return;
  referenceFields.set(texture, Object.fromEntries(own.map((key) => [key, source.annotations.withinDepth(info, key)])));
}

/** Whether the metal-rough terms state a base colour other than the diffuse one. */
function hasOwnColor(pbr: Fields, glossy: Fields): boolean {
  const colorOf = (terms: Fields, name: string): string => {
    const texture = terms.object(`${name}Texture`);
    return `${terms.numbers(`${name}Factor`, 4) ?? "1,1,1,1"} ${texture?.count("index")}`;
  };
  return (pbr.has("baseColorFactor") || pbr.has("baseColorTexture")) &&
    colorOf(pbr, "baseColor") !== colorOf(glossy, "diffuse");
}

function addGlossyTerms(material: Material, glossy: Fields, diffuseIsBase: boolean, hasFallback: boolean): void {
  // No neutral slot holds glossiness, so a texture of it counts as middling.
  const textured = glossy.has("specularGlossinessTexture") ? 0.5 : 1;
  const roughness = 1 - clamp(glossy.number("glossinessFactor") ?? 1, 0, 1) * textured;
  const specular = glossy.numbers<Vec3>("specularFactor", 3) ?? [1, 1, 1];
  material.phong = { ambient: [0, 0, 0], specular, shininess: Math.min(1000, 2 / roughness ** 4 - 2) };
  if (!diffuseIsBase) return;
  material.baseColor = glossy.numbers<Vec4>("diffuseFactor", 4) ?? [1, 1, 1, 1];
  if (!hasFallback) material.metalRough = { metallic: 0, roughness };
}
