import { type Pixels, resizeImage } from "../image/mod.ts";
import { linearToSrgb, srgbToLinear } from "../math/color.ts";
import { clamp } from "../math/scalar.ts";

/** One channel of a picture. */
export interface Layer extends Pixels {
  channel: number;
}

const LINEAR = Float64Array.from({ length: 256 }, (_, level) => srgbToLinear(level / 255));

/**
 * The largest difference, from 0 to 1, between the means of matching cells of two layers. Pictures of one size are
 * compared in up to 256 cells a side. Otherwise cells are coarse, so that resizing alone makes no difference.
 */
export function layerGap(a: Layer, b: Layer): number {
  const sameSize = a.width === b.width && a.height === b.height;
  const cellsAlong = (side: "width" | "height"): number => {
    const [least, most] = [Math.min(a[side], b[side]), Math.max(a[side], b[side])];
    return sameSize || least === 1 ? Math.min(most, 256) : Math.max(Math.min(least, 2), Math.min(64, least >> 4));
  };
  const [columns, rows] = [cellsAlong("width"), cellsAlong("height")];
  const [own, other] = [cellMeans(a, columns, rows), cellMeans(b, columns, rows)];
  return own.reduce((most, mean, cell) => Math.max(most, Math.abs(linearToSrgb(mean) - linearToSrgb(other[cell]))), 0);
}

/** Means in linear light, each pixel weighed by the area it has in the cell. */
function cellMeans({ width, height, data, channel }: Layer, columns: number, rows: number): Float64Array {
  const means = new Float64Array(columns * rows);
  const [across, down] = [width / columns, height / rows];
  for (let cell = 0; cell < means.length; cell++) {
    const [left, top] = [cell % columns * across, Math.floor(cell / columns) * down];
    const [right, bottom] = [Math.min(width, left + across), Math.min(height, top + down)];
    for (let y = Math.floor(top); y < bottom; y++) {
      const share = (Math.min(bottom, y + 1) - Math.max(top, y)) / (across * down);
      for (let x = Math.floor(left); x < right; x++) {
        means[cell] += LINEAR[data[(y * width + x) * 4 + channel]] * share *
          (Math.min(right, x + 1) - Math.max(left, x));
      }
    }
  }
  return means;
}

/** At the size of the larger. */
export function productOf(a: Layer, b: Layer): Layer {
  const size = a.width * a.height > b.width * b.height ? a : b;
  const [own, other] = [a, b].map((layer) => resizeImage(layer, size, { content: "data" }).data);
  const data = new Uint8Array(own.length);
  for (let at = 0; at < data.length; at += 4) data[at] = own[at + a.channel] * other[at + b.channel] / 255 + 0.5;
  return { width: size.width, height: size.height, data, channel: 0 };
}

/** Both layers at the size of the smaller, but large enough that what the other shows does not vanish. */
function inOneSize(a: Layer, b: Layer): Layer[] {
  const common = (own: number, other: number): number => clamp(8, Math.min(own, other), Math.max(own, other));
  const size = { width: common(a.width, b.width), height: common(a.height, b.height) };
  return [a, b].map((layer) => ({ ...resizeImage(layer, size, { content: "data" }), channel: layer.channel }));
}

/** How well one layer falls where the other rises: 1 when it always does, by whatever curve, and about 0 by chance. */
export function inverseAgreement(a: Layer, b: Layer): number {
  const [own, other] = inOneSize(a, b), count = own.width * own.height;
  // Pixels are paired with far ones, since neighbours may differ by noise alone.
  const apart = Math.ceil(count * 0.382);
  const riseOf = ({ data, channel }: Layer, at: number): number =>
    data[(at + apart) % count * 4 + channel] - data[at * 4 + channel];
  let [against, both, either] = [0, 0, 0];
  for (let at = 0; at < count; at++) {
    const first = riseOf(own, at), second = riseOf(other, at);
    against -= first * second;
    both += Math.abs(first * second);
    either |= first | second;
  }
  return both ? against / both : Number(either === 0);
}

/**
 * How well a normal map leans the way that a height map slopes: 1 when it does everywhere, whatever the strength, and
 * about 0 when they are unrelated.
 */
export function slopeAgreement(a: Layer, b: Layer): number {
  const [{ width, height, data, channel }, normals] = inOneSize(a, b);
  const level = (x: number, y: number): number =>
    data[((y + height) % height * width + (x + width) % width) * 4 + channel];
  let [both, slopes, leans] = [0, 0, 0];
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += 4) {
      const right = level(x - 1, y) - level(x + 1, y), up = level(x, y + 1) - level(x, y - 1);
      const red = normals.data[at] - 128, green = normals.data[at + 1] - 128;
      both += right * red + up * green;
      slopes += right * right + up * up;
      leans += red * red + green * green;
    }
  }
  return slopes && leans ? both / Math.sqrt(slopes * leans) : Number(slopes === leans);
}
