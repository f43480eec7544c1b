// Texture files, in both directions. Programs upload a PVR's rows as they are stored, whatever its header says, so the
// stored V addresses the stored rows. Where the header and the model disagree on which way is up, the model wins.
import { storesBottomFirst } from "../../../../core/image/pvr/header.ts";
import {
  type Image,
  type Limits,
  type Material,
  type ReadContext,
  texturesOf,
  type WriteContext,
} from "../../../../core/mod.ts";
import { SHIPPED_PVR, TEXTURE_NAME, TURNED_PVR } from "../native.ts";
import type { Space } from "./space.ts";

/** Models mostly name the artist's picture and ship only the PVR made from it. */
const pvrNameFor = (name: string): string => `${name.replace(/\.[^.\\/]*$/, "")}.pvr`;

const disagrees = (bytes: Uint8Array, { vFromTop }: Space): boolean => storesBottomFirst(bytes) === vFromTop;

export async function findTexture(name: string, context: ReadContext): Promise<Image> {
  const image = await context.findImage(name, [pvrNameFor(name)]);
  if (TEXTURE_NAME.get(image)) return image;
  TEXTURE_NAME.set(image, name);
  if (image.bytes && storesBottomFirst(image.bytes) !== undefined) SHIPPED_PVR.set(image, image.bytes);
  return image;
}

function mappedImagesOf(materials: Material[]): Image[] {
  const mapped = materials.flatMap(texturesOf).filter(([slot]) => slot !== "reflection" && slot !== "refraction");
  return [...new Set(mapped.map(([, { image }]) => image))];
}

/** The source's export options, but with V running up once every PVR is a new one that is stored for that. */
export function exportOptionsFor(materials: Material[], source: string | undefined): string | undefined {
  const pvrs = mappedImagesOf(materials).filter(({ bytes }) => bytes && storesBottomFirst(bytes) !== undefined);
  const isNew = (image: Image): boolean => image.bytes !== SHIPPED_PVR.get(image) && storesBottomFirst(image.bytes!)!;
  return pvrs.length && pvrs.every(isNew) ? source?.replace("bFlipTextureV=1", "bFlipTextureV=0") : source;
}

/** Turns over the pictures that UVs address and whose header disagrees with the model. */
export async function turnUpright(materials: Material[], space: Space, context: ReadContext): Promise<void> {
  for (const image of mappedImagesOf(materials)) {
    if (!image.bytes || !disagrees(image.bytes, space)) continue;
    const turned = await toPng(image, true, context.limits);
    if (!turned) continue;
    TURNED_PVR.set(image, { pvr: image.bytes, turned });
    image.bytes = turned;
  }
}

/** Puts an image beside the output, and gives the name for the file to use. */
export async function placeTexture(image: Image, space: Space, context: WriteContext<unknown>): Promise<string> {
  const original = TEXTURE_NAME.get(image);
  const stored = TURNED_PVR.get(image);
  if (stored && stored.turned === image.bytes && disagrees(stored.pvr, space)) image.bytes = stored.pvr;
  else if (image.bytes && image.bytes !== SHIPPED_PVR.get(image) && disagrees(image.bytes, space)) {
    image.bytes = await toPng(image, false, context.limits) ?? image.bytes;
  }
  const name = context.placeImage(image, { bareName: true });
  const leadsThere = original !== undefined && !/[\\/]/.test(original) &&
    [original, ...SHIPPED_PVR.get(image) ? [pvrNameFor(original)] : []].some((tried) =>
      tried.toLowerCase() === name.toLowerCase()
    );
  return leadsThere ? original : name;
}

/** Undefined for a picture that cannot be decoded. Whatever needs its pixels later reports that. */
async function toPng(image: Image, upsideDown: boolean, limits: Limits): Promise<Uint8Array | undefined> {
  const pixels = await (await import("../../../edits/images.ts")).pixelsOrCause(image, limits);
  if (typeof pixels === "string") return undefined;
  const { width, height, data } = pixels;
  const stride = width * 4;
  const rows = new Uint8Array(data.length);
  for (let row = 0; row < height; row++) {
    rows.set(data.subarray(row * stride, (row + 1) * stride), (upsideDown ? height - 1 - row : row) * stride);
  }
  return await (await import("../../../../core/image/mod.ts")).encodeImage({ width, height, data: rows }, "image/png");
}
