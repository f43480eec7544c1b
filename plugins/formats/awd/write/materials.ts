import {
  checkLimit,
  counted,
  createMaterial,
  type Image,
  type Light,
  linearToSrgb,
  type Material,
  quote,
  remembered,
  texturesOf,
  type Vec3,
} from "../../../../core/mod.ts";
import {
  isShadingMethod,
  isShadowMethod,
  MATERIAL_TYPES,
  METHOD_LINKS,
  METHODS,
  withNumbers,
} from "../file/blocks/enums.ts";
import {
  cubeTextureBlock,
  effectMethodBlock,
  type MaterialBlock,
  materialBlock,
  type PicturesBlock,
  shadowMethodBlock,
  type StoredMethod,
  textureBlock,
} from "../file/blocks/materials.ts";
import { lightPickerBlock } from "../file/blocks/objects.ts";
import { TEXTURE_PROPERTIES, type TypedValues } from "../file/blocks/properties.ts";
import { type LightPicker, lightPicker, materialProperties } from "../shared/bookkeeping.ts";
import type { AwdCubeTexture, AwdMethod, AwdValue } from "../native.ts";
import { packedColor, unpackedColor } from "../shared/space.ts";
import type { BlockList } from "./block_list.ts";
import { effectsOf, keepsMethod } from "./effects.ts";

/** Stands in where another format has no material, for which Away3D would draw a checkerboard. */
export const PLAIN_MATERIAL: Material = createMaterial({ name: "default" });

function picturesOf(images: Image[], { context }: BlockList): Pick<PicturesBlock, "embedded" | "pictures"> {
  const embedded = (context.options.embed || !context.canWriteBeside) && images.every(({ bytes }) => bytes);
  const pictures = images.map((image) => embedded ? image.bytes! : new TextEncoder().encode(context.placeImage(image)));
  return { embedded, pictures };
}

export function addTexture(image: Image, blocks: BlockList): number {
  const { name, extras } = image;
  return blocks.once(image, () => blocks.add(textureBlock, { name, extras, ...picturesOf([image], blocks) }));
}

export function addCubeTexture(cube: AwdCubeTexture, blocks: BlockList): number {
  const { name, extras, faces } = cube;
  return blocks.once(cube, () => {
    if (faces.length === 6) return blocks.add(cubeTextureBlock, { name, extras, ...picturesOf(faces, blocks) });
    blocks.context.warn(
      "lost-texture",
      `cube texture ${quote(name)} has ${counted(faces.length, "face")}; left it out`,
    );
    return 0;
  });
}

/** Writes materials and what they refer to. Lights and projectors must have their blocks already. */
export class MaterialWriter {
  readonly #blocks: BlockList;
  readonly #lights: ReadonlyMap<Light, number[]>;
  readonly #allLights: LightPicker;
  readonly #firstSets = new Map<Material, string>();

  constructor(blocks: BlockList, lights: ReadonlyMap<Light, number[]>) {
    this.#blocks = blocks;
    this.#lights = lights;
    this.#allLights = { name: "lights", lights: [...lights.keys()] };
  }

  /** The picker of all lights. It also tells a reader that a material without a picker is meant to be unlit. */
  addDefaultPicker(): number {
    return this.#addPicker(this.#allLights);
  }

  add(material: Material): number {
    return this.#blocks.once(material, () => this.#blocks.add(materialBlock, this.#blockOf(material)));
  }

  /** Away3D compiles a material for one animation set, so each further set among its users gets a copy. */
  addFor(material: Material, animationSet: string): number {
    if (remembered(this.#firstSets, material, () => animationSet) === animationSet) return this.add(material);
    const key = `material ${this.add(material)} for ${animationSet}`;
    return this.#blocks.once(key, () => this.#blocks.add(materialBlock, this.#blockOf(material)));
  }

  /** An effect or shadow method as a block of its own. Returns 0 for one whose light or projector is gone. */
  addMethod(method: AwdMethod, depth = 0): number {
    const blocks = this.#blocks;
    checkLimit(blocks.context.limits, "nesting", depth, "depth of methods");
    return blocks.once(method, () => {
      const stored = this.#storedMethod(method, depth);
      const light = method.light && this.#lights.get(method.light)?.[0];
      if (!stored || (isShadowMethod(stored.type) && !light)) return this.#reportLost(method);
      const block = { name: method.name ?? method.type, light, method: stored, extras: method.extras };
      return blocks.add(isShadowMethod(stored.type) ? shadowMethodBlock : effectMethodBlock, block);
    });
  }

  #addPicker(picker: LightPicker): number {
    return this.#blocks.once(picker, () => {
      const lights = picker.lights.flatMap((light) => this.#lights.get(light) ?? []);
      return this.#blocks.add(lightPickerBlock, { ...picker, lights });
    });
  }

  #blockOf(material: Material): MaterialBlock {
    const { name, extras, textures } = material;
    const isTextured = textures.baseColor !== undefined;
    const picker = lightPicker.get(material);
    const hasDefault = this.#blocks.addresses.has(this.#allLights);
    const isLit = !material.unlit && (picker || hasDefault || (picker === undefined && this.#lights.size > 0));
    const effects = effectsOf(material, this.#blocks.context);
    const properties: MaterialBlock["properties"] = {
      ...termsOf(material),
      ...this.#samplingOf(material),
      ...effects.properties,
      bothSides: material.doubleSided,
      lightPicker: isLit ? this.#addPicker(picker ?? this.#allLights) : undefined,
    };
    for (const [slot, property] of TEXTURE_PROPERTIES) {
      properties[property] = textures[slot] && addTexture(textures[slot].image, this.#blocks);
    }
    if (keepsMethod(material, "height")) properties.normalTexture = addTexture(textures.height!.image, this.#blocks);
    const type = isTextured ? MATERIAL_TYPES.texture : MATERIAL_TYPES.color;
    return {
      name,
      extras,
      type,
      properties,
      methods: effects.methods.flatMap((method) => this.#entryOf(method) ?? []),
    };
  }

  /** A material samples all its textures in one way, so the first decides. */
  #samplingOf(material: Material): MaterialBlock["properties"] {
    const others = texturesOf(material).flatMap(([slot, texture]) => slot === "reflection" ? [] : texture);
    const textures = material.textures.baseColor ? [material.textures.baseColor, ...others] : others;
    if (textures.length === 0) return { repeat: materialProperties.get(material)?.repeat ?? false };
    const wraps = new Set(textures.flatMap(({ sampler }) => [sampler.wrapU, sampler.wrapV]));
    if (wraps.size > 1) {
      const outcome = `${quote(material.name)} repeats where some sides clamped`;
      this.#blocks.context.warn("lost-texture", `an AWD material has one wrap mode; ${outcome}`);
    }
    const { magFilter, mipFilter } = textures[0].sampler;
    return { repeat: wraps.has("repeat"), smooth: magFilter !== "nearest", mipmap: mipFilter !== "none" };
  }

  /** A shading method stands in the material. The others are links to blocks. */
  #entryOf(method: AwdMethod): StoredMethod | undefined {
    const { type } = withNumbers(METHODS, method);
    if (isShadingMethod(type) && method.name === undefined) {
      const stored = this.#storedMethod(method, 0);
      if (!stored) this.#reportLost(method);
      return stored && { ...stored, extras: method.extras };
    }
    const address = this.addMethod(method);
    const link = isShadowMethod(type) ? METHOD_LINKS.shadow : METHOD_LINKS.effect;
    return address ? { type: link, values: new Map([[1, address]]) } : undefined;
  }

  #storedMethod(method: AwdMethod, depth: number): StoredMethod | undefined {
    const { type, values } = withNumbers(METHODS, method);
    const stored: TypedValues = new Map();
    for (const [key, value] of values) {
      const isPlain = typeof value !== "object" || Array.isArray(value);
      const field = isPlain ? value : this.#addressOf(value, depth);
      if (!isPlain && !field) return undefined;
      stored.set(key, field);
    }
    return Number.isNaN(type) ? undefined : { type, values: stored };
  }

  #addressOf(target: Exclude<Extract<AwdValue, object>, number[]>, depth: number): number {
    if ("faces" in target) return addCubeTexture(target, this.#blocks);
    if ("properties" in target) return this.addMethod(target, depth + 1);
    return "children" in target ? this.#blocks.addresses.get(target) ?? 0 : addTexture(target, this.#blocks);
  }

  #reportLost({ type, name }: AwdMethod): 0 {
    const cause = "whose type is unknown or which needs something that is not in the scene";
    this.#blocks.context.warn(
      "lost-native",
      `dropped the ${type} method${name ? ` ${quote(name)}` : ""}, ${cause}; its effect is gone`,
    );
    return 0;
  }
}

/** The Phong terms, with the source's own spelling of them where that still holds. */
function termsOf(material: Material): MaterialBlock["properties"] {
  const source = materialProperties.get(material) ?? {};
  const { phong } = material;
  const terms = { passes: source.passes, premultiplied: source.premultiplied };
  if (!phong) return { ...terms, specularLevel: 0 };
  const [ambientColor, ambientLevel] = colorAndLevel(phong.ambient, source.ambientColor, source.ambientLevel);
  const [specularColor, specularLevel] = colorAndLevel(phong.specular, source.specularColor, source.specularLevel);
  return { ...terms, ambientColor, ambientLevel, specularColor, specularLevel, gloss: phong.shininess };
}

function colorAndLevel(linear: Vec3, color = 0xffffff, level = 1): [color: number, level: number] {
  if (unpackedColor(color, level).every((value, k) => value === linear[k])) return [color, level];
  const brightest = linearToSrgb(Math.max(...linear));
  return brightest > 0 ? [packedColor(linear, brightest), brightest] : [0xffffff, 0];
}
