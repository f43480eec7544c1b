// Puts the PFX files of materials beside the output, with the shaders and pictures that they name.
import {
  type Image,
  imagesOf,
  type Material,
  materialsOf,
  type Scene,
  texturesOf,
  type WriteContext,
} from "../../../../core/mod.ts";
import { renameInPfx } from "../file/pfx.ts";
import { EFFECT, EFFECT_FILE, type EffectFile, FROM_EFFECT, SOURCE_FILE } from "../native.ts";
import type { Space } from "../shared/space.ts";
import { placeTexture } from "../shared/textures.ts";

function effectFileOf(material: Material): EffectFile | undefined {
  const file = EFFECT_FILE.get(material);
  return file?.name === EFFECT.get(material)?.effectFile ? file : undefined;
}

/** The images for the file's own list: all but those that only effects name. */
export function listedImages(scene: Scene): Image[] {
  const uses = materialsOf(scene).flatMap((material) =>
    texturesOf(material).map(([, texture]) => ({
      image: texture.image,
      isEffect: FROM_EFFECT.get(texture) !== undefined && effectFileOf(material) !== undefined,
    }))
  );
  const byImage = Map.groupBy(uses, ({ image }) => image);
  const listed = new Set(SOURCE_FILE.get(scene)?.images);
  return imagesOf(scene).filter((image) => listed.has(image) || !byImage.get(image)?.every(({ isEffect }) => isEffect));
}

/** Where a file has to take another name, whatever refers to it is changed too. */
export async function placeEffects(materials: Material[], space: Space, context: WriteContext<unknown>): Promise<void> {
  for (const [file, users] of Map.groupBy(materials, effectFileOf)) {
    if (!file) continue;
    // A pass may have given a texture another picture.
    for (const [, texture] of users.flatMap(texturesOf)) {
      const name = FROM_EFFECT.get(texture);
      if (name) file.companions.set(name, texture.image);
    }
    const names = new Map<string, string>();
    for (const [name, companion] of file.companions) {
      const isPicture = !(companion instanceof Uint8Array);
      names.set(name, isPicture ? await placeTexture(companion, space, context) : context.writeBeside(name, companion));
    }
    const effectFile = context.writeBeside(file.name, renameInPfx(file.bytes, names));
    for (const material of users) EFFECT.set(material, { ...EFFECT.get(material), effectFile });
  }
}
