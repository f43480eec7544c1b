// Exporters put height maps and normal maps in each other's slots, so the picture decides which it is.
import { imageTypeOf } from "../../../core/image/mod.ts";
import { holdsNormals } from "../../../core/image/pixels.ts";
import { countedNames } from "../../../core/internal.ts";
import type { Image, Material, Texture } from "../../../core/mod.ts";
import { originalOf } from "../../edits/encodings.ts";
import { GREY_SPREAD, holdsHeights, normalsFromHeights, spreadAt } from "../../edits/height_maps.ts";
import { type Fitting, holdsSlot } from "./fitting.ts";
import { firstPixelOf } from "./glimpses.ts";
import type { Pictures } from "./pictures.ts";

/** Tools that write these know a normal map, and looking into them is slow. */
const TRUSTED_TYPES = ["webp", "avif", "ktx2"];

/** Moves bump pictures to the slot that they belong in, and makes normal maps for a target without height maps. */
export async function fitBumps(materials: readonly Material[], fitting: Fitting): Promise<void> {
  const { format, pictures, report } = fitting;
  const [takesNormals, takesHeights] = [holdsSlot(fitting, "normal"), holdsSlot(fitting, "height")];
  const [moved, derived]: Material[][] = [[], []];
  for (const material of takesNormals || takesHeights ? materials : []) {
    const { textures } = material;
    const misplaced = textures.normal && (textures.normal.channel || await isGrey(textures.normal.image, fitting));
    const spare = !textures.normal && !takesHeights && textures.height;
    if (misplaced && takesHeights && !textures.height) {
      textures.height = textures.normal;
      delete textures.normal;
      moved.push(material);
    } else if (misplaced && takesNormals) {
      if (await deriveNormals(textures.normal!, pictures)) derived.push(material);
    } else if (spare) {
      if (!await isNormalMap(spare, pictures)) {
        if (!await deriveNormals(spare, pictures)) continue;
        derived.push(material);
      }
      textures.normal = spare;
      delete textures.height;
    }
  }
  const names = (list: Material[]): string => countedNames(list, "material");
  if (moved.length) report.note("converted-material", `took the grey normal map of ${names(moved)} for a height map`);
  if (derived.length === 0) return;
  report.note("converted-material", `made normal maps for ${format} from the height maps of ${names(derived)}`);
}

function isGrey(image: Image, { pictures, limits }: Fitting): Promise<boolean> {
  return pictures.once([image], "is grey", async () => {
    const bytes = originalOf(image);
    if (!bytes || TRUSTED_TYPES.includes(imageTypeOf(bytes)?.extension ?? "")) return false;
    // Nearly every normal map shows that it is one in its first pixel, which spares decoding it.
    const first = await firstPixelOf(bytes, limits);
    if (first && spreadAt(first, 0) > 2 * GREY_SPREAD) return false;
    const pixels = await pictures.pixels(image);
    return pixels !== undefined && holdsHeights(pixels);
  });
}

async function isNormalMap({ image, channel }: Texture, pictures: Pictures): Promise<boolean> {
  return !channel && await pictures.once([image], "holds normals", async () => {
    const pixels = await pictures.pixels(image);
    return pixels !== undefined && holdsNormals(pixels);
  });
}

/** Replaces a texture's height map with its normal map. Says whether it could. */
async function deriveNormals(texture: Texture, pictures: Pictures): Promise<boolean> {
  const { channel, sampler: { wrapU, wrapV } } = texture;
  const tiles = [wrapU === "repeat", wrapV === "repeat"];
  const image = await pictures.derive([texture.image], "normal", `${channel} ${tiles}`, async () => {
    const heights = await pictures.plane(texture, "height");
    return heights && normalsFromHeights(heights, tiles);
  });
  if (!image) return false;
  texture.image = image;
  delete texture.channel;
  return true;
}
