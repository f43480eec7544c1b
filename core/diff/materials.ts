import { MeshkilnError } from "../errors.ts";
import { decodeImage, type Pixels } from "../image/mod.ts";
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
  const maps = [pictures.gap(opacityOf(a), opacityOf(b))];
  for (const slot of new Set([...texturesOf(a), ...texturesOf(b)].map(([slot]) => slot))) {
    const pair = [a.textures[slot], b.textures[slot]];
    if (slot === "opacity") continue;
    if (slot !== "baseColor" && pair.includes(undefined)) terms.push(1);
    else {
      for (const channel of COLOR_SLOTS.includes(slot) ? [0, 1, 2] : [undefined]) {
        const [own, other] = pair.map((texture) =>
          texture && { image: texture.image, channel: channel ?? channelOf(texture) }
        );
        maps.push(pictures.gap(own, other));
      }
    }
  }
  return { emissive: largestGap(a.emissive, b.emissive), texture: Math.max(...maps), shading: Math.max(...terms) };
}

interface Channel {
  image: Image;
  channel: number;
}

const channelOf = ({ channel = "r" }: Texture): number => "rgba".indexOf(channel);

function opacityOf({ alphaMode, textures: { opacity, baseColor } }: Material): Channel | undefined {
  if (alphaMode === "opaque") return undefined;
  return opacity
    ? { image: opacity.image, channel: channelOf(opacity) }
    : baseColor && { image: baseColor.image, channel: 3 };
}

const WHITE: Pixels = { width: 1, height: 1, data: Uint8Array.of(255, 255, 255, 255) };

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

  /** No picture, or one whose file is missing, draws as white. One that cannot be decoded equals only itself. */
  gap(a?: Channel, b?: Channel): number {
    const [first, second] = [a, b].map((use) =>
      use && this.#numbers.has(use.image) ? `${this.#numbers.get(use.image)}.${use.channel}` : ""
    );
    if (first === second) return 0;
    const key = `${first} ${second}`;
    if (!this.#gaps.has(key)) {
      const [own, other] = [this.#layer(a), this.#layer(b)];
      this.#gaps.set(key, own && other ? layerGap(own, other) : 1);
    }
    return this.#gaps.get(key)!;
  }

  #layer(use?: Channel): Layer | undefined {
    const number = use && this.#numbers.get(use.image);
    const pixels = number === undefined ? WHITE : this.#distinct[number].pixels;
    return pixels && { ...pixels, channel: use?.channel ?? 0 };
  }
}
