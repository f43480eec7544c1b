import { MeshkilnError } from "../errors.ts";
import { decodeImage, hasAlpha, type Pixels } from "../image/mod.ts";
import { bytesEqual } from "../io/bytes.ts";
import type { Limits } from "../limits.ts";
import { createMaterial } from "../scene/create.ts";
import type { Image, Material, Texture, TextureSlot } from "../scene/model.ts";
import { texturesOf } from "../scene/walk.ts";
import { type Layer, layerGap } from "./pixels.ts";

/** How two materials differ, apart from the base colour, which is compared at each point. */
export interface MaterialGaps {
  emissive: number;
  texture: number;
  shading: number;
}

const DEFAULT_MATERIAL = createMaterial();
const COLOR_SLOTS: readonly TextureSlot[] = ["baseColor", "emissive", "normal", "ambient", "specular", "reflection"];

// A white or flat picture in one of these changes nothing, so no map counts as such a picture.
const NEUTRAL_SLOTS: readonly TextureSlot[] = ["emissive", "normal", "occlusion", "metallic", "roughness", "specular"];

const largestGap = (a: readonly number[], b: readonly number[]): number =>
  Math.max(...a.map((value, k) => Math.abs(value - b[k])));

/** Decodes the pictures of `materials`, and returns a function that compares any two of them. */
export async function materialComparer(
  materials: Iterable<Material>,
  limits: Limits,
): Promise<(a?: Material, b?: Material) => MaterialGaps> {
  const pictures = new Pictures();
  for (const material of materials) for (const [, { image }] of texturesOf(material)) await pictures.add(image, limits);
  const known = new Map<Material, Map<Material, MaterialGaps>>();
  return (a = DEFAULT_MATERIAL, b = DEFAULT_MATERIAL) => {
    if (!known.has(a)) known.set(a, new Map());
    const row = known.get(a)!;
    if (!row.has(b)) row.set(b, compare(a, b, pictures));
    return row.get(b)!;
  };
}

function compare(a: Material, b: Material, pictures: Pictures): MaterialGaps {
  const terms = [Number(a.doubleSided !== b.doubleSided || a.unlit !== b.unlit)];
  // Phong against metal-rough is a matter of taste, so only terms of one kind are compared.
  if (a.metalRough && b.metalRough) {
    terms.push(
      Math.abs(a.metalRough.metallic - b.metalRough.metallic),
      Math.abs(a.metalRough.roughness - b.metalRough.roughness),
    );
  } else if (a.phong && b.phong) {
    const width = ({ phong }: Material): number => (2 / (2 + Math.max(0, phong!.shininess))) ** 0.25;
    terms.push(largestGap(a.phong.specular, b.phong.specular), Math.abs(width(a) - width(b)));
  }
  const maps = [pictures.gap(opacityOf(a, pictures), opacityOf(b, pictures))];
  for (const slot of new Set([...texturesOf(a), ...texturesOf(b)].map(([slot]) => slot))) {
    if (slot === "opacity" || (isIdle(a, slot) && isIdle(b, slot))) continue;
    const pair = [a.textures[slot], b.textures[slot]];
    const gaps = slot !== "baseColor" && pair.includes(undefined) ? terms : maps;
    if (gaps === terms && !NEUTRAL_SLOTS.includes(slot)) gaps.push(1);
    for (const channel of COLOR_SLOTS.includes(slot) ? [0, 1, 2] : [undefined]) {
      const [own, other] = pair.map((texture) =>
        texture && { image: texture.image, channel: channel ?? channelOf(texture) }
      );
      gaps.push(pictures.gap(own, other, slot === "normal" && channel !== 2 ? 128 : 255));
    }
  }
  return { emissive: largestGap(a.emissive, b.emissive), texture: Math.max(...maps), shading: Math.max(...terms) };
}

interface Channel {
  image: Image;
  channel: number;
}

const channelOf = ({ channel = "r" }: Texture): number => "rgba".indexOf(channel);

/** Whether a map multiplies a factor of 0. */
function isIdle({ metalRough, emissive }: Material, slot: TextureSlot): boolean {
  if (slot === "emissive") return emissive.every((level) => level === 0);
  return (slot === "metallic" || slot === "roughness") && metalRough?.[slot] === 0;
}

function opacityOf({ alphaMode, textures: { opacity, baseColor } }: Material, pictures: Pictures): Channel | undefined {
  if (alphaMode === "opaque") return undefined;
  const inAlpha = !opacity || (!opacity.channel && pictures.hasAlpha(opacity.image));
  const image = (opacity ?? baseColor)?.image;
  return image && { image, channel: inAlpha ? 3 : channelOf(opacity) };
}

/** Each distinct picture, decoded once. */
class Pictures {
  readonly #distinct: { bytes: Uint8Array; pixels?: Pixels }[] = [];
  readonly #numbers = new Map<Image, number>();
  readonly #gaps = new Map<string, number>();

  async add(image: Image, limits: Limits): Promise<void> {
    const { bytes } = image;
    if (!bytes || this.#numbers.has(image)) return;
    const twin = this.#distinct.findIndex((picture) => bytesEqual(picture.bytes, bytes));
    this.#numbers.set(image, twin < 0 ? this.#distinct.length : twin);
    if (twin >= 0) return;
    const pixels = await decodeImage(bytes, limits).catch((error) => {
      if (error instanceof MeshkilnError) return undefined;
      throw error;
    });
    this.#distinct.push({ bytes, pixels });
  }

  hasAlpha(image: Image): boolean {
    const pixels = this.#distinct[this.#numbers.get(image) ?? -1]?.pixels;
    return pixels !== undefined && hasAlpha(pixels);
  }

  /** No picture, or one whose file is missing, has the `neutral` level. One that cannot be decoded equals only itself. */
  gap(a?: Channel, b?: Channel, neutral: number = 255): number {
    const [first, second] = [a, b].map((use) =>
      use && this.#numbers.has(use.image) ? `${this.#numbers.get(use.image)}.${use.channel}` : ""
    );
    if (first === second) return 0;
    const key = `${first} ${second} ${neutral}`;
    if (!this.#gaps.has(key)) {
      const [own, other] = [this.#layer(a, neutral), this.#layer(b, neutral)];
      this.#gaps.set(key, own && other ? layerGap(own, other) : 1);
    }
    return this.#gaps.get(key)!;
  }

  #layer(use: Channel | undefined, neutral: number): Layer | undefined {
    const number = use && this.#numbers.get(use.image);
    const pixels = number === undefined
      ? { width: 1, height: 1, data: new Uint8Array(4).fill(neutral) }
      : this.#distinct[number].pixels;
    return pixels && { ...pixels, channel: use?.channel ?? 0 };
  }
}
