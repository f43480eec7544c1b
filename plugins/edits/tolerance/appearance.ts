import { imageSizeOf } from "../../../core/image/size.ts";
import {
  type Attribute,
  type AttributeName,
  linearToSrgb,
  type Primitive,
  remembered,
  type Scene,
  srgbToLinear,
  type Texture,
  texturesOf,
  valuesOf,
} from "../../../core/mod.ts";
import { materialsOn } from "../materials_in_use.ts";
import { tracksOf } from "../tracks.ts";
import { MAX_ERROR } from "./shares.ts";

// The yardstick of UVs, so that the usual error is half a texel.
const TEXELS = 100;
// A smaller picture is magnified, and a shift of a fraction of its texel shows.
const LEAST_SIDE = 1024;

/** How far a component of a primitive's UV set may change: `share` of 100 texels, or of 1 if no texture reads it. */
export function uvTolerances(
  scene: Scene,
  share: number = MAX_ERROR,
): (primitive: Primitive, name: AttributeName) => number {
  const materialsOf = materialsOn(scene);
  const tracks = Map.groupBy(tracksOf(scene), ({ target }): object => target);
  const known = new Map<Texture, number>();
  const texelsPerUnit = (texture: Texture): number => {
    const { image: { bytes }, transform: { rotation = 0, scale = [1, 1] } = {} } = texture;
    const { width = 0, height = 0 } = bytes && imageSizeOf(bytes) || {};
    let stretch = Math.max(Math.abs(scale[0]), Math.abs(scale[1])), turns = rotation !== 0;
    for (const { property, values } of tracks.get(texture) ?? []) {
      turns ||= property === "uvRotation";
      if (property === "uvScale") { for (const value of values) stretch = Math.max(stretch, Math.abs(value)); }
    }
    return Math.max(LEAST_SIDE, width, height) * stretch * (turns ? Math.SQRT2 : 1);
  };
  return (primitive, name) =>
    share * materialsOf(primitive).flatMap(texturesOf).reduce(
      (least, [, texture]) =>
        `uv${texture.uvSet}` === name
          ? Math.min(least, TEXELS / remembered(known, texture, () => texelsPerUnit(texture)))
          : least,
      1,
    );
}

/** How far any component of these linear colours may change, so that none changes by over `share` in sRGB. */
export function colorTolerance(colors: Attribute, share: number = MAX_ERROR): number {
  const values = valuesOf(colors);
  let darkest = 1;
  // Black is stored exactly at any precision.
  for (let at = 0; at < values.length; at += colors.size) {
    for (let k = at; k < at + 3; k++) if (values[k] > 0 && values[k] < darkest) darkest = values[k];
  }
  const shown = Math.max(linearToSrgb(darkest), share);
  return Math.min(share, srgbToLinear(shown) - srgbToLinear(shown - share));
}
