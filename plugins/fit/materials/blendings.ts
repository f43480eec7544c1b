// Engines blend the sRGB values that they show. There, adding c over black is mixing in c / max(c) by max(c), and
// multiplying white by c is mixing in (c - min(c)) / (1 - min(c)) by 1 - min(c). Greys multiply rightly over anything.
import { clamp, countedNames, linearColor, srgbColor } from "../../../core/internal.ts";
import {
  type Attribute,
  type Blending,
  type Image,
  type Material,
  remembered,
  valuesOf,
  type Vec4,
} from "../../../core/mod.ts";
import type { Fitting } from "./fitting.ts";
import { applyCutoff } from "./masks.ts";
import { revise } from "./revise.ts";
import type { Wearers } from "./uv_sets.ts";

const WHITE: Vec4 = [1, 1, 1, 1];
/** The opacity of a surface whose picture cannot be read: enough to see it, and what lies behind. */
const UNKNOWN_OPACITY = 0.5;
const OUTCOMES = {
  add: "brightness, which dims a bright background",
  multiply: "darkness, which lets a tint show on a dark background",
};

/** Turns the kinds of blending that the target lacks into the nearest blend by opacity. */
export async function fitBlendings(materials: readonly Material[], wearers: Wearers, fitting: Fitting): Promise<void> {
  const { format, held, report } = fitting;
  for (const blending of ["add", "multiply"] as const) {
    const lowered = held.blendings?.includes(blending) ? [] : materials.filter((one) => one.blending === blending);
    for (const material of lowered) {
      if (material.alphaMode === "mask") await applyCutoff(material, fitting);
      await (blending === "add" ? lowerAdding : lowerMultiplying)(material, wearers, fitting);
      material.alphaMode = "blend";
      delete material.blending;
    }
    if (lowered.length === 0) continue;
    const names = countedNames(lowered, "material");
    report.warn("lost-material", `${format} cannot ${blending} colours; made ${names} blend by ${OUTCOMES[blending]}`);
  }
}

/** Brightness is a product, so the factor, the picture and the vertex colours can each give up their own. */
async function lowerAdding(material: Material, wearers: Wearers, fitting: Fitting): Promise<void> {
  const { textures, emissive, baseColor } = material;
  const onlyGlows = !baseColor.slice(0, 3).some(Boolean) && emissive.some(Boolean);
  if (onlyGlows && textures.emissive) textures.baseColor = { ...textures.emissive };
  if (textures.baseColor) {
    const image = await blendedImage(textures.baseColor.image, "add", WHITE, fitting);
    if (image) textures.baseColor.image = image;
    else revise(fitting, material, "baseColor", ({ baseColor: [r, g, b, a] }) => [r, g, b, a * UNKNOWN_OPACITY]);
    if (image && onlyGlows && textures.emissive) textures.emissive.image = image;
  }
  if (!onlyGlows) blendVertexColors(material, wearers, "add", WHITE);
  // The glow is at least as opaque as it is bright, and grows by as much as that opacity takes from it.
  const glow = blendedLinear([...emissive, 1], "add")[3];
  revise(fitting, material, "baseColor", ({ baseColor }) => blendedLinear(baseColor, "add", glow));
  const level = blendedLinear([baseColor[0], baseColor[1], baseColor[2], 1], "add", glow)[3];
  if (!glow) return;
  revise(fitting, material, "emissive", ({ emissive }) => linearColor(srgbColor(emissive).map((part) => part / level)));
}

/** Darkness is no product, so the factor goes into the picture or else the vertex colours, and that gives it all. */
async function lowerMultiplying(material: Material, wearers: Wearers, fitting: Fitting): Promise<void> {
  const { textures: { baseColor: texture }, baseColor: [red, green, blue] } = material;
  const tint: Vec4 = [red, green, blue, 1];
  if (texture) {
    const image = await blendedImage(texture.image, "multiply", tint, fitting);
    texture.image = image ?? texture.image;
    const kept = ({ baseColor: [r, g, b, a] }: Material): Vec4 => image ? [1, 1, 1, a] : [r, g, b, a * UNKNOWN_OPACITY];
    revise(fitting, material, "baseColor", kept);
  } else if (wearers.get(material)?.every(({ primitive }) => primitive.attributes.color0)) {
    blendVertexColors(material, wearers, "multiply", tint);
    revise(fitting, material, "baseColor", ({ baseColor }) => [1, 1, 1, baseColor[3]]);
  } else revise(fitting, material, "baseColor", ({ baseColor }) => blendedLinear(baseColor, "multiply"));
}

/** Replaces an sRGB colour and its opacity, in place, with those whose mixing does what `blending` would. */
function blend(color: number[], blending: Blending, leastLevel = 0): void {
  const floor = blending === "add" ? 0 : clamp(Math.min(color[0], color[1], color[2]));
  const level = blending === "add" ? clamp(Math.max(color[0], color[1], color[2], leastLevel)) : 1 - floor;
  for (let k = 0; k < 3; k++) color[k] = level > 1e-9 ? clamp((color[k] - floor) / level) : 0;
  color[3] *= level;
}

function blendedLinear(linear: readonly number[], blending: Blending, leastLevel?: number): Vec4 {
  const color = [...srgbColor(linear), linear[3]];
  blend(color, blending, leastLevel);
  return [...linearColor(color), color[3]];
}

function blendedImage(image: Image, blending: Blending, tint: Vec4, { pictures }: Fitting): Promise<Image | undefined> {
  const factors = [...srgbColor(tint), 1];
  return pictures.derive([image], blending, `${tint}`, async () => {
    const pixels = await pictures.pixels(image);
    if (!pixels) return undefined;
    const data = new Uint8Array(pixels.data.length);
    const color = [0, 0, 0, 0];
    for (let at = 0; at < data.length; at += 4) {
      for (let k = 0; k < 4; k++) color[k] = pixels.data[at + k] / 255 * factors[k];
      blend(color, blending);
      for (let k = 0; k < 4; k++) data[at + k] = color[k] * 255 + 0.5;
    }
    return { ...pixels, data };
  });
}

function blendVertexColors(material: Material, wearers: Wearers, blending: Blending, tint: Vec4): void {
  const known = new Map<Attribute, Attribute>();
  for (const { primitive } of wearers.get(material) ?? []) {
    const colors = primitive.attributes.color0;
    if (!colors) continue;
    const color0 = remembered(known, colors, () => {
      const [values, { size }] = [valuesOf(colors), colors];
      const array = new Float32Array(values.length / size * 4);
      const color = [0, 0, 0, 0];
      for (let from = 0, to = 0; to < array.length; from += size, to += 4) {
        for (let k = 0; k < 4; k++) color[k] = k < size ? values[from + k] * tint[k] : 1;
        array.set(blendedLinear(color, blending), to);
      }
      return { array, size: 4 };
    });
    primitive.attributes = { ...primitive.attributes, color0 };
  }
}
