// Cube textures in other formats: six images each, which an entry in the scene's extras names.
import * as v from "valibot";
import { type Image, imagesOf, materialsOf, type Scene } from "../../../../core/mod.ts";
import { putExtra, takeExtra } from "../../_shared/extras.ts";
import { type AwdCubeTexture, type AwdMethod, methods, skyboxes } from "../native.ts";
import { cubeFace, sourcePrecision, spareCubeTextures } from "./bookkeeping.ts";
import { numberIn, slotOf } from "./method_maps.ts";

export const FACE_NAMES = ["px", "nx", "py", "ny", "pz", "nz"];

const KEY = "awdCubeTextures";
const entry = v.object({
  version: v.literal(1),
  cubes: v.array(v.object({
    name: v.string(),
    faces: v.pipe(v.array(v.string()), v.length(6)),
    skyboxes: v.array(v.string()),
    mirroredBy: v.array(v.object({ material: v.string(), alpha: v.number() })),
  })),
});

export function describeCubes(scene: Scene, all: readonly AwdCubeTexture[]): void {
  const skies = Map.groupBy(skyboxes.get(scene) ?? [], ({ cubeTexture }) => cubeTexture);
  const mirrors = Map.groupBy(
    scene.materials.flatMap((material) =>
      (methods.get(material) ?? []).filter((method) => slotOf(method) === "reflection")
        .map((method) => ({ material: material.name, method }))
    ),
    ({ method }) => method.properties.cubeTexture,
  );
  const cubes = all.map((cube) => ({
    name: cube.name,
    faces: cube.faces.map(({ name }) => name),
    skyboxes: (skies.get(cube) ?? []).map(({ name }) => name),
    mirroredBy: (mirrors.get(cube) ?? []).map(({ material, method }) => ({
      material,
      alpha: numberIn(method, "alpha", 1),
    })),
  }));
  if (cubes.length) putExtra(scene, KEY, { version: 1, cubes } satisfies v.InferOutput<typeof entry>);
}

/** Takes the entry out of the extras, and makes cubes of it again if the scene has come through another format. */
export function restoreCubes(scene: Scene): void {
  const stored = takeExtra(scene, KEY);
  if (stored === undefined || sourcePrecision.get(scene)) return;
  const { success, output } = v.safeParse(entry, stored);
  const all = imagesOf(scene);
  const byName = new Map(all.map((image) => [image.name, image]));
  // A picture that was put beside a model has the model's name before its own.
  const imageOf = (name: string): Image | undefined =>
    byName.get(name) ?? all.find((image) => image.name.endsWith(`_${name}`));
  if (!success || !output.cubes.every(({ faces }) => faces.every(imageOf))) {
    return putExtra(scene, KEY, stored);
  }
  const materials = Map.groupBy(materialsOf(scene), ({ name }) => name);
  const [cubes, skies] = [[...spareCubeTextures.get(scene) ?? []], [...skyboxes.get(scene) ?? []]];
  for (const described of output.cubes) {
    const cubeTexture = { name: described.name, faces: described.faces.map((name) => imageOf(name)!) };
    for (const face of cubeTexture.faces) cubeFace.set(face, face.name);
    cubes.push(cubeTexture);
    for (const name of described.skyboxes) skies.push({ name, cubeTexture });
    for (const { material: name, alpha } of described.mirroredBy) {
      const mirror: AwdMethod = { type: "envMap", properties: { cubeTexture, alpha } };
      for (const material of materials.get(name) ?? []) {
        delete material.textures.reflection;
        if (!methods.get(material)) methods.set(material, [mirror]);
      }
    }
  }
  spareCubeTextures.set(scene, cubes);
  skyboxes.set(scene, skies);
}
