import { type Image, type Material, primitivesOf, type Scene, texturesOf } from "../../core/mod.ts";
import { allMaterialsOf } from "./materials_in_use.ts";
import { allItemsOf, mapNativePointers } from "./native_pointers.ts";
import { removeOrphanTracks } from "./tracks.ts";

/** Puts `replacement` wherever `material` is used or listed. The tracks that moved `material` go with it. */
export function replaceMaterial(scene: Scene, material: Material, replacement: Material): void {
  repoint(scene, material, replacement);
  for (const primitive of primitivesOf(scene)) if (primitive.material === material) primitive.material = replacement;
  if (scene.defaultMaterial === material) scene.defaultMaterial = replacement;
  scene.materials = replacedIn(scene.materials, material, replacement);
  removeOrphanTracks(scene);
}

/** Puts `replacement` wherever `image` is used or listed. Textures keep their samplers, transforms and tracks. */
export function replaceImage(scene: Scene, image: Image, replacement: Image): void {
  repoint(scene, image, replacement);
  for (const [, texture] of allMaterialsOf(scene).flatMap(texturesOf)) {
    if (texture.image === image) texture.image = replacement;
  }
  scene.images = replacedIn(scene.images, image, replacement);
}

function repoint(scene: Scene, old: object, replacement: object): void {
  const items = allItemsOf(scene);
  mapNativePointers(items, new Set([...items, old]), (target) => target === old ? replacement : target);
}

function replacedIn<Entry>(list: Entry[], old: Entry, replacement: Entry): Entry[] {
  return [...new Set(list.map((entry) => entry === old ? replacement : entry))];
}
