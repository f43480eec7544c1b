import { hasAlpha } from "../../../core/image/pixels.ts";
import { type Attribute, type Material, remembered, valuesOf } from "../../../core/mod.ts";
import type { Fitting } from "./fitting.ts";
import { mayHaveAlpha } from "./glimpses.ts";
import { revise } from "./revise.ts";
import type { Wearers } from "./uv_sets.ts";

/** Sets to 1 every alpha that an opaque material ignores, for engines that would let it show. */
export async function clearUnusedAlpha(
  materials: readonly Material[],
  wearers: Wearers,
  fitting: Fitting,
): Promise<void> {
  const { pictures } = fitting;
  const solids = materials.filter(({ alphaMode }) => alphaMode === "opaque");
  for (const material of solids) {
    revise(fitting, material, "baseColor", ({ baseColor }) => baseColor.with(3, 1));
    const texture = material.textures.baseColor;
    if (!texture?.image.bytes || !mayHaveAlpha(texture.image.bytes)) continue;
    texture.image = await pictures.derive([texture.image], "solid", "", async () => {
      const pixels = await pictures.pixels(texture.image);
      if (!pixels || !hasAlpha(pixels)) return undefined;
      return { ...pixels, data: pixels.data.map((byte, at) => at % 4 === 3 ? 255 : byte) };
    }) ?? texture.image;
  }
  clearVertexAlpha([...solids, undefined], wearers);
}

export function clearVertexAlpha(materials: readonly (Material | undefined)[], wearers: Wearers): void {
  const known = new Map<Attribute, Attribute>();
  for (const { primitive } of materials.flatMap((material) => wearers.get(material) ?? [])) {
    const colors = primitive.attributes.color0;
    if (colors?.size !== 4) continue;
    const color0 = remembered(known, colors, () => {
      const values = valuesOf(colors);
      const isSolid = values.every((value, at) => at % 4 !== 3 || value === 1);
      return isSolid ? colors : { array: values.map((value, at) => at % 4 === 3 ? 1 : value), size: 4 };
    });
    primitive.attributes = { ...primitive.attributes, color0 };
  }
}
