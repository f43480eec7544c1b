// Everything that is a file in its own right: images, the preview, scripts and private chunks.
import { countedNames } from "../../../../core/internal.ts";
import { type Image, imagesOf, materialsOf, quote, type Scene, texturesOf } from "../../../../core/mod.ts";
import type { M3dDocument } from "../file/document.ts";
import { EXTRAS_CHUNK, SRGB_CHUNK } from "../file/tables.ts";
import { PREVIEW, PRIVATE_CHUNKS, SCRIPTS } from "../native.ts";
import { isDeepPng, isGreyPng, isPng, seeThroughPixels } from "../shared/png.ts";
import type { Lowering } from "./lowering.ts";

type Files = Pick<M3dDocument, "preview" | "assets" | "assetFiles" | "scripts" | "privateChunks">;

/** Embeds each image or puts it beside the output, and gives the name that materials know it by. */
export async function placeFiles(
  scene: Scene,
  lowering: Lowering,
): Promise<Files & { imageNames: Map<Image, string> }> {
  const { context, ascii, names } = lowering;
  await dropUnusedAlpha(scene, lowering);
  await makeHeightsGrey(scene, lowering);
  const files = otherFiles(scene, lowering);
  const imageNames = new Map<Image, string>();
  const embed = !context.canWriteBeside || (context.options.embed && !ascii);
  const images = imagesOf(scene);
  for (const { name } of ascii ? [] : images.filter(isDeepPng)) {
    context.warn("raylib-limit", `raylib garbles a PNG of 16 bits a channel, such as ${quote(name)}`);
  }
  for (const image of images.filter(({ bytes }) => !bytes || !embed)) {
    const path = image.path?.split("/").map((step) => names.identifier(step)).join("/");
    const placed = context.placeImage({ ...image, name: names.identifier(image.name), path }, { bareName: ascii });
    // The reference reader adds ".png" unless the name seems to have an extension already.
    imageNames.set(image, /\..{3}\.png$/.test(placed) ? placed : placed.replace(/(?<=.)\.png$/, ""));
    if (ascii && image.bytes) files.assetFiles.push(placed);
  }
  const distinct = names.distinct([...imageNames.values(), ...files.assets.map(({ name }) => name)]);
  images.forEach((image, index) => {
    if (imageNames.has(image)) return;
    const name = distinct(names.required(image.name.replace(/\.(png|jpe?g)$/i, ""), "t", index));
    imageNames.set(image, name);
    files.assets.push({ name, bytes: image.bytes! });
  });
  return { ...files, imageNames };
}

/** Readers blend by a texture's alpha whatever the material, so opaque materials need pictures without any. */
async function dropUnusedAlpha(scene: Scene, { context }: Lowering): Promise<void> {
  const materials = materialsOf(scene);
  const opaque = materials.filter(({ alphaMode }) => alphaMode === "opaque").flatMap(({ textures }) =>
    textures.baseColor ?? []
  );
  const uses = Map.groupBy(materials.flatMap(texturesOf), ([, { image }]) => image);
  for (const [image, textures] of Map.groupBy(opaque, ({ image }) => image)) {
    const pixels = await seeThroughPixels(image, context.limits);
    if (!pixels) continue;
    for (let at = 3; at < pixels.data.length; at += 4) pixels.data[at] = 255;
    const bytes = await (await import("../../../../core/image/mod.ts")).encodeImage(pixels, "image/png");
    const solid = uses.get(image)!.length > textures.length ? { ...image } : image;
    solid.bytes = bytes;
    for (const texture of textures) texture.image = solid;
    context.note("converted-image", `removed the alpha of ${quote(image.name)}, which opaque materials ignore`);
  }
}

/** Heights and normals share one id, and only a grey PNG there is taken for heights. */
async function makeHeightsGrey(scene: Scene, { context }: Lowering): Promise<void> {
  const heights = materialsOf(scene).flatMap(({ textures }) => textures.normal ? [] : textures.height ?? [])
    .filter(({ image }) => !isGreyPng(image));
  if (heights.length === 0) return;
  const { repaintTextures } = await import("../../../edits/images.ts");
  const { greyOf, holdsNormals } = await import("../../../../core/image/internal.ts");
  await repaintTextures(scene, heights, "height", context.limits, (map) => holdsNormals(map) ? undefined : greyOf(map));
}

function otherFiles(scene: Scene, { context, ascii, srgb, names }: Lowering): Files {
  const { procedural = [], assets = [], files = [] } = SCRIPTS.get(scene) ?? {};
  const chunks = PRIVATE_CHUNKS.get(scene) ?? [];
  const privateChunks = chunks.filter(({ name }) => !ascii || /^[!-~]{4}$/.test(name));
  if (privateChunks.length < chunks.length) {
    const lost = countedNames(chunks.filter((chunk) => !privateChunks.includes(chunk)), "private chunk");
    context.warn("lost-native", `dropped ${lost} whose magic the ASCII variant cannot spell`);
  }
  if (scene.extras !== undefined) {
    const text = String.fromCharCode(EXTRAS_CHUNK.version) + JSON.stringify(scene.extras);
    privateChunks.push({ name: EXTRAS_CHUNK.name, bytes: new TextEncoder().encode(text) });
  }
  if (files.length && !ascii) {
    const lost = countedNames(files.map((name) => ({ name })), "file");
    context.warn("lost-native", `a model cannot have files other than images embedded; left out ${lost}`);
  }
  let preview: Files["preview"] = PREVIEW.get(scene);
  if (preview && ascii) {
    const canPlace = context.canWriteBeside && isPng(preview);
    if (!canPlace) context.warn("lost-native", "dropped the preview, which has to be a PNG beside an ASCII file");
    preview = canPlace ? context.writeBeside(`${context.stem}_preview.png`, preview) : undefined;
  }
  return {
    preview,
    privateChunks: srgb ? [...privateChunks, SRGB_CHUNK] : privateChunks,
    scripts: procedural.map((name) => names.identifier(name)).filter((name) => name),
    assets: assets.map(({ name, bytes }) => ({ name: names.identifier(name), bytes })),
    assetFiles: ascii ? files.map((file) => names.line(file)).filter((file) => file) : [],
  };
}
