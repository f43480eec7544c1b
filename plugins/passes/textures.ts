import * as v from "valibot";
import { encodeImage, hasAlpha, imageSizeOf, imageTypeOf, resizeImage } from "../../core/image/mod.ts";
import { countedNames } from "../../core/internal.ts";
import { counted, definePass, type Image, imagesOf, type Pass, type PassContext } from "../../core/mod.ts";
import { flag, wholeBetween } from "../schemas.ts";
import { listCauses, pixelsOrCause, replaceBytes, sameSize, type SizeRule, sizeUnder } from "../edits/images.ts";
import { mayReadAlpha, resamplingFor, type Use, usesByImage } from "../edits/texture_uses.ts";

/** The options of {@link textures}. */
export interface TexturesOptions {
  /** The longest side, in pixels. Larger images shrink, keeping their proportions. */
  maxSize?: number;
  /** Whether to take each side to the nearest power of two. */
  powerOfTwo?: boolean;
  /** The type to store. With "keep", the default, JPEG stays JPEG and any other image that is resized becomes PNG. */
  format?: "keep" | "png" | "jpeg";
  /** JPEG quality from 1 to 100, 90 when absent. Giving it also recompresses each JPEG that it makes smaller. */
  quality?: number;
}

/** What could not be done as asked. */
interface Exceptions {
  readonly unreadable: Map<Image, string>;
  readonly transparent: Image[];
}

/**
 * Resizes and re-encodes images. Colour is averaged in linear light and weighted by opacity, and normal maps keep unit
 * length. An image whose alpha is in use never becomes JPEG, and one that needs no change keeps its bytes.
 */
export const textures: Pass<TexturesOptions> = definePass({
  name: "textures",
  description: "Resize images, and store them as PNG or JPEG.",
  options: v.object({
    maxSize: v.optional(wholeBetween(1, 65535, "The longest side, in pixels.")),
    powerOfTwo: flag(false, "Take each side to the nearest power of two."),
    format: v.optional(
      v.pipe(v.picklist(["keep", "png", "jpeg"]), v.description("The type to store. Alpha that is in use stays PNG.")),
      "keep",
    ),
    quality: v.optional(wholeBetween(1, 100, "JPEG quality, 90 when absent. Giving it also recompresses JPEGs.")),
  }),
  async run(scene, context): Promise<void> {
    const uses = usesByImage(scene);
    const exceptions: Exceptions = { unreadable: new Map(), transparent: [] };
    for (const image of imagesOf(scene)) await rewrite(image, uses.get(image) ?? [], exceptions, context);
    const { unreadable, transparent } = exceptions;
    if (unreadable.size) {
      context.warn(
        "unreadable-image",
        `left ${counted(unreadable.size, "image")} unchanged: ${listCauses(unreadable)}`,
      );
    }
    if (transparent.length) {
      context.note("kept-alpha", `JPEG has no alpha; stored ${countedNames(transparent, "image")} as PNG`);
    }
  },
});

async function rewrite(
  image: Image,
  uses: readonly Use[],
  exceptions: Exceptions,
  { options, limits }: PassContext<TexturesOptions>,
): Promise<void> {
  const { bytes } = image;
  if (!bytes) return;
  const { maxSize, powerOfTwo, format, quality } = options;
  const rule: SizeRule = { maxSize, toPowerOfTwo: powerOfTwo ? Math.round : undefined };
  const stored = imageTypeOf(bytes)?.mediaType;
  const size = imageSizeOf(bytes);
  const resizes = size ? !sameSize(size, sizeUnder(size, rule)) : Boolean(maxSize || powerOfTwo);
  let type: "image/png" | "image/jpeg" = format === "jpeg" || (format === "keep" && stored === "image/jpeg")
    ? "image/jpeg"
    : "image/png";
  const recompresses = type === "image/jpeg" && quality !== undefined;
  if (!resizes && !recompresses && (format === "keep" || type === stored)) return;

  const pixels = await pixelsOrCause(image, limits);
  if (typeof pixels === "string") return void exceptions.unreadable.set(image, pixels);
  if (type === "image/jpeg" && mayReadAlpha(uses) && hasAlpha(pixels)) {
    exceptions.transparent.push(image);
    type = "image/png";
    if (!resizes && type === stored) return;
  }
  const encoded = await encodeImage(resizeImage(pixels, sizeUnder(pixels, rule), resamplingFor(uses)), type, {
    quality,
  });
  if (resizes || type !== stored || encoded.length < bytes.length) replaceBytes(image, encoded);
}
