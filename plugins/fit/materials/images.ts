import { imageSizeOf } from "../../../core/image/size.ts";
import { imageTypeOf } from "../../../core/image/sniff.ts";
import { countedNames } from "../../../core/internal.ts";
import { counted, type Image, imagesOf, type Scene } from "../../../core/mod.ts";
import { listCauses, replaceBytes, sameSize, type SizeRule, sizeUnder } from "../../edits/images.ts";
import { resamplingFor, usesByImage } from "../../edits/texture_uses.ts";
import { dropTexture, type Fitting } from "./fitting.ts";

/** Types that are chosen for their size, in the file or on the GPU. */
export const PACKED_TYPES = ["webp", "ktx2", "pvr"];

export function takesType({ holds: { images } }: Fitting, type: string | undefined): boolean {
  return !images?.types || (type !== undefined && images.types.includes(type));
}

/**
 * Converts images to a type and a size that the target takes. Only those in the common slots are resized: the rest
 * are either not drawn, or came from the target's own format.
 */
export async function fitImages(scene: Scene, fitting: Fitting): Promise<void> {
  const { format, holds, pictures, report } = fitting;
  const { maxSize, powerOfTwo } = holds.images ?? {};
  const takes = (type: string | undefined): boolean => takesType(fitting, type);
  const allUses = usesByImage(scene);
  const [shrunk, stretched, unpacked, resized]: Image[][] = [[], [], [], []];
  const [refused, unchanged] = [new Map<Image, string>(), new Map<Image, string>()];
  for (const image of imagesOf(scene)) {
    if (!image.bytes) continue;
    const uses = allUses.get(image) ?? [];
    const common = uses.filter(({ slot }) => !slot.includes(":"));
    // Rounding up keeps all the detail.
    const rule: SizeRule = common.length ? { maxSize, toPowerOfTwo: powerOfTwo ? Math.ceil : undefined } : {};
    const type = imageTypeOf(image.bytes)?.mediaType;
    const stored = rule.maxSize || rule.toPowerOfTwo ? imageSizeOf(image.bytes) : undefined;
    if (takes(type) && (!stored || sameSize(stored, sizeUnder(stored, rule)))) continue;

    const pixels = await pictures.pixels(image, image.bytes);
    if (!pixels) {
      if (takes(type)) unchanged.set(image, pictures.causes.get(image)!);
      else if (common.length || uses.length === 0) refused.set(image, pictures.causes.get(image)!);
      continue;
    }
    const size = sizeUnder(pixels, rule);
    if (size.width < pixels.width || size.height < pixels.height) shrunk.push(image);
    else if (!sameSize(size, pixels)) stretched.push(image);
    if (PACKED_TYPES.includes(imageTypeOf(image.bytes)!.extension)) (takes(type) ? resized : unpacked).push(image);
    const asJpeg = takes("image/jpeg") && (type === "image/jpeg" || !takes("image/png"));
    const { encodeImage, resizeImage } = await import("../../../core/image/mod.ts");
    const fitted = resizeImage(pixels, size, resamplingFor(uses));
    replaceBytes(image, await encodeImage(fitted, asJpeg ? "image/jpeg" : "image/png"));
  }

  if (refused.size) {
    const why = `${format} needs ${counted(refused.size, "image")} converted that cannot be read: ${
      listCauses(refused, allUses)
    }`;
    const uses = [...refused.keys()].flatMap((image) => allUses.get(image) ?? []);
    for (const { material, slot } of uses) await dropTexture(fitting, material, slot, why);
    if (uses.length === 0) report.warn("lost-texture", why);
    scene.images = scene.images.filter((image) => !refused.has(image));
  }
  if (unchanged.size) {
    const count = counted(unchanged.size, "image");
    report.warn(
      "unreadable-image",
      `could not resize ${count} for ${format}, whose engines may refuse them: ${listCauses(unchanged, allUses)}`,
    );
  }
  if (shrunk.length) {
    report.warn(
      "lost-precision",
      `${format} takes images up to ${maxSize} pixels; shrank ${
        countedNames(shrunk, "image")
      }, which will look blurrier`,
    );
  }
  const instead = `decoded and stored as ${takes("image/png") ? "PNG" : "JPEG"}`;
  if (unpacked.length) {
    report.note("converted-image", `${format} lacks the compression of ${countedNames(unpacked, "image")}; ${instead}`);
  }
  if (resized.length) {
    const cure = `the pass textures:${powerOfTwo ? "powerOfTwo" : `maxSize=${maxSize}`} can resize and compress`;
    report.note(
      "converted-image",
      `${format} needs ${countedNames(resized, "image")} resized; ${instead}, and ${cure}`,
    );
  }
  if (stretched.length) {
    report.note(
      "resized-image",
      `${format} needs sides that are powers of two; enlarged ${countedNames(stretched, "image")}`,
    );
  }
}
