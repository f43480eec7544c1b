// Finds the PFX files that materials name, and gives the materials their effects' textures.
import { OBJECT_BYTES } from "../../../../core/internal.ts";
import {
  createTexture,
  type Material,
  MeshkilnError,
  quote,
  type ReadContext,
  remembered,
  type TextureSlot,
} from "../../../../core/mod.ts";
import { spendBytes } from "../../_shared/costs.ts";
import type { PodMaterial } from "../file/document.ts";
import { parsePfx, type Pfx, type PfxEffect } from "../file/pfx.ts";
import { EFFECT_FILE, type EffectFile, FROM_EFFECT } from "../native.ts";
import { findTexture } from "../shared/textures.ts";

/** Only a shader says what a texture is for, so this goes by its names. Others are taken for the base colour. */
const USES: readonly [RegExp, TextureSlot | undefined][] = [
  [/base|diffuse|albedo/i, "baseColor"],
  [/normal|bump/i, "normal"],
  [/env|refl|cube/i, "reflection"],
  [/refr/i, "refraction"],
  [/spec/i, "specular"],
  [/emiss|glow/i, "emissive"],
  [/shadow|light|noise|ramp|lookup|lut\b|height|depth|mask/i, undefined],
];

interface Loaded {
  file: EffectFile;
  pfx: Pfx;
}

export class Effects {
  readonly #context: ReadContext;
  readonly #files = new Map<string, Promise<Loaded | undefined>>();

  constructor(context: ReadContext) {
    this.#context = context;
  }

  /** Counts the textures that effects give these materials. Call it before any is applied. */
  async reserve(records: readonly PodMaterial[]): Promise<void> {
    for (const { effectFile, effectName = "", offset } of records) {
      const effect = effectFile ? (await this.#open(effectFile))?.pfx.effects.get(effectName) : undefined;
      spendBytes(this.#context.limits, (effect?.units.size ?? 0) * 4 * OBJECT_BYTES, { offset });
    }
  }

  async apply(material: Material, { effectFile, effectName = "" }: PodMaterial): Promise<void> {
    if (!effectFile) return;
    const loaded = await this.#open(effectFile);
    const effect = loaded?.pfx.effects.get(effectName);
    EFFECT_FILE.set(material, loaded?.file);
    if (loaded && effect) return await this.#addTextures(material, effect, loaded);
    const cause = loaded ? `has no effect ${quote(effectName)}` : "is not beside the model";
    const outcome = `the material ${quote(material.name)} lacks any textures that it names`;
    this.#context.warn("missing-effect", `${quote(effectFile)} ${cause}; ${outcome}`);
  }

  #open(name: string): Promise<Loaded | undefined> {
    return remembered(this.#files, name, () => this.#load(name));
  }

  async #load(name: string): Promise<Loaded | undefined> {
    const bytes = await this.#readIfThere(name);
    if (!bytes) return undefined;
    const pfx = parsePfx(new TextDecoder().decode(bytes));
    const pictures = new Set(pfx.textures.values().map(({ file }) => file));
    const companions: EffectFile["companions"] = new Map();
    for (const mentioned of new Set(pfx.mentions.map(({ name }) => name))) {
      const companion = await this.#readIfThere(mentioned);
      if (companion) companions.set(mentioned, companion);
      else if (!pictures.has(mentioned)) {
        const outcome = "its effect will not compile";
        this.#context.warn(
          "missing-effect",
          `the shader ${quote(mentioned)} of ${quote(name)} is not beside the model; ${outcome}`,
        );
      }
    }
    return { file: { name, bytes, companions }, pfx };
  }

  async #readIfThere(name: string): Promise<Uint8Array | undefined> {
    try {
      const bytes = await this.#context.readBeside(name);
      // Many spellings can lead to one file.
      spendBytes(this.#context.limits, bytes.length);
      return bytes;
    } catch (error) {
      const isAbsent = error instanceof MeshkilnError &&
        /^(not-found|outside-folder|remote-reference)$/.test(error.code);
      if (isAbsent) return undefined;
      throw error;
    }
  }

  /** A slot that the record has filled stays as it is. */
  async #addTextures({ textures }: Material, { units, samplers }: PfxEffect, { file, pfx }: Loaded): Promise<void> {
    for (const [unit, name] of [...units].sort(([a], [b]) => a - b)) {
      const { file: picture, clamps = [] } = pfx.textures.get(name) ?? {};
      if (!picture) continue;
      const image = await findTexture(picture, this.#context);
      file.companions.set(picture, image);
      const [, slot] = USES.find(([words]) => words.test(`${samplers.get(unit) ?? ""} ${name}`)) ?? USES[0];
      if (slot && textures[slot]?.image === image) continue;
      const [wrapU, wrapV] = clamps.map((isClamped) => isClamped ? "clamp" as const : "repeat" as const);
      const texture = createTexture({ image, sampler: { wrapU, wrapV } });
      FROM_EFFECT.set(texture, picture);
      textures[slot && !textures[slot] ? slot : `pod:effect${unit}` as const] = texture;
    }
  }
}
