import * as v from "valibot";
import { definePass, type Pass } from "../../core/mod.ts";
import { glob } from "../edits/name_match.ts";
import { between, flag, wholeBetween } from "../schemas.ts";
import { CODECS, isPacked } from "./_textures/recipe.ts";

/** The options of {@link textures} for resizing, and for PNG and JPEG. */
export interface TexturesOptions {
  /** The longest side, in pixels. Larger images shrink, keeping their proportions. */
  maxSize?: number;
  /** Whether to take each side to the nearest power of two. */
  powerOfTwo?: boolean;
  /** The type to store. With "keep", the default, a resized JPEG, WebP or KTX2 keeps its type, and others become PNG. */
  format?: "keep" | "png" | "jpeg";
  /**
   * From 1 to 100, used as it stands. Giving it also recompresses images that have the type already. When absent, JPEG
   * takes 90, and WebP, KTX2 and PVR the smallest setting that keeps the floors.
   */
  quality?: number;
}

/** All the options of {@link textures}. They have their own name, since programs may switch over the other's formats. */
export interface TexturesCodecOptions extends Omit<TexturesOptions, "format"> {
  /** The type to store, "keep" by default. */
  format?: TexturesOptions["format"] | "webp" | "ktx2" | "pvr";
  /** The codec within WebP, KTX2 or PVR. When absent, each image gets the one that suits it. */
  codec?: "lossy" | "lossless" | "etc1s" | "uastc" | "etc1" | "etc2" | "pvrtc" | "astc" | "plain";
  /** A glob that chooses images by the slots that they fill, such as `baseColor|emissive` or `!normal`. */
  slots?: string;
  /** A glob that chooses images by name or path. */
  match?: string;
  /** The floor for colours: the least PSNR, in decibels. 35 by default. */
  minPsnr?: number;
  /** The floor for normal maps: the largest mean angle, in degrees. 1 by default. */
  maxAngle?: number;
  /** The floor for alpha and other numbers: what 999 pixels in 1000 keep within, in levels of 255. 16 by default. */
  maxChannelError?: number;
  /** Whether an original stays when it is the smaller file. By default it does for WebP, but not for KTX2 and PVR. */
  keepSmaller?: boolean;
}

/**
 * Resizes and re-encodes images. Colour is averaged in linear light and weighted by opacity, and normal maps keep unit
 * length. An image whose alpha is in use never becomes JPEG, and one that needs no change keeps its bytes. For WebP,
 * KTX2 and PVR it measures the error, and reports it.
 */
export const textures: Pass<TexturesCodecOptions> & Pass<TexturesOptions> = definePass({
  name: "textures",
  description: "Resize images, and store them as PNG, JPEG, WebP, KTX2 or PVR.",
  options: v.pipe(
    v.object({
      maxSize: v.optional(wholeBetween(1, 65535, "The longest side, in pixels.")),
      powerOfTwo: flag(false, "Take each side to the nearest power of two."),
      format: v.optional(
        v.pipe(v.picklist(["keep", "png", "jpeg", "webp", "ktx2", "pvr"]), v.description("The type to store.")),
        "keep",
      ),
      codec: v.optional(
        v.pipe(v.picklist(Object.values(CODECS).flat()), v.description("The codec within WebP, KTX2 or PVR.")),
      ),
      quality: v.optional(
        wholeBetween(1, 100, "Used as it stands. Without it, JPEG takes 90 and the floors decide the rest."),
      ),
      slots: v.optional(v.pipe(v.string(), v.description("Only images in these slots. A glob, such as `!normal`."))),
      match: glob("Only images with this name or path."),
      minPsnr: v.optional(between(0, 100, "The floor for colours, in decibels."), 35),
      maxAngle: v.optional(between(0, 180, "The floor for normal maps: their mean error, in degrees."), 1),
      maxChannelError: v.optional(between(0, 255, "The floor for alpha and other numbers, in levels of 255."), 16),
      keepSmaller: v.optional(
        v.pipe(v.boolean(), v.description("Keep an original that is the smaller file. The default for WebP only.")),
      ),
    }),
    v.forward(
      v.check(
        ({ format, codec }) => !codec || (isPacked(format) && CODECS[format].includes(codec)),
        ({ input: { codec } }) =>
          `${codec} needs format=${Object.entries(CODECS).find(([, all]) => all.includes(codec!))![0]}`,
      ),
      ["codec"],
    ),
  ),
  async run(scene, context): Promise<void> {
    await (await import("./_textures/mod.ts")).recodeImages(scene, context);
  },
});
