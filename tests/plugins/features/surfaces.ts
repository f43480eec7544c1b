import {
  createMaterial,
  createTexture,
  imagesOf,
  type Material,
  materialsOf,
  primitivesOf,
  type TextureSlot,
  valuesOf,
} from "../../../core/mod.ts";
import { floats, track } from "../../support/scenes.ts";
import { type Feature, feature, near, paintOf, play, tracked } from "./feature.ts";

const term = (
  name: string,
  fields: Partial<Material>,
  read: (material: Material) => (number | undefined)[],
  want: number[],
) =>
  feature(
    name,
    "material",
    ({ material }) => Object.assign(material, fields),
    (scene) => near(read(paintOf(scene)), want),
  );

const slot = (name: TextureSlot) =>
  feature(`${name} texture`, "texture", ({ material, texture }) => {
    material.textures[name] = createTexture({ image: { ...texture.image, name: "second" } });
    Object.assign(material, { emissive: name === "emissive" ? [1, 1, 1] : [0, 0, 0], alphaMode: "blend" });
    if (name === "metallic" || name === "roughness") material.metalRough = { metallic: 1, roughness: 1 };
    else material.phong = { ambient: [0, 0, 0], specular: [1, 1, 1], shininess: 20 };
  }, (scene) => {
    // Formats have the one or the other of these, and fit converts between them.
    const twins: Record<string, TextureSlot> = {
      height: "normal",
      opacity: "baseColor",
      shininess: "roughness",
      roughness: "shininess",
    };
    return paintOf(scene).textures[name] ?? paintOf(scene).textures[twins[name]];
  });

const SLOTS =
  "normal emissive occlusion metallic roughness ambient specular shininess opacity height reflection refraction";

export const SURFACES: Feature[] = [
  term(
    "base colour",
    { baseColor: [0.2, 0.4, 0.6, 0.5], alphaMode: "blend" },
    (one) => [...one.baseColor, +(one.alphaMode === "blend")],
    [0.2, 0.4, 0.6, 0.5, 1],
  ),
  term("emission", { emissive: [0.2, 0.4, 0.6] }, ({ emissive }) => [...emissive], [0.2, 0.4, 0.6]),
  term("strong emission", { emissive: [4, 2, 0] }, ({ emissive }) => [...emissive], [4, 2, 0]),
  term("unlit", { unlit: true }, ({ unlit }) => [+unlit], [1]),
  term("two sides", { doubleSided: true }, ({ doubleSided }) => [+doubleSided], [1]),
  term("alpha mask", { alphaMode: "mask", alphaCutoff: 0.3 }, (one) => [+(one.alphaMode === "mask"), one.alphaCutoff], [
    1,
    0.3,
  ]),
  ...SLOTS.split(" ").map((name) => slot(name as TextureSlot)),
  ...(["clamp", "mirror"] as const).map((wrap) =>
    feature(`wrap mode ${wrap}`, "texture material", ({ texture, primitive }) => {
      texture.sampler = { wrapU: wrap, wrapV: wrap };
      primitive.attributes.uv0 = floats(2, [0, 0, 3, 0, 0, 3, 3, 3]);
    }, (scene) => paintOf(scene).textures.baseColor!.sampler.wrapU === wrap)
  ),
  feature("a texture transform", "", ({ texture, primitive }) => {
    primitive.attributes.uv0 = floats(2, Array(8).fill(0.25));
    texture.transform = { offset: [0.1, 0.2], rotation: 0, scale: [2, 3] };
  }, (scene) => {
    const { offset = [0, 0], scale = [1, 1] } = paintOf(scene).textures.baseColor!.transform ?? {};
    return near(valuesOf(primitivesOf(scene)[0].attributes.uv0!).map((uv, k) => offset[k] + scale[k] * uv), [
      0.6,
      0.95,
    ]);
  }),
  feature(
    "a moving texture",
    "animation",
    ({ scene, texture }) => play(scene, track(texture, "uvOffset", [0, 1], [0, 0, 0.5, 0])),
    tracked("uvOffset", [0.5, 0]),
  ),
  feature(
    "nearest filtering",
    "texture",
    ({ texture }) => texture.sampler.magFilter = "nearest",
    (scene) => paintOf(scene).textures.baseColor?.sampler.magFilter === "nearest",
  ),
  feature(
    "an unused material",
    "material",
    ({ scene }) => scene.materials.push(createMaterial({ name: "spare" })),
    (scene) => materialsOf(scene).some(({ name }) => name === "spare"),
  ),
  feature(
    "an unused image",
    "texture",
    ({ scene, texture }) => scene.images.push({ ...texture.image, name: "spare" }),
    (scene) => imagesOf(scene).length === 2,
  ),
];
