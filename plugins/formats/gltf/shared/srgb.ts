// glTF's colour factors are linear, but some engines draw them as they stand, beside textures that are sRGB.
import { clamp } from "../../../../core/internal.ts";
import {
  type Attribute,
  linearToSrgb,
  materialsOf,
  primitivesOf,
  remembered,
  type Reporter,
  type Scene,
  srgbToLinear,
  valuesOf,
} from "../../../../core/mod.ts";

/** In the asset's extras, this says that the colours are sRGB. Its value is its version. */
export const SRGB_MARK = { meshkilnSrgb: 1 } as const;

/** Engines cut a factor down to a byte, which must not fall short by rounding. */
const LIFT = 1e-6;

/** Makes the base, emissive and vertex colours sRGB. Their tracks and morph targets stay linear. */
export function storeAsSrgb(scene: Scene, report: Reporter): void {
  const factor = (value: number): number => value > 0 && value < 1 ? Math.min(1, linearToSrgb(value) + LIFT) : value;
  const changed = recolor(scene, factor, (values, size) => {
    const array = new Uint8Array(values.length);
    for (let at = 0; at < array.length; at++) {
      array[at] = Math.round(255 * clamp(at % size === 3 ? values[at] : linearToSrgb(values[at])));
    }
    return array;
  });
  if (changed) report.note("srgb-colors", "stored colours as sRGB, which other glTF viewers will show too light");
}

/** Undoes `storeAsSrgb` if the asset's `extras` have its mark, which it takes out. */
export function restoreFromSrgb(scene: Scene, extras: Record<string, unknown>): void {
  if (extras.meshkilnSrgb !== SRGB_MARK.meshkilnSrgb) return;
  delete extras.meshkilnSrgb;
  const factor = (value: number): number => value > 0 && value < 1 ? srgbToLinear(value - LIFT) : value;
  recolor(scene, factor, (values, size) => {
    // 16 bits keep dark shades apart.
    const array = new Uint16Array(values.length);
    for (let at = 0; at < array.length; at++) {
      array[at] = Math.round(0xffff * clamp(at % size === 3 ? values[at] : srgbToLinear(values[at])));
    }
    return array;
  });
}

/** Says whether there was any colour that the change bears on. */
function recolor(
  scene: Scene,
  factor: (value: number) => number,
  stream: (values: ArrayLike<number>, size: number) => Uint8Array | Uint16Array,
): boolean {
  let changed = false;
  for (const material of materialsOf(scene)) {
    const { baseColor: [red, green, blue, alpha], emissive } = material;
    changed ||= [red, green, blue, ...emissive].some((value) => factor(value) !== value);
    material.baseColor = [factor(red), factor(green), factor(blue), alpha];
    material.emissive = [factor(emissive[0]), factor(emissive[1]), factor(emissive[2])];
  }
  const known = new Map<Attribute, Attribute>();
  for (const primitive of primitivesOf(scene)) {
    const colors = primitive.attributes.color0;
    if (!colors) continue;
    const { size } = colors;
    const color0 = remembered(known, colors, () => ({ array: stream(valuesOf(colors), size), size, normalized: true }));
    primitive.attributes = { ...primitive.attributes, color0 };
  }
  return changed || known.size > 0;
}
