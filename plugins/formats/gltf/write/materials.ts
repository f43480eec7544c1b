import { clamp } from "../../../../core/internal.ts";
import {
  type Material,
  type PropertyTrack,
  quote,
  remembered,
  type Texture,
  texturesOf,
  type Track,
} from "../../../../core/mod.ts";
import type { Entry, TextureInfo } from "../file/document.ts";
import { ALPHA_MODES, keyOf, SPECULAR_GLOSSINESS } from "../file/tables.ts";
import { type Builder, hasFields, unless } from "./builder.ts";
import { extensionsFor } from "./material_extensions.ts";
import type { Textures } from "./textures.ts";

/** Writes materials on first use, and remembers where each texture went for the tracks that move it. */
export class Materials {
  /** The JSON pointers of each texture's references. */
  readonly pointers = new Map<Texture, string[]>();
  readonly indices = new Map<Material, number>();
  readonly #moved: Map<object, (Track | PropertyTrack)[]>;

  constructor(
    private readonly builder: Builder,
    private readonly textures: Textures,
    tracks: (Track | PropertyTrack)[],
  ) {
    this.#moved = Map.groupBy(tracks, ({ target }): object => target);
  }

  indexOf(material: Material): number {
    return remembered(this.indices, material, () => this.builder.lists.materials.push(this.#json(material)) - 1);
  }

  #json(material: Material): Entry {
    const { textures, metalRough = { metallic: 0, roughness: 1 } } = material;
    const baseColor = material.baseColor.map((value) => clamp(value, 0, 1));
    if (material.baseColor.some((value, at) => Math.abs(value - baseColor[at]) > 1 / 255)) {
      this.builder.context.warn("lost-material", `clamped the base colour of ${quote(material.name)} to 0..1`);
    }
    const terms = "pbrMetallicRoughness";
    const metalRoughInfo = this.#info(textures.roughness ?? textures.metallic, `${terms}/metallicRoughnessTexture`);
    const pbr = this.builder.describe(
      {
        baseColorFactor: unless([1, 1, 1, 1], baseColor),
        baseColorTexture: this.#info(textures.baseColor, `${terms}/baseColorTexture`),
        metallicFactor: unless(1, clamp(metalRough.metallic, 0, 1)),
        roughnessFactor: unless(1, clamp(metalRough.roughness, 0, 1)),
        metallicRoughnessTexture: metalRoughInfo,
      },
      material,
      "metal-rough",
    );
    const strength = this.builder.excessOf(material);
    const json: Entry = this.builder.describe({
      pbrMetallicRoughness: hasFields(pbr) || this.#moved.has(material) ? pbr : undefined,
      normalTexture: this.#info(textures.normal, "normalTexture"),
      occlusionTexture: this.#info(textures.occlusion, "occlusionTexture"),
      emissiveTexture: this.#info(textures.emissive, "emissiveTexture"),
      emissiveFactor: unless([0, 0, 0], material.emissive.map((value) => Math.max(0, value / strength))),
      alphaMode: unless("OPAQUE", keyOf(ALPHA_MODES, material.alphaMode)!),
      alphaCutoff: material.alphaMode === "mask" ? unless(0.5, Math.max(0, material.alphaCutoff)) : undefined,
      doubleSided: material.doubleSided || undefined,
    }, { name: material.name, extras: material.extras });
    for (const [name, data] of extensionsFor(material, this.builder)) {
      this.builder.extend(json, name, data);
    }
    this.#extensionTextures(json, material, baseColor);
    return json;
  }

  #extensionTextures(json: Entry, material: Material, baseColor: number[]): void {
    const place = (extension: string, field: string, texture: Texture | undefined): void => {
      if (!texture || !json.extensions?.[extension]) return;
      const info = this.#info(texture, `extensions/${extension}/${field}`);
      (json.extensions[extension] as Entry)[field] = info;
    };
    const glossy = json.extensions?.[SPECULAR_GLOSSINESS] as Entry | undefined;
    if (glossy && !glossy.diffuseFactor) {
      glossy.diffuseFactor = unless([1, 1, 1, 1], baseColor);
      place(SPECULAR_GLOSSINESS, "diffuseTexture", material.textures.baseColor);
    }
    if (glossy) place(SPECULAR_GLOSSINESS, "specularGlossinessTexture", material.textures.specular);
    else place("KHR_materials_specular", "specularColorTexture", material.textures.specular);
    for (const [slot, texture] of texturesOf(material)) {
      const [, extension, field] = /^gltf:(\w+)\/(\w+)$/.exec(slot) ?? [];
      if (!slot.startsWith("gltf:")) continue;
      if (json.extensions?.[extension]) place(extension, field, texture);
      else if (!material.unlit) {
        this.builder.context.warn("lost-texture", `dropped the texture in ${quote(slot)}, whose extension is gone`);
      }
    }
  }

  #info(texture: Texture | undefined, path: string): TextureInfo | undefined {
    if (!texture) return undefined;
    remembered(this.pointers, texture, () => []).push(`/materials/${this.builder.lists.materials.length}/${path}`);
    const info = this.textures.infoOf(
      texture,
      this.#moved.get(texture)?.some(({ property }) => property !== "strength") ?? false,
    );
    const { strength = 1 } = texture;
    if (/normalTexture$/i.test(path)) info.scale = unless(1, strength);
    else if (path === "occlusionTexture") info.strength = unless(1, clamp(strength, 0, 1));
    return info;
  }
}
