import { clamp } from "../../../../core/internal.ts";
import { createMaterial, createTexture, type Image, type Material, quote, type Sampler } from "../../../../core/mod.ts";
import { decodeName } from "../../../../core/io/mod.ts";
import { isShadowMethod, MATERIAL_TYPES, METHOD_LINKS, METHODS, withNames } from "../file/blocks/enums.ts";
import type { MaterialBlock, MethodBlock, PicturesBlock, StoredMethod } from "../file/blocks/materials.ts";
import type { LightPickerBlock } from "../file/blocks/objects.ts";
import { isAddressKey, TEXTURE_PROPERTIES } from "../file/blocks/properties.ts";
import { lightPicker, materialProperties, TINT_NAME } from "../shared/bookkeeping.ts";
import { type AwdMethod, type AwdValue, methods } from "../native.ts";
import { unpackedColor } from "../shared/space.ts";
import type { Library } from "./library.ts";

const NORMAL_BLEND_MODES = new Set([0, 8, 11]);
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
  library.add("cubeTexture", { name: block.name, faces: await imagesOf(block, library), extras: block.extras });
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
  const { alpha = 1, alphaBlending, alphaThreshold = 0, passes = 0, blendMode = 0 } = properties;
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
  materialProperties.set(material, properties, !NORMAL_BLEND_MODES.has(blendMode));
  const picker = library.find("lightPicker", properties.lightPicker);
  if (picker) lightPicker.set(material, picker, false);
  attachMethods(material, block.methods, library);
  library.add("material", material);
  library.scene.materials.push(material);
}

function samplerOf({ repeat, smooth = true, mipmap = true }: MaterialBlock["properties"]): Sampler {
  const wrap = repeat ? "repeat" : "clamp";
  if (smooth && mipmap) return { wrapU: wrap, wrapV: wrap };
  const filter = smooth ? "linear" : "nearest";
  return { wrapU: wrap, wrapV: wrap, magFilter: filter, minFilter: filter, mipFilter: mipmap ? filter : "none" };
}

function attachMethods(material: Material, stored: StoredMethod[], library: Library): void {
  const kept: AwdMethod[] = [];
  for (const entry of stored) {
    const isLink = entry.type === METHOD_LINKS.effect || entry.type === METHOD_LINKS.shadow;
    const method = isLink ? library.find("method", Number(entry.values.get(1) ?? 0)) : methodOf(entry, library);
    if (method?.name === TINT_NAME && method.type === "colorTransform") {
      const [red, green, blue] = ["red", "green", "blue"]
        .map((channel) => unpackedColor(0xffffff, Math.min(Number(method.properties[channel] ?? 1) || 0, 1))[0]);
      material.baseColor = [red, green, blue, material.baseColor[3]];
    } else if (method) kept.push(method);
  }
  if (kept.length) methods.set(material, kept);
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
    if (picker) lightPicker.set(material, picker, partial.has(picker));
    else if (pickersCount) material.unlit = true;
    else if (unlit === "auto") lightPicker.set(material, null, false);
  }
}
