import type { ImageSize, Pixels } from "../../core/image/pixels.ts";
import { imageTypeOf } from "../../core/image/sniff.ts";
import { type Image, type Limits, MeshkilnError, quote, type Scene, type Texture } from "../../core/mod.ts";
import { type Use, usesByImage } from "./texture_uses.ts";

/** What stands for a map that a material lacks. */
export const WHITE_PIXEL: Pixels = { width: 1, height: 1, data: Uint8Array.of(255, 255, 255, 255) };

export interface SizeRule {
  maxSize?: number;
  /** Takes a side's base-2 logarithm to a whole number. Any side is allowed when absent. */
  toPowerOfTwo?: (exponent: number) => number;
}

/** The size that `rule` asks for. Shrinking to `maxSize` keeps the proportions. */
export function sizeUnder({ width, height }: ImageSize, { maxSize = Infinity, toPowerOfTwo }: SizeRule): ImageSize {
  const factor = Math.min(1, maxSize / Math.max(width, height));
  const fit = (side: number): number => {
    const scaled = Math.max(1, Math.round(side * factor));
    return toPowerOfTwo ? 2 ** Math.min(toPowerOfTwo(Math.log2(scaled)), Math.floor(Math.log2(maxSize))) : scaled;
  };
  return { width: fit(width), height: fit(height) };
}

export function sameSize(a: ImageSize, b: ImageSize): boolean {
  return a.width === b.width && a.height === b.height;
}

/** An image's pixels, or in words why there are none. */
export async function pixelsOrCause({ bytes }: Pick<Image, "bytes">, limits: Limits): Promise<Pixels | string> {
  if (!bytes) return "its file is missing";
  const { admitImages } = await import("../../core/image/internal.ts");
  const { decodeImage } = await import("../../core/image/mod.ts");
  try {
    return admitImages([bytes], limits).get(bytes) ?? await decodeImage(bytes, limits);
  } catch (error) {
    if (error instanceof MeshkilnError) return error.message;
    throw error;
  }
}

/** A PNG of `pixels` that is named after `source`. */
export async function imageFrom({ name, path }: Image, suffix: string, pixels: Pixels): Promise<Image> {
  const { encodeImage } = await import("../../core/image/mod.ts");
  return {
    name: name ? `${withoutExtension(name)}_${suffix}` : suffix,
    bytes: await encodeImage(pixels, "image/png"),
    ...(path && { path: `${withoutExtension(path)}_${suffix}.png` }),
  };
}

/** Gives each texture the picture that `repaint` makes of its own, if it makes one. Images left unused are removed. */
export async function repaintTextures(
  scene: Scene,
  textures: readonly Texture[],
  suffix: string,
  limits: Limits,
  repaint: (pixels: Pixels) => Pixels | undefined,
): Promise<void> {
  const replaced = new Set<Image>();
  for (const [image, users] of Map.groupBy(textures, ({ image }) => image)) {
    const pixels = await pixelsOrCause(image, limits), painted = typeof pixels !== "string" && repaint(pixels);
    if (!painted) continue;
    const made = await imageFrom(image, suffix, painted);
    for (const texture of users) texture.image = made;
    replaced.add(image);
  }
  const used = usesByImage(scene);
  scene.images = scene.images.filter((image) => used.has(image) || !replaced.has(image));
}

/** Gives an image new contents, and its path the extension that goes with them. */
export function replaceBytes(image: Image, bytes: Uint8Array): void {
  const { extension } = imageTypeOf(bytes)!;
  image.bytes = bytes;
  if (!image.path || image.path.toLowerCase().replace(/jpeg$/, "jpg").endsWith(`.${extension}`)) return;
  image.path = `${withoutExtension(image.path)}.${extension}`;
}

export function withoutExtension(path: string): string {
  return path.replace(/(?<=[^/])\.[a-z\d]{1,4}$/i, "");
}

/** What messages call an image. Many have no name, and are known by their first use. */
export function labelOf({ name, path }: Image, [use]: readonly Use[] = []): string {
  return name || path || (use ? `${use.material.name} ${use.slot}`.trim() : "");
}

/** Images that could not be read, as a message lists them: `"a.pvr" (why), ...`. */
export function listCauses(causes: ReadonlyMap<Image, string>, uses?: ReadonlyMap<Image, Use[]>): string {
  const shown = [...causes].slice(0, 3)
    .map(([image, cause]) => `${quote(image.path ?? labelOf(image, uses?.get(image)))} (${cause})`);
  return shown.join(", ") + (causes.size > shown.length ? ` and ${causes.size - shown.length} more` : "");
}
