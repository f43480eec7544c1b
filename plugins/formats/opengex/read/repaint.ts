// OpenGEX combines some textures with a colour in ways that the scene cannot state, so the colour goes into the picture.
import { encodeImage } from "../../../../core/image/codecs.ts";
import { hasAlpha, type Pixels } from "../../../../core/image/pixels.ts";
import { clamp } from "../../../../core/internal.ts";
import { type Image, linearToSrgb, remembered, srgbToLinear, type Texture, type Vec3 } from "../../../../core/mod.ts";
import { pixelsOrCause, withoutExtension } from "../../../edits/images.ts";
import { SOURCE_PICTURE } from "../native.ts";
import type { Reading } from "./reading.ts";

/** Makes a transparency texture one of opacity. A picture with alpha lets light through where that is low. */
export function toOpacity(texture: Texture, transparency: number, reading: Reading): Promise<boolean> {
  return repaint(texture, "opacity", [transparency], reading, (pixels) => {
    const [{ data }, usesAlpha] = [pixels, hasAlpha(pixels)];
    for (let at = 0; at < data.length; at += 4) {
      const clear = usesAlpha ? 255 - data[at + 3] : (data[at] + data[at + 1] + data[at + 2]) / 3;
      data[at] = data[at + 1] = data[at + 2] = Math.round(255 - clamp(transparency) * clear);
      data[at + 3] = 255;
    }
  });
}

/** Makes an emission texture its sum with `color`, as a share of the brightest that can be: 1 + `color`. */
export function addColor(texture: Texture, color: Vec3, reading: Reading): Promise<boolean> {
  return repaint(texture, "emission", color, reading, ({ data }) => {
    color.forEach((part, k) => {
      const table = Uint8ClampedArray.from(
        { length: 256 },
        (_, byte) => 255 * linearToSrgb((srgbToLinear(byte / 255) + part) / (1 + part)),
      );
      for (let at = k; at < data.length; at += 4) data[at] = table[data[at]];
    });
  });
}

/** Says whether the picture could be read. */
async function repaint(
  texture: Texture,
  suffix: string,
  recipe: readonly number[],
  { repainted, context }: Reading,
  paint: (pixels: Pixels) => void,
): Promise<boolean> {
  const { image } = texture;
  const made = await remembered(
    remembered(repainted, image, () => new Map()),
    `${suffix} ${recipe}`,
    async (): Promise<Image | undefined> => {
      const decoded = await pixelsOrCause(image, context.limits);
      if (typeof decoded === "string") return undefined;
      const pixels = { ...decoded, data: decoded.data.slice() };
      paint(pixels);
      const path = `${withoutExtension(image.path ?? image.name)}_${suffix}.png`;
      return { name: `${image.name}_${suffix}`, path, bytes: await encodeImage(pixels, "image/png") };
    },
  );
  if (!made) return false;
  SOURCE_PICTURE.set(texture, { image, made: made.bytes });
  texture.image = made;
  return true;
}
