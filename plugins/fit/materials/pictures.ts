import type { ImageSize, Pixels } from "../../../core/image/mod.ts";
import { type Image, type Limits, srgbToLinear, type Texture, type TextureSlot } from "../../../core/mod.ts";
import { originalOf } from "../../edits/encodings.ts";

/** One number for each pixel, as a grey picture. */
export type Plane = Pixels;

/** Decoded pictures are large, and a material's steps need only its last few. */
const KEPT_DECODED = 4;

// Most conversions never look into a picture.
const imaging = () => import("../../../core/image/mod.ts");
const imageEdits = () => import("../../edits/images.ts");

/** Decodes images on demand, and makes each image that derives from others once. */
export class Pictures {
  /** Why each image that failed could not be decoded. */
  readonly causes: Map<Image, string> = new Map();
  /** The images whose content went into derived ones. */
  readonly consumed: Set<Image> = new Set();
  /** For each derived image, those of the input that it was made from. */
  readonly origins: Map<Image, Image[]> = new Map();
  readonly #limits: Limits;
  readonly #decoded = new Map<Uint8Array | undefined, Pixels>();
  readonly #ids = new Map<Image, number>();
  readonly #results = new Map<string, unknown>();
  #unadmitted: readonly Image[];

  constructor(limits: Limits, images: readonly Image[]) {
    [this.#limits, this.#unadmitted] = [limits, images];
  }

  /** Of the image as it was before the `textures` pass encoded it, unless other `bytes` are asked for. */
  async pixels(image: Image, bytes: Uint8Array | undefined = originalOf(image)): Promise<Pixels | undefined> {
    if (this.causes.has(image)) return undefined;
    // All count together, but only once there is something to decode.
    const { admitImages } = await import("../../../core/image/internal.ts");
    admitImages(this.#unadmitted.flatMap((image) => originalOf(image) ?? []), this.#limits);
    this.#unadmitted = [];
    const pixels = this.#decoded.get(bytes) ?? await (await imageEdits()).pixelsOrCause({ bytes }, this.#limits);
    if (typeof pixels === "string") return void this.causes.set(image, pixels);
    this.#decoded.delete(bytes);
    this.#decoded.set(bytes, pixels);
    if (this.#decoded.size > KEPT_DECODED) this.#decoded.delete(this.#decoded.keys().next().value!);
    return pixels;
  }

  /** The numbers that a texture gives its slot. An opacity map that names no channel uses its alpha, if it has any. */
  async plane({ image, channel }: Texture, slot: TextureSlot): Promise<Plane | undefined> {
    const pixels = await this.pixels(image);
    if (!pixels) return undefined;
    const [{ hasAlpha }, { greyOf }] = [await imaging(), await import("../../../core/image/internal.ts")];
    return greyOf(pixels, channel ? "rgba".indexOf(channel) : slot === "opacity" && hasAlpha(pixels) ? 3 : undefined);
  }

  /** The mean, from 0 to 1, of what a texture gives its slot. */
  meanValue(texture: Texture, slot: TextureSlot): Promise<number | undefined> {
    return this.once([texture.image], `mean ${texture.channel} ${slot}`, async () => {
      const [plane, { resizeImage }] = [await this.plane(texture, slot), await imaging()];
      return plane && resizeImage(plane, { width: 1, height: 1 }, { content: "data" }).data[0] / 255;
    });
  }

  /** An image's mean colour, in linear light. */
  meanColor(image: Image): Promise<number[] | undefined> {
    return this.once([image], "mean colour", async () => {
      const [pixels, { resizeImage }] = [await this.pixels(image), await imaging()];
      const mean = pixels && resizeImage(pixels, { width: 1, height: 1 }).data.subarray(0, 3);
      return mean && Array.from(mean, (byte) => srgbToLinear(byte / 255));
    });
  }

  /** A grey picture, for `slot`, of what `curve` makes of a texture's numbers. Both run from 0 to 1. */
  mapped(texture: Texture, slot: TextureSlot, curve: (value: number) => number): Promise<Image | undefined> {
    const table = Uint8ClampedArray.from({ length: 256 }, (_, byte) => curve(byte / 255) * 255);
    return this.derive([texture.image], slot, `${texture.channel} ${table}`, async () => {
      const plane = await this.plane(texture, "roughness");
      return plane && { ...plane, data: plane.data.map((byte, at) => at % 4 === 3 ? 255 : table[byte]) };
    });
  }

  /** The PNG that `make` paints from `sources`, named after the first. `recipe` tells it from their other products. */
  derive(
    sources: readonly Image[],
    suffix: string,
    recipe: string,
    make: () => Promise<Pixels | undefined>,
  ): Promise<Image | undefined> {
    return this.once(sources, `${suffix} ${recipe}`, async () => {
      const pixels = await make();
      if (!pixels) return undefined;
      for (const source of sources) this.consumed.add(source);
      const image = await (await imageEdits()).imageFrom(sources[0], suffix, pixels);
      this.origins.set(image, sources.flatMap((source) => this.origins.get(source) ?? source));
      return image;
    });
  }

  /** What `compute` gives, remembered under some images and a label. */
  async once<Result>(images: readonly Image[], label: string, compute: () => Promise<Result>): Promise<Result> {
    for (const image of images) if (!this.#ids.has(image)) this.#ids.set(image, this.#ids.size);
    const key = `${images.map((image) => this.#ids.get(image))} ${label}`;
    if (!this.#results.has(key)) this.#results.set(key, await compute());
    return this.#results.get(key) as Result;
  }
}

/** The least size that loses nothing of any picture. A wide strip and a tall one, though, do not make a vast square. */
export function coveringSize(pictures: readonly ImageSize[]): ImageSize {
  const area = ({ width, height }: ImageSize): number => width * height;
  const longest = (side: keyof ImageSize): number => pictures.reduce((most, size) => Math.max(most, size[side]), 1);
  const covering = { width: longest("width"), height: longest("height") };
  const { width, height } = pictures.reduce((most, size) => area(size) > area(most) ? size : most);
  return area(covering) <= 4 * width * height ? covering : { width, height };
}
