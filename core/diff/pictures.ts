import { MeshkilnError } from "../errors.ts";
import { admitImages } from "../image/budget.ts";
import { decodeImage, hasAlpha, type Pixels } from "../image/mod.ts";
import { greyOf, holdsNormals } from "../image/pixels.ts";
import { bytesEqual } from "../io/bytes.ts";
import type { Limits } from "../limits.ts";
import { remembered } from "../remembered.ts";
import type { Image } from "../scene/model.ts";
import { inverseAgreement, type Layer, layerGap, productOf, slopeAgreement } from "./pixels.ts";

/** As a channel, the mean of red, green and blue. */
export const GREY = -1;

/** One channel of an image. */
export interface Channel {
  image: Image;
  channel: number;
  /** Another that multiplies it. */
  times?: Channel;
}

interface Picture {
  number: number;
  bytes: Uint8Array;
  /** Bit 0 when the first asset has it, and bit 1 when the second has. */
  sides: number;
  pixels?: Pixels;
}

const LEAST_AGREEMENT = 0.6;

/** The distinct pictures of two assets. One that is not decoded equals only itself. */
export class Pictures {
  /** Whether an answer so far was a guess, for want of `decode`. */
  hasGuessed = false;
  readonly #distinct: Picture[] = [];
  readonly #pictures = new Map<Image, Picture>();
  readonly #answers = new Map<string, number>();
  #isDecoded = false;

  constructor(sides: readonly Image[][]) {
    const byLength = new Map<number, Picture[]>();
    sides.forEach((images, side) => {
      for (const image of images) {
        const { bytes } = image;
        if (!bytes) continue;
        const rivals = remembered(byLength, bytes.length, () => []);
        let picture = rivals.find((rival) => bytesEqual(rival.bytes, bytes));
        if (!picture) {
          rivals.push(picture = { number: this.#distinct.length, bytes, sides: 0 });
          this.#distinct.push(picture);
        }
        picture.sides |= 1 << side;
        this.#pictures.set(image, picture);
      }
    });
  }

  /** Whether both assets have the same files, so that they can well be compared without decoding any. */
  get areShared(): boolean {
    return this.#distinct.every(({ sides }) => sides === 3);
  }

  async decode(limits: Limits): Promise<void> {
    const refused = admitImages(this.#distinct.map(({ bytes }) => bytes), limits);
    for (const picture of this.#distinct.filter(({ bytes }) => !refused.has(bytes))) {
      picture.pixels = await decodeImage(picture.bytes, limits).catch((error) => {
        if (error instanceof MeshkilnError) return undefined;
        throw error;
      });
    }
    [this.#isDecoded, this.hasGuessed] = [true, false];
    this.#answers.clear();
  }

  hasAlpha(image: Image): boolean {
    return this.#test(image, "alpha", hasAlpha);
  }

  holdsNormals(image: Image): boolean {
    return this.#test(image, "normals", holdsNormals);
  }

  /** No picture, or one whose file is missing, has the `neutral` level. */
  gap(a?: Channel, b?: Channel, neutral: number = 255): number {
    if (this.#keyOf(a) === this.#keyOf(b)) return 0;
    return this.#answer(`gap ${neutral}`, a, b, neutral, layerGap) ?? 1;
  }

  /** Whether a normal map is what a height map would make. */
  isSlopeOf(normals: Image, heights: Channel): boolean {
    return (this.#answer("slope", heights, { image: normals, channel: 0 }, 128, slopeAgreement) ?? 0) > LEAST_AGREEMENT;
  }

  /** Whether one is dark where the other is light, as a gloss map is to a roughness map. */
  areInverse(a: Channel, b: Channel): boolean {
    return (this.#answer("inverse", a, b, 255, inverseAgreement) ?? 0) > LEAST_AGREEMENT;
  }

  #test(image: Image, question: string, test: (pixels: Pixels) => boolean): boolean {
    const picture = this.#pictures.get(image);
    const look = (): number => Number(Boolean(picture?.pixels && test(picture.pixels)));
    this.hasGuessed ||= !this.#isDecoded;
    return remembered(this.#answers, `${question} ${picture?.number}`, look) === 1;
  }

  #keyOf(use?: Channel): string {
    const picture = use && this.#pictures.get(use.image);
    return (picture ? `${picture.number}.${use.channel}` : "") + (use?.times ? `*${this.#keyOf(use.times)}` : "");
  }

  #layerOf(use: Channel | undefined, neutral: number): Layer | undefined {
    const plain = { width: 1, height: 1, data: new Uint8Array(4).fill(neutral) };
    const { pixels } = use && this.#pictures.get(use.image) || { pixels: plain };
    const channel = use?.channel ?? 0;
    const layer = pixels && (channel === GREY ? { ...greyOf(pixels), channel: 0 } : { ...pixels, channel });
    if (!layer || !use?.times) return layer;
    const factors = this.#layerOf(use.times, neutral);
    return factors && productOf(layer, factors);
  }

  #answer(
    question: string,
    a: Channel | undefined,
    b: Channel | undefined,
    neutral: number,
    measure: (a: Layer, b: Layer) => number,
  ): number | undefined {
    this.hasGuessed ||= !this.#isDecoded;
    const key = `${question} ${this.#keyOf(a)} ${this.#keyOf(b)}`;
    if (this.#answers.has(key)) return this.#answers.get(key);
    const [own, other] = [a, b].map((use) => this.#layerOf(use, neutral));
    return own && other && remembered(this.#answers, key, () => measure(own, other));
  }
}
