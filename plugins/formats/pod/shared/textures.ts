// Texture files, in both directions. Programs upload a PVR's rows as they are stored, whatever its header says, so the
// stored V addresses the stored rows. Where the header and the model disagree on which way is up, the model wins.
import { type Image, type Limits, MeshkilnError, type ReadContext, type WriteContext } from "../../../../core/mod.ts";
import { decodeImage, encodeImage, storesBottomFirst } from "../../../../core/image/mod.ts";
import type { PodScene, PodTexture } from "../file/document.ts";
import { TEXTURE_SLOTS } from "../file/enums.ts";
import { TEXTURE_NAME, TURNED_PVR } from "../native.ts";
import type { Space } from "./space.ts";

/** Models mostly name the artist's picture and ship only the PVR made from it. */
const pvrNameFor = (name: string): string => `${name.replace(/\.[^.\\/]*$/, "")}.pvr`;

const disagrees = (bytes: Uint8Array, { vFromTop }: Space): boolean => storesBottomFirst(bytes) === vFromTop;

/** The image of each of the file's textures. One without a name has none. */
export async function findTextures(
  scene: PodScene,
  space: Space,
  context: ReadContext,
): Promise<(Image | undefined)[]> {
  const images: (Image | undefined)[] = [];
  for (const { name } of scene.textures) {
    const image = name ? await context.findImage(name, [pvrNameFor(name)]) : undefined;
    if (image && !TEXTURE_NAME.get(image)) TEXTURE_NAME.set(image, name);
    images.push(image);
  }
  const mappedFields = TEXTURE_SLOTS.filter(([, slot]) => slot !== "reflection" && slot !== "refraction");
  const mapped = scene.materials.flatMap((material) => mappedFields.map(([field]) => images[material[field] ?? -1]));
  for (const image of new Set(mapped)) {
    if (!image?.bytes || !disagrees(image.bytes, space)) continue;
    const turned = await toPng(image.bytes, true, context.limits);
    if (!turned) continue;
    TURNED_PVR.set(image, { pvr: image.bytes, turned });
    image.bytes = turned;
  }
  return images;
}

/** Puts an image beside the output, and gives the name for the file to use. */
export async function placeTexture(image: Image, space: Space, context: WriteContext<unknown>): Promise<PodTexture> {
  const original = TEXTURE_NAME.get(image);
  const stored = TURNED_PVR.get(image);
  if (stored && stored.turned === image.bytes && disagrees(stored.pvr, space)) image.bytes = stored.pvr;
  else if (image.bytes && original === undefined && disagrees(image.bytes, space)) {
    image.bytes = await toPng(image.bytes, false, context.limits) ?? image.bytes;
  }
  const name = context.placeImage(image, { bareName: true });
  const leadsThere = original !== undefined && !/[\\/]/.test(original) &&
    [original, pvrNameFor(original)].some((tried) => tried.toLowerCase() === name.toLowerCase());
  return { name: leadsThere ? original : name };
}

/** Undefined for a picture that cannot be decoded. Whatever needs its pixels later reports that. */
async function toPng(bytes: Uint8Array, upsideDown: boolean, limits: Limits): Promise<Uint8Array | undefined> {
  try {
    const { width, height, data } = await decodeImage(bytes, limits);
    const stride = width * 4;
    const rows = new Uint8Array(data.length);
    for (let row = 0; row < height; row++) {
      rows.set(data.subarray(row * stride, (row + 1) * stride), (upsideDown ? height - 1 - row : row) * stride);
    }
    return await encodeImage({ width, height, data: rows }, "image/png");
  } catch (error) {
    if (error instanceof MeshkilnError) return undefined;
    throw error;
  }
}
