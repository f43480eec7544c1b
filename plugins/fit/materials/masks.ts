import { countedNames } from "../../../core/internal.ts";
import { bytesEqual } from "../../../core/io/mod.ts";
import type { Material } from "../../../core/mod.ts";
import type { Fitting } from "./fitting.ts";

/** Turns alpha masks into blending, of an alpha that is all or nothing so that the outline stays. */
export async function fitMasks(materials: readonly Material[], fitting: Fitting): Promise<void> {
  const { format, held, report } = fitting;
  const masked = held.alphaMask ? [] : materials.filter(({ alphaMode }) => alphaMode === "mask");
  for (const material of masked) {
    material.alphaMode = "blend";
    if (!material.textures.opacity) await applyCutoff(material, fitting);
  }
  if (masked.length === 0) return;
  report.warn("lost-material", `${format} has no alpha masks; alpha now blends in ${countedNames(masked, "material")}`);
}

async function applyCutoff(material: Material, { pictures }: Fitting): Promise<void> {
  const { baseColor: [red, green, blue, opacity], alphaCutoff, textures: { baseColor: texture } } = material;
  const cut = (alpha: number): number => alpha * opacity >= alphaCutoff ? 1 : 0;
  if (!texture) return void (material.baseColor = [red, green, blue, cut(1)]);
  const image = await pictures.derive([texture.image], "cutout", `${opacity} ${alphaCutoff}`, async () => {
    const pixels = await pictures.pixels(texture.image);
    if (!pixels) return undefined;
    const data = pixels.data.slice();
    for (let at = 3; at < data.length; at += 4) data[at] = cut(data[at] / 255) * 255;
    return bytesEqual(data, pixels.data) ? undefined : { ...pixels, data };
  });
  texture.image = image ?? texture.image;
  if (!pictures.causes.has(texture.image)) material.baseColor = [red, green, blue, 1];
}
