import { countedNames } from "../../../core/internal.ts";
import { bytesEqual } from "../../../core/io/bytes.ts";
import type { Material } from "../../../core/mod.ts";
import type { Fitting } from "./fitting.ts";
import { revise } from "./revise.ts";

/** Turns alpha masks into blending, of an alpha that is all or nothing so that the outline stays. */
export async function fitMasks(masked: readonly Material[], fitting: Fitting): Promise<void> {
  const { format, report } = fitting;
  for (const material of masked) {
    material.alphaMode = "blend";
    if (!material.textures.opacity) await applyCutoff(material, fitting);
  }
  report.warn(
    "lost-material",
    `${format} has no alpha masks; alpha now blends in ${
      countedNames(masked, "material")
    }, so edges soften and overlaps may be drawn out of order`,
  );
}

/** Makes the base colour's alpha all or nothing, as the cutoff would. */
export async function applyCutoff(material: Material, fitting: Fitting): Promise<void> {
  const { pictures } = fitting;
  const setAlpha = (alphaOf: (state: Material) => number): void =>
    revise(fitting, material, "baseColor", (state) => [...state.baseColor.slice(0, 3), alphaOf(state)]);
  const { baseColor: [, , , opacity], alphaCutoff, textures: { baseColor: texture } } = material;
  const cut = (alpha: number): number => alpha * opacity >= alphaCutoff ? 1 : 0;
  if (!texture) return setAlpha(({ baseColor }) => Number(baseColor[3] >= alphaCutoff));
  const image = await pictures.derive([texture.image], "cutout", `${opacity} ${alphaCutoff}`, async () => {
    const pixels = await pictures.pixels(texture.image);
    if (!pixels) return undefined;
    const data = pixels.data.slice();
    for (let at = 3; at < data.length; at += 4) data[at] = cut(data[at] / 255) * 255;
    return bytesEqual(data, pixels.data) ? undefined : { ...pixels, data };
  });
  texture.image = image ?? texture.image;
  // A track that fades the factor below the cutoff still hides the surface.
  if (!pictures.causes.has(texture.image)) setAlpha(({ baseColor }) => Number(baseColor[3] >= alphaCutoff));
}
