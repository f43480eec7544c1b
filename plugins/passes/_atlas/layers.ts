// The pictures of an atlas, and how a material's maps and factors are painted into them.
import { blankPixels } from "../../../core/image/internal.ts";
import { type ImageSize, type Pixels, resizeImage } from "../../../core/image/mod.ts";
import { linearToSrgb, type Material, srgbToLinear, type Texture, type TextureSlot } from "../../../core/mod.ts";
import { WHITE_PIXEL } from "../../edits/images.ts";
import { channelsOf, resamplingFor } from "../../edits/texture_uses.ts";

/** Where a slot's values go. */
export interface Term {
  readonly slot: TextureSlot;
  /** The picture that it shares with other terms. */
  readonly picture: string;
  /** Its one channel there. A colour or a normal takes all. */
  readonly channel?: "r" | "g" | "b";
  /** What the map multiplies. A term without a factor has none to make up for. */
  factorOf?(material: Material): readonly number[] | undefined;
  setFactor?(material: Material, factor: number[]): void;
}

const metalRoughTerm = (slot: "metallic" | "roughness", channel: Term["channel"]): Term => ({
  slot,
  picture: "surface",
  channel,
  factorOf: ({ metalRough }) => metalRough && [metalRough[slot]],
  setFactor: (material, [value]) => material.metalRough = { ...material.metalRough!, [slot]: value },
});

export const TERMS: readonly Term[] = [
  {
    slot: "baseColor",
    picture: "color",
    factorOf: (
      { baseColor: [red, green, blue, alpha], alphaMode, blending },
    ) => [red, green, blue, alphaMode === "opaque" && !blending ? 1 : alpha],
    setFactor: (material, [red, green, blue, alpha]) => material.baseColor = [red, green, blue, alpha],
  },
  {
    slot: "emissive",
    picture: "emissive",
    factorOf: ({ emissive }) => emissive,
    setFactor: (material, [red, green, blue]) => material.emissive = [red, green, blue],
  },
  { slot: "normal", picture: "normal" },
  { slot: "specular", picture: "specular" },
  { slot: "occlusion", picture: "surface", channel: "r" },
  metalRoughTerm("roughness", "g"),
  metalRoughTerm("metallic", "b"),
];

/** A rectangle of a page, without its padding. */
export interface Cell extends ImageSize {
  readonly left: number;
  readonly top: number;
}

/** What `material` gives a term at `size`, once the atlas's own `factor` is taken out. One channel comes as a grey. */
export function valuesOfTerm(
  term: Term,
  material: Material,
  picture: Pixels | undefined,
  size: ImageSize,
  factor: readonly number[] = [],
): Pixels {
  const { slot } = term;
  const texture = material.textures[slot];
  const source = texture ? resizeImage(picture!, size, resamplingFor([{ material, slot, texture }])) : WHITE_PIXEL;
  const [values, from] = [blankPixels(source), source.data];
  const strength = texture?.strength ?? 1;
  if (slot === "normal") return strength === 1 ? source : tilted(source, strength);
  const shares = term.factorOf?.(material)?.map((value, k) => factor[k] ? value / factor[k] : 1) ?? [];
  if (term.channel) {
    const own = texture?.channel ? "rgba".indexOf(texture.channel) : -1;
    for (let at = 0; at < from.length; at += 4) {
      const level = own < 0 ? (from[at] + from[at + 1] + from[at + 2]) / 3 : from[at + own];
      values.data[at] = Math.max(0, Math.round((255 + (level - 255) * strength) * (shares[0] ?? 1)));
    }
    return values;
  }
  const keepsAlpha = texture === undefined || channelsOf({ material, slot, texture }).includes("a");
  for (let k = 0; k < 4; k++) {
    const share = shares[k] ?? 1;
    const table = Uint8Array.from(
      { length: 256 },
      (_, level) =>
        Math.round(k < 3 ? 255 * linearToSrgb(srgbToLinear(level / 255) * share) : (keepsAlpha ? level : 255) * share),
    );
    for (let at = k; at < from.length; at += 4) values.data[at] = table[from[at]];
  }
  return values;
}

function tilted(normals: Pixels, strength: number): Pixels {
  const [result, from] = [blankPixels(normals), normals.data];
  for (let at = 0; at < from.length; at += 4) {
    const x = (from[at] - 127.5) * strength, y = (from[at + 1] - 127.5) * strength, z = from[at + 2] - 127.5;
    const scale = 127.5 / Math.hypot(x, y, z);
    [result.data[at], result.data[at + 1], result.data[at + 2]] = [128 + x * scale, 128 + y * scale, 128 + z * scale];
  }
  return result;
}

/** Fills a cell and its padding, which continues the picture as `sampler` would. */
export function paint(
  page: Pixels,
  cell: Cell,
  room: Cell,
  term: Term,
  values: Pixels,
  sampler?: Texture["sampler"],
): void {
  const wrapped = (at: number, length: number, wrap: string | undefined): number => {
    if (wrap === "clamp") return Math.max(0, Math.min(length - 1, at));
    const period = wrap === "mirror" ? 2 * length : length, phase = (at % period + period) % period;
    return phase < length ? phase : period - 1 - phase;
  };
  const columns = Int32Array.from(
    { length: room.width },
    (_, x) => wrapped(room.left + x - cell.left, values.width, sampler?.wrapU),
  );
  const [first, count] = term.channel ? ["rgb".indexOf(term.channel), 1] : [0, term.slot === "normal" ? 3 : 4];
  for (let y = room.top; y < room.top + room.height; y++) {
    const row = wrapped(y - cell.top, values.height, sampler?.wrapV) * values.width;
    for (let x = 0, to = (y * page.width + room.left) * 4 + first; x < room.width; x++, to += 4) {
      for (let k = 0; k < count; k++) page.data[to + k] = values.data[(row + columns[x]) * 4 + k];
    }
  }
}
