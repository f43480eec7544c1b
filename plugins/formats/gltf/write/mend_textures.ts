// Faults in textures that other formats shrug off, but that would make glTF invalid.
import { imageSizeOf } from "../../../../core/image/size.ts";
import { imageTypeOf } from "../../../../core/image/sniff.ts";
import { hasMagic } from "../../../../core/io/bytes.ts";
import {
  counted,
  createTexture,
  type Image,
  imagesOf,
  materialsOf,
  primitivesOf,
  quote,
  type Reporter,
  type Scene,
  texturesOf,
} from "../../../../core/mod.ts";
import { otherEncodings } from "../native.ts";
import { possibleMaterials } from "./primitives.ts";

/** Textures that are read in tangent space, which a primitive gets from its tangents or from a normal map. */
const TANGENT_SLOTS = [
  "gltf:KHR_materials_clearcoat/clearcoatNormalTexture",
  "gltf:KHR_materials_anisotropy/anisotropyTexture",
] as const;

export async function mendTextures(scene: Scene, reporter: Reporter): Promise<void> {
  const damaged = new Set(imagesOf(scene).filter(isDamaged));
  scene.images = scene.images.filter((image) => !damaged.has(image));
  if (damaged.size) {
    const [{ name }] = damaged;
    reporter.warn(
      "lost-texture",
      `dropped ${counted(damaged.size, "image")} with a damaged header, such as ${quote(name)}`,
    );
  }
  let uvSets = 0;
  for (const { attributes } of primitivesOf(scene)) while (attributes[`uv${uvSets}`]) uvSets++;
  for (const material of materialsOf(scene)) {
    for (const [slot, texture] of texturesOf(material)) {
      if (damaged.has(texture.image)) delete material.textures[slot];
      otherEncodings.set(texture, otherEncodings.get(texture)?.filter((image) => !damaged.has(image)));
      // Missing UV sets are filled with zeros, so all those that no primitive has can be the first such set.
      texture.uvSet = Math.min(texture.uvSet, uvSets);
    }
  }
  await provideTangentSpace(scene, reporter);
}

async function provideTangentSpace(scene: Scene, reporter: Reporter): Promise<void> {
  let image: Image | undefined;
  for (const primitive of primitivesOf(scene)) {
    if (primitive.attributes.normal && primitive.attributes.tangent) continue;
    for (const { textures } of possibleMaterials(primitive)) {
      const needy = TANGENT_SLOTS.map((slot) => textures[slot]).find(Boolean);
      if (!needy || textures.normal) continue;
      const flat = { width: 1, height: 1, data: Uint8Array.of(128, 128, 255, 255) };
      const { encodeImage } = await import("../../../../core/image/mod.ts");
      image ??= { name: "flat", bytes: await encodeImage(flat, "image/png") };
      textures.normal = createTexture({ image, uvSet: needy.uvSet, strength: 0 });
    }
  }
  if (image) reporter.note("added-texture", "added a flat normal map where a material needs a tangent space");
}

function isDamaged({ bytes }: Image): boolean {
  const type = bytes && imageTypeOf(bytes)?.extension;
  if (!bytes || type === "avif") return false;
  return !imageSizeOf(bytes) || (type === "png" && !reachesPixels(bytes));
}

/** Whether a PNG's chunks lead from a whole header to its pixel data. */
function reachesPixels(png: Uint8Array): boolean {
  const view = new DataView(png.buffer, png.byteOffset, png.length);
  if (!hasMagic(png, "\0\0\0\rIHDR", 8)) return false;
  for (let at = 8; at + 8 <= png.length; at += 12 + view.getUint32(at)) if (hasMagic(png, "IDAT", at + 4)) return true;
  return false;
}
