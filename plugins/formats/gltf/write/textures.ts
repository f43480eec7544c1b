import { imageTypeOf } from "../../../../core/image/sniff.ts";
import { type Image, remembered, type Sampler, type Texture } from "../../../../core/mod.ts";
import type { Entry, TextureInfo } from "../file/document.ts";
import { otherEncodings, referenceFields, textureNames } from "../native.ts";
import { IMAGE_EXTENSIONS, keyOf, MAG_FILTERS, MIN_FILTERS, TRANSFORM, WRAPS } from "../file/tables.ts";
import { encodePath } from "../file/uri.ts";
import type { Accessors } from "./accessors.ts";
import { type Builder, hasFields, unless } from "./builder.ts";

const mediaTypeOf = ({ bytes }: Image): string | undefined => bytes && imageTypeOf(bytes)?.mediaType;

/** The extension that an image needs. One that is missing is judged by its name. */
function extensionFor(image: Image): string | undefined {
  return IMAGE_EXTENSIONS.get(mediaTypeOf(image) ?? `image/${image.path?.split(".").at(-1)?.toLowerCase()}`);
}

/** Writes images, samplers and textures, each distinct one once. */
export class Textures {
  readonly #images = new Map<Image, number>();
  readonly #entries = new Map<string, number>();

  constructor(private readonly builder: Builder, private readonly accessors: Accessors) {}

  imageIndex(image: Image): number {
    return remembered(this.#images, image, () => {
      const extension = extensionFor(image);
      if (extension) this.builder.used.add(extension);
      return this.builder.lists.images.push(this.builder.describe(this.#stored(image), image)) - 1;
    });
  }

  /** A material's reference to a texture. An animated one always has a transform for its tracks to point at. */
  infoOf(texture: Texture, animated: boolean): TextureInfo {
    const info: TextureInfo = {
      index: this.textureIndex(texture),
      texCoord: unless(0, texture.uvSet),
      ...referenceFields.get(texture),
    };
    const { offset = [0, 0], rotation = 0, scale = [1, 1] } = texture.transform ?? {};
    const transform = {
      offset: unless<readonly number[]>([0, 0], offset),
      rotation: unless(0, rotation),
      scale: unless<readonly number[]>([1, 1], scale),
    };
    if (animated || hasFields(transform)) this.builder.extend(info, TRANSFORM, transform);
    return this.builder.describe(info, texture, "texture reference");
  }

  #stored(image: Image): Entry {
    const { context } = this.builder;
    const mimeType = mediaTypeOf(image);
    if (image.bytes && context.extension !== "gltf") {
      return { mimeType, bufferView: this.accessors.addView(image.bytes) };
    }
    const embedded = image.bytes && this.builder.embedded(mimeType!, image.bytes);
    return { uri: embedded ?? encodePath(context.placeImage(image)) };
  }

  textureIndex(texture: Texture): number {
    const names = textureNames.get(texture);
    const sampler = this.builder.describe(
      { name: names?.sampler, ...samplerJson(texture.sampler) },
      texture,
      "sampler",
    );
    const json: Entry = {
      name: names?.texture,
      sampler: hasFields(sampler) ? this.#distinct("samplers", sampler) : undefined,
    };
    for (const image of [...otherEncodings.get(texture) ?? [], texture.image]) {
      const extension = extensionFor(image);
      if (extension) this.builder.extend(json, extension, { source: this.imageIndex(image) });
      else json.source = this.imageIndex(image);
    }
    if (json.source === undefined) this.builder.require(extensionFor(texture.image)!);
    return this.#distinct("textures", this.builder.describe(json, texture));
  }

  #distinct(list: "samplers" | "textures", json: Entry): number {
    return remembered(this.#entries, list + JSON.stringify(json), () => this.builder.lists[list].push(json) - 1);
  }
}

function samplerJson({ wrapU, wrapV, magFilter, minFilter, mipFilter }: Sampler): Record<string, number | undefined> {
  const reduction = (minFilter || mipFilter) &&
    [...MIN_FILTERS].find(([, filters]) =>
      filters.minFilter === (minFilter ?? "linear") && filters.mipFilter === (mipFilter ?? "linear")
    );
  return {
    magFilter: keyOf(MAG_FILTERS, magFilter),
    minFilter: reduction?.[0],
    wrapS: wrapU === "repeat" ? undefined : keyOf(WRAPS, wrapU),
    wrapT: wrapV === "repeat" ? undefined : keyOf(WRAPS, wrapV),
  };
}
