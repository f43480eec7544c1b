import { imageTypeOf } from "../../../../core/image/sniff.ts";
import { createTexture, type Image, remembered, type Sampler, type Texture, type Vec2 } from "../../../../core/mod.ts";
import { otherEncodings, textureNames } from "../native.ts";
import { MAG_FILTERS, MIN_FILTERS, SOURCE_EXTENSIONS, TRANSFORM, WRAPS } from "../file/tables.ts";
import { decodePath, isDataUri } from "../file/uri.ts";
import { type Buffers, embeddedBytes } from "./buffers.ts";
import type { Fields } from "../file/fields.ts";
import type { Source } from "./source.ts";

/** The file's images in order, with undefined for embedded data that is no image. */
export async function readImages(source: Source, buffers: Buffers): Promise<(Image | undefined)[]> {
  const images: (Image | undefined)[] = [];
  for (const fields of source.root.objects("images")) {
    const uri = fields.string("uri");
    let image: Image | undefined;
    if (uri && !isDataUri(uri)) {
      const path = decodePath(uri);
      image = await source.context.findImage(path, path === uri ? [] : [uri]);
    } else {
      const bytes = uri
        ? embeddedBytes(fields)
        : fields.has("bufferView")
        ? buffers.bytesFor(fields)
        : new Uint8Array();
      source.spend("decompressedBytes", bytes.length, fields);
      if (imageTypeOf(bytes)) image = { name: "", bytes };
      else source.warn("not-an-image", "left out # holding no known kind of picture", "image", fields.pointer);
    }
    images.push(image && source.annotations.apply(image, fields));
  }
  return images;
}

/** Turns a material's references into Texture objects. */
export class Textures {
  /** By the JSON pointer of the reference, for the tracks that point there. */
  readonly byPointer = new Map<string, Texture[]>();
  readonly #textures: Fields[];
  readonly #samplers: Fields[];
  readonly #loose = new Map<number, Texture | undefined>();

  constructor(private readonly source: Source, private readonly images: (Image | undefined)[]) {
    this.#textures = source.root.objects("textures");
    this.#samplers = source.root.objects("samplers");
  }

  /** A new Texture for the reference under `key`, unless there is none or it leads to no image. */
  read(owner: Fields, key: string, channel?: Texture["channel"]): Texture | undefined {
    const info = owner.object(key);
    if (!info) return undefined;
    const texture = this.#make(info.requiredReference("index", this.#textures));
    if (!texture) return void this.source.warn("lost-texture", "dropped # with no image", "texture", info.pointer);
    const transform = info.extension(TRANSFORM);
    const uvSet = info.count("texCoord", 0);
    texture.uvSet = transform?.count("texCoord", uvSet) ?? uvSet;
    const strength = info.number("scale") ?? info.number("strength") ?? 1;
    if (strength !== 1) texture.strength = strength;
    if (channel) texture.channel = channel;
    if (transform) {
      texture.transform = {
        offset: transform.numbers<Vec2>("offset", 2) ?? [0, 0],
        rotation: transform.number("rotation") ?? 0,
        scale: transform.numbers<Vec2>("scale", 2) ?? [1, 1],
      };
    }
    this.source.annotations.apply(texture, info, [TRANSFORM], "texture reference");
    this.byPointer.set(info.pointer, [...this.byPointer.get(info.pointer) ?? [], texture]);
    return texture;
  }

  /** A Texture outside any material, for an extension that refers to one by number. */
  at(index: number): Texture | undefined {
    return this.#textures[index] && remembered(this.#loose, index, () => this.#make(this.#textures[index]));
  }

  #make(fields: Fields): Texture | undefined {
    const [image, ...others] = [fields, ...SOURCE_EXTENSIONS.map((name) => fields.extension(name))]
      .flatMap((holder) => holder?.reference("source", this.images) ?? [])
      .sort((a, b) => Number(!a.bytes) - Number(!b.bytes));
    if (!image) return undefined;
    const sampler = fields.reference("sampler", this.#samplers);
    const texture = createTexture({ image, ...(sampler && { sampler: readSampler(sampler) }) });
    const names = { texture: fields.string("name"), sampler: sampler?.string("name") };
    if (names.texture || names.sampler) textureNames.set(texture, names);
    if (others.length) otherEncodings.set(texture, others);
    if (sampler) this.source.annotations.apply(texture, sampler, [], "sampler");
    return this.source.annotations.apply(texture, fields, SOURCE_EXTENSIONS);
  }
}

/** A value that glTF does not define falls back to the default, as it does in engines. */
function readSampler(fields: Fields): Sampler {
  const magFilter = MAG_FILTERS.get(fields.number("magFilter")!);
  return {
    wrapU: WRAPS.get(fields.number("wrapS")!) ?? "repeat",
    wrapV: WRAPS.get(fields.number("wrapT")!) ?? "repeat",
    ...(magFilter && { magFilter }),
    ...MIN_FILTERS.get(fields.number("minFilter")!),
  };
}
