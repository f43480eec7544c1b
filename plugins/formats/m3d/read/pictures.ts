import { type Image, type Limits, type ReadContext, remembered } from "../../../../core/mod.ts";
import type { Asset, M3dDocument } from "../file/document.ts";
import { isPng, seeThroughPixels } from "../shared/png.ts";

const IMAGE_FILE = /\.(png|jpe?g|tga|bmp|dds|webp)$/i;

/** Finds the image that a texture name means: an embedded one, a listed file, or a file of that name. */
export class Pictures {
  /** Embedded assets and listed files that are not images. */
  readonly otherAssets: Asset[] = [];
  readonly otherFiles: string[] = [];
  /** Undefined for the name of a script. */
  readonly #byName = new Map<string, Image | undefined>();
  readonly #seeThrough = new Map<Image, Promise<boolean>>();
  readonly #context: Pick<ReadContext, "findImage">;

  private constructor(context: Pick<ReadContext, "findImage">) {
    this.#context = context;
  }

  static async of(document: M3dDocument, context: Pick<ReadContext, "findImage">): Promise<Pictures> {
    const pictures = new Pictures(context), byName = pictures.#byName;
    for (const asset of document.assets) {
      const { name, bytes } = asset;
      const isImage = isPng(bytes) || (await import("../../../../core/image/mod.ts")).imageTypeOf(bytes) !== undefined;
      if (!isImage) pictures.otherAssets.push(asset);
      if (!byName.has(name)) byName.set(name, isImage ? { name, bytes } : undefined);
    }
    for (const file of document.assetFiles) {
      const isImage = IMAGE_FILE.test(file);
      const name = file.split(/[\\/]/).at(-1)!.replace(/\.png$/i, "");
      if (!isImage) pictures.otherFiles.push(file);
      if (!byName.has(name)) byName.set(name, isImage ? await context.findImage(file) : undefined);
    }
    return pictures;
  }

  /** All that have been embedded, listed or asked for. */
  get images(): Image[] {
    return [...new Set(this.#byName.values())].filter((image) => image !== undefined);
  }

  async find(name: string): Promise<Image | undefined> {
    if (!this.#byName.has(name)) {
      const [first, second] = IMAGE_FILE.test(name) ? [name, `${name}.png`] : [`${name}.png`, name];
      this.#byName.set(name, await this.#context.findImage(first, [second]));
    }
    return this.#byName.get(name);
  }

  isSeeThrough(image: Image, limits: Limits): Promise<boolean> {
    // One with alpha that is too large to look at may be, and blending does an opaque one no harm.
    return remembered(this.#seeThrough, image, () => seeThroughPixels(image, limits).then(Boolean, () => true));
  }
}
