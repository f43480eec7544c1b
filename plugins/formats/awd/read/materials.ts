import { imageTypeOf } from "../../../../core/image/sniff.ts";
import { clamp } from "../../../../core/internal.ts";
import { decodeName } from "../../../../core/io/text.ts";
import { createMaterial, createTexture, type Image, quote, type Sampler } from "../../../../core/mod.ts";
import { isShadowMethod, MATERIAL_TYPES, METHOD_LINKS, METHODS, withNames } from "../file/blocks/enums.ts";
import type { MaterialBlock, MethodBlock, PicturesBlock, StoredMethod } from "../file/blocks/materials.ts";
import type { LightPickerBlock } from "../file/blocks/objects.ts";
import { isAddressKey, TEXTURE_PROPERTIES } from "../file/blocks/properties.ts";
import { cubeFace, lightPicker, materialProperties } from "../shared/bookkeeping.ts";
import type { AwdMethod, AwdValue } from "../native.ts";
import { FACE_NAMES } from "../shared/cube_extras.ts";
import { unpackedColor } from "../shared/space.ts";
import { applyEffects } from "./effects.ts";
import type { Library } from "./library.ts";
import { listed, nameLoss, nameLostExtras } from "./losses.ts";

const SKYBOX_PASSES = 2;

async function imagesOf({ name, embedded, pictures }: PicturesBlock, { context }: Library): Promise<Image[]> {
  if (embedded) return pictures.map((bytes) => ({ name, bytes }));
  const images: Image[] = [];
  for (const picture of pictures) {
    const url = decodeName(picture, context);
    // A copy, because blocks that name one file each have a name and attributes of their own.
    const found = await context.findImage(url, percentDecoded(url));
    images.push({ ...found, name: name || found.name });
  }
  return images;
}

function percentDecoded(url: string): string[] {
  try {
    return url.includes("%") ? [decodeURIComponent(url)] : [];
  } catch {
    return [];
  }
}

export async function addTexture(block: PicturesBlock, library: Library): Promise<void> {
  if (block.pictures[0].length === 0) {
    library.context.warn("lost-texture", `texture ${quote(block.name)} is empty; left it out`);
    return library.addNothing();
  }
  const [image] = await imagesOf(block, library);
  image.extras = block.extras;
  library.add("texture", image);
  library.scene.images.push(image);
}

export async function addCubeTexture(block: PicturesBlock, library: Library): Promise<void> {
  const { name, extras } = block;
  const faces = await imagesOf(block, library);
  // Extras name the faces, so their names must differ from all others, and be ones that every format can spell.
  const word = name.replace(/\W/g, "_") || "cube";
  const stem = library.cubeNames.has(word) ? `${word}_${library.all("cubeTexture").length + 1}` : word;
  library.cubeNames.add(stem);
  faces.forEach((face, at) => cubeFace.set(face, face.name = `${stem}_${FACE_NAMES[at]}`));
  // What is no known picture, such as ATF, can only go back into AWD.
  library.scene.images.push(...faces.filter(({ bytes }) => !bytes || imageTypeOf(bytes)));
  library.add("cubeTexture", { name, faces, extras });
}

export function addLightPicker({ name, lights, extras }: LightPickerBlock, library: Library): void {
  const found = lights.flatMap((address) => library.find("object", address)?.node.light ?? []);
  library.add("lightPicker", { name, lights: found, extras });
}

export function addMethod({ name, light, method, extras }: MethodBlock, library: Library): void {
  const caster = library.find("object", light)?.node.light;
  if (isShadowMethod(method.type) && !caster) return library.addNothing();
  const shared = { ...methodOf(method, library), name, ...(caster && { light: caster }) };
  library.add("method", extras === undefined ? shared : { ...shared, extras });
}

function methodOf({ type, values, extras }: StoredMethod, library: Library): AwdMethod {
  const resolved = new Map<number, AwdValue>();
  for (const [key, value] of values) {
    const target = isAddressKey(key) ? targetAt(Number(value), library) : value;
    if (target !== undefined) resolved.set(key, target);
  }
  return { ...withNames(METHODS, type, resolved), ...(extras !== undefined && { extras }) };
}

function targetAt(address: number, library: Library): AwdValue | undefined {
  return library.peek("cubeTexture", address) ?? library.peek("method", address) ??
    library.peek("object", address)?.node ?? library.find("texture", address);
}

export function addMaterial(block: MaterialBlock, library: Library): void {
  const { name, extras, properties } = block;
  const { alpha = 1, alphaBlending, alphaThreshold = 0, passes = 0 } = properties;
  if (passes >= SKYBOX_PASSES || !Object.values(MATERIAL_TYPES).includes(block.type)) {
    library.context.warn("lost-material", `material ${quote(name)} is of a kind that Away3D skips; left it out`);
    return library.addNothing();
  }
  const isTextured = block.type === MATERIAL_TYPES.texture;
  const material = createMaterial({
    name,
    extras,
    baseColor: [...unpackedColor(isTextured ? 0xffffff : properties.color ?? 0xcccccc), clamp(alpha)],
    alphaMode: alphaBlending || alpha < 1 ? "blend" : alphaThreshold > 0 ? "mask" : "opaque",
    alphaCutoff: alphaThreshold > 0 ? alphaThreshold : 0.5,
    doubleSided: properties.bothSides ?? false,
    phong: {
      ambient: unpackedColor(properties.ambientColor ?? 0xffffff, properties.ambientLevel),
      specular: unpackedColor(properties.specularColor ?? 0xffffff, properties.specularLevel),
      shininess: Math.max(properties.gloss ?? 50, 0),
    },
  });
  for (const [slot, property] of TEXTURE_PROPERTIES) {
    const image = slot === "baseColor" && !isTextured ? undefined : library.find("texture", properties[property]);
    if (image) material.textures[slot] = createTexture({ image, sampler: samplerOf(properties) });
  }
  materialProperties.set(material, properties);
  const picker = library.find("lightPicker", properties.lightPicker);
  if (picker) lightPicker.set(material, picker);
  nameLostExtras(material, "light picker", picker);
  if (properties.premultiplied) {
    library.noteOn(
      material,
      "material",
      "pictures are stored with straight alpha, so the premultiplied flag changes nothing in",
    );
  }
  applyEffects(material, block.methods.flatMap((entry) => entryOf(entry, library) ?? []), samplerOf(properties));
  library.locate(material);
  library.add("material", material);
  library.scene.materials.push(material);
}

function samplerOf({ repeat, smooth = true, mipmap = true }: MaterialBlock["properties"]): Sampler {
  const wrap = repeat ? "repeat" : "clamp";
  if (smooth && mipmap) return { wrapU: wrap, wrapV: wrap };
  const filter = smooth ? "linear" : "nearest";
  return { wrapU: wrap, wrapV: wrap, magFilter: filter, minFilter: filter, mipFilter: mipmap ? filter : "none" };
}

function entryOf(entry: StoredMethod, library: Library): AwdMethod | undefined {
  const isLink = entry.type === METHOD_LINKS.effect || entry.type === METHOD_LINKS.shadow;
  return isLink ? library.find("method", Number(entry.values.get(1) ?? 0)) : methodOf(entry, library);
}

/**
 * Away3D lights a material only through its picker, but most applications assigned pickers in code. So the lack of one
 * is taken as a choice only in a file that has pickers.
 */
export function decideLighting(library: Library): void {
  const { unlit } = library.context.options;
  const pickersCount = unlit === "auto" ? library.all("lightPicker").length > 0 : unlit === "always";
  const lightCount = library.all("object").filter(({ node }) => node.light).length;
  const partial = new Set(library.all("lightPicker").filter(({ lights }) => new Set(lights).size < lightCount));
  for (const material of library.scene.materials) {
    const picker = lightPicker.get(material);
    if (picker) {
      if (!partial.has(picker)) continue;
      nameLoss(material, `light picker (only ${listed(picker.lights) || "none"})`, "every light shines on it");
    } else if (pickersCount) material.unlit = true;
    else if (unlit === "auto") lightPicker.set(material, null);
    if (material.unlit && (material.textures.occlusion || material.emissive.some(Boolean))) {
      nameLoss(material, "light map or colour offset", "an unlit material may not show it");
    }
  }
}
