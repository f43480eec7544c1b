import assert from "node:assert/strict";
import * as fc from "fast-check";
import { cloneScene, type Holds, type Texture, texturesOf, valuesOf } from "../../../../core/mod.ts";
import { transformUvs } from "../../../../plugins/edits/texture_uses.ts";
import { grey, imageOf, pvr3, tga } from "../../../core/image/fixtures.ts";
import { floats } from "../../../support/scenes.ts";
import { fit, use, wearing } from "./setup.ts";

const SLOTS = [
  "baseColor",
  "emissive",
  "occlusion",
  "metallic",
  "roughness",
  "shininess",
  "opacity",
  "height",
  "normal",
  "other:x",
] as const;
const IMAGES = [
  await imageOf([[[10, 20, 30, 40], grey(1), grey(2)]]),
  { name: "targa", bytes: tga(3, 1, 1, 8, 0, [9]) },
  { name: "missing", path: "missing.png" },
  { name: "undecodable", bytes: pvr3(22, 4, 4, []) },
];

const textureFields = fc.record({
  image: fc.nat(IMAGES.length - 1),
  uvSet: fc.nat(2),
  scale: fc.constantFrom(1, 1, 2),
  channel: fc.constantFrom(undefined, ..."rgba"),
});

const anyHolds = fc.record({
  uvSets: fc.constantFrom(0, 1, 2, 8),
  images: fc.constantFrom({}, { types: ["image/png"], powerOfTwo: true }),
  materials: fc.record({
    terms: fc.shuffledSubarray(["phong", "metalRough"], { minLength: 1 }),
    slots: fc.subarray(SLOTS.slice(0, -1)),
    channels: fc.constantFrom(undefined, "packed"),
    textureTransforms: fc.boolean(),
    emissive: fc.boolean(),
  }),
}) as fc.Arbitrary<Holds>;

Deno.test("any material fits any target, its maps stay where they were, and a second fit has nothing to do", async () => {
  const anyTextures = fc.dictionary(fc.constantFrom(...SLOTS), textureFields, { noNullPrototype: true });
  const fitsWell = fc.asyncProperty(anyTextures, anyHolds, fc.boolean(), async (described, holds, shiny) => {
    const images = IMAGES.map((image) => ({ ...image }));
    const textures = Object.fromEntries(
      Object.entries(described).map(([slot, { image, scale, ...fields }]) => [
        slot,
        use(images[image], {
          ...fields as Partial<Texture>,
          transform: { offset: [0, 0], rotation: 0, scale: [scale, 1] },
        }),
      ]),
    );
    const metalRough = shiny ? { metallic: 1, roughness: 0.5 } : undefined;
    const { scene, material, primitive } = wearing({ textures, metalRough, emissive: [1, 1, 1], alphaMode: "mask" });
    Object.assign(primitive.attributes, { uv1: floats(2, Array(8).fill(0.25)), uv2: floats(2, Array(8).fill(0.125)) });
    const placeOf = ({ uvSet, transform }: Texture) => {
      const uvs = primitive.attributes[`uv${uvSet}`]!;
      return valuesOf(transform ? transformUvs(uvs, transform) : uvs);
    };
    const places = new Map(Object.values(textures).map((texture) => [texture, placeOf(texture)]));

    await fit(scene, holds);
    for (const [slot, texture] of texturesOf(material)) {
      assert.ok(holds.materials!.slots.includes(slot) && texture.uvSet < holds.uvSets!, slot);
      assert.deepEqual(placeOf(texture), places.get(texture));
    }
    assert.equal(primitive.attributes[`uv${holds.uvSets!}`], undefined);
    const fitted = cloneScene(scene);
    await fit(scene, holds);
    assert.deepEqual(scene.roots, fitted.roots);
  });
  await fc.assert(fitsWell, { seed: 1, numRuns: 250 });
});
