// Old formats left tiling and cut-outs to the game's code. These notes point out the signs of that.
import type { Pixels } from "../../../core/image/pixels.ts";
import { imageSizeOf } from "../../../core/image/size.ts";
import { countedNames } from "../../../core/internal.ts";
import { type Image, type Material, type Primitive, type Texture, texturesOf } from "../../../core/mod.ts";
import { pointInTriangle } from "../../edits/triangles.ts";
import type { Fitting } from "./fitting.ts";
import { mayHaveAlpha } from "./glimpses.ts";
import type { Wearers } from "./uv_sets.ts";
import { leavesPicture, uvsOf } from "./wraps.ts";

/** UVs that leave a picture by this share of it were meant to tile. */
const FAR_OUTSIDE = 0.75;
/** A cut-out has at least this share of clear surface, and of solid, and no more than `MOST_VEILED` of neither. */
const LEAST_SHARE = 0.05;
const MOST_VEILED = 0.3;
const SAMPLES = 4096;
/** A note is not worth decoding more pixels than this, over all of a scene's pictures. */
const PIXEL_BUDGET = 1 << 22;

/** Points to the `materials` pass where a texture seems meant to repeat, or a picture to be cut out. */
export async function adviseOnMaterials(
  materials: readonly Material[],
  wearers: Wearers,
  fitting: Fitting,
): Promise<void> {
  const { report, pictures } = fitting;
  const [smeared, cutOut]: Material[][] = [[], []];
  const decoded = new Set<Image>();
  let budget = PIXEL_BUDGET;
  for (const material of materials) {
    const primitives = (wearers.get(material) ?? []).map(({ primitive }) => primitive);
    if (texturesOf(material).some(([, texture]) => primitives.some((one) => smears(one, texture)))) {
      smeared.push(material);
    }
    const { alphaMode, blending, phong, metalRough, textures: { baseColor } } = material;
    // Formats with metal-rough terms have always stored the alpha mode.
    if (!baseColor || alphaMode !== "opaque" || blending || (metalRough && !phong) || !primitives.length) continue;
    const { image } = baseColor;
    if (!decoded.has(image)) {
      const size = image.bytes && mayHaveAlpha(image.bytes) && imageSizeOf(image.bytes);
      if (!size || size.width * size.height > budget) continue;
      budget -= size.width * size.height;
      decoded.add(image);
    }
    const pixels = await pictures.pixels(image);
    if (pixels && isCutOut(pixels, baseColor, primitives)) cutOut.push(material);
  }
  const advise = (code: string, found: Material[], sign: string, setting: string): void => {
    if (found.length === 0) return;
    report.note(code, `in ${countedNames(found, "material")}, ${sign}, use the pass materials:match=NAME,${setting}`);
  };
  advise("clamped-texture", smeared, "UVs run far outside a clamped texture, which smears; to tile it", "wrap=repeat");
  advise("unused-alpha", cutOut, "the picture is a cut-out but is drawn opaque; to cut it out", "alpha=mask");
}

function smears(primitive: Primitive, texture: Texture): boolean {
  const { wrapU, wrapV } = texture.sampler;
  return [wrapU, wrapV].some((wrap, axis) => wrap === "clamp" && leavesPicture(primitive, texture, axis, FAR_OUTSIDE));
}

/** Only what the triangles show counts, since an atlas is often clear between its islands. */
function isCutOut({ width, height, data }: Pixels, texture: Texture, primitives: Primitive[]): boolean {
  let [clear, solid, all] = [0, 0, 0];
  const texel = (at: number, size: number, clamps: boolean): number =>
    Math.min(size - 1, Math.max(0, Math.floor((clamps ? at : at - Math.floor(at)) * size)));
  for (const primitive of primitives) {
    const { indices, mode } = primitive;
    const uvs = mode === "triangles" ? uvsOf(primitive, texture) : undefined;
    const count = uvs && indices.length ? Math.ceil(SAMPLES / primitives.length) : 0;
    for (let sample = 0; sample < count; sample++, all++) {
      const corner = 3 * Math.floor(sample / count * indices.length / 3);
      const place = (axis: number): number => pointInTriangle(uvs!, 2, indices, corner, sample, axis);
      const x = texel(place(0), width, texture.sampler.wrapU === "clamp");
      const alpha = data[4 * (texel(place(1), height, texture.sampler.wrapV === "clamp") * width + x) + 3];
      if (alpha < 16) clear++;
      else if (alpha > 239) solid++;
    }
  }
  return Math.min(clear, solid) > LEAST_SHARE * all && all - clear - solid < MOST_VEILED * all;
}
