// Which way a normal map's green points. Away3D's bitangent is normal x tangent in left-handed space: down the picture.
import { encodeImage, type Pixels } from "../../../../core/image/mod.ts";
import type { Image } from "../../../../core/mod.ts";
import { replaceBytes, withoutExtension } from "../../../edits/images.ts";

export type Green = "up" | "down";

/** The attribute in which a texture of ours states its direction. The number is the version. */
export const GREEN_ATTRIBUTE = "{urn:meshkiln:normals:1}green";

// Larger changes of slope are seams and creases, which would outvote the surface.
const LARGEST_STEP = 0.25;
// Below this correlation, or 3 times that of noise, a picture tells nothing. Baked maps give 0.09 to 0.3.
const LEAST_CORRELATION = 0.03;
const SAMPLED_ROWS = 512;

/**
 * The slopes of a surface have no curl: the slope across changes down the picture just as the slope down changes
 * across it. With green pointing up the two are opposite instead. Undefined where they are unrelated.
 */
export function greenOf({ width, height, data }: Pixels): Green | undefined {
  const slope = (at: number, channel: number): number =>
    (data[at + channel] - 127.5) / Math.max(data[at + 2] - 127.5, 32);
  const held = (step: number): number => Math.max(-LARGEST_STEP, Math.min(LARGEST_STEP, step / 2));
  let [both, reds, greens, count] = [0, 0, 0, 0];
  for (let row = 0; row < height - 1; row += Math.ceil(height / SAMPLED_ROWS)) {
    for (let at = row * width * 4, end = at + (width - 1) * 4; at < end; at += 4) {
      const below = at + width * 4;
      const red = held(slope(below, 0) + slope(below + 4, 0) - slope(at, 0) - slope(at + 4, 0));
      const green = held(slope(at + 4, 1) + slope(below + 4, 1) - slope(at, 1) - slope(below, 1));
      both += red * green;
      reds += red * red;
      greens += green * green;
      if (red !== 0 && green !== 0) count++;
    }
  }
  const correlation = both / Math.sqrt(reds * greens);
  if (!(Math.abs(correlation) > Math.max(LEAST_CORRELATION, 3 / Math.sqrt(count)))) return undefined;
  return correlation > 0 ? "down" : "up";
}

/** Whether a picture leans to blue, and has any green to turn. A grey or flat one has no direction. */
export function hasDirection({ data }: Pixels): boolean {
  let [lean, tilts] = [0, false];
  for (let at = 0; at < data.length; at += 4) {
    lean += 2 * data[at + 2] - data[at] - data[at + 1];
    tilts ||= Math.abs(data[at + 1] - 127.5) > 1;
  }
  return tilts && lean > 32 * data.length / 4;
}

/** Gives `image` these pixels with green pointing the other way, and a path that is not its source's. */
export async function turnGreen(image: Image, pixels: Pixels, to: Green): Promise<void> {
  const data = pixels.data.slice();
  for (let at = 1; at < data.length; at += 4) data[at] = 255 - data[at];
  if (image.path) image.path = `${withoutExtension(image.path)}_${to}.png`;
  replaceBytes(image, await encodeImage({ ...pixels, data }, "image/png"));
}
