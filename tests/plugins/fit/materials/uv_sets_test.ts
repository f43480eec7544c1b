import assert from "node:assert/strict";
import type { TextureTransform } from "../../../../core/mod.ts";
import { assertClose } from "../../../support/assert.ts";
import { clipOf, floats, meshNode, track } from "../../../support/scenes.ts";
import { assertWarnings, fit, PACKED, simple, use, wearing } from "./setup.ts";

const image = { name: "map", path: "map.png" };
const second = floats(2, [0, 0, 0.5, 0, 0, 0.5, 0.5, 0.5]);
const turned: TextureTransform = { offset: [10, 20], rotation: Math.PI / 2, scale: [2, 4] };
const slots = ["baseColor", "occlusion"] as const;

Deno.test("one UV set is the main texture's, with its transform baked into it and its morphs", async () => {
  const textures = { occlusion: use(image), baseColor: use(image, { uvSet: 1, transform: turned }) };
  const { scene, material, primitive } = wearing({ textures });
  primitive.attributes.uv1 = second;
  primitive.targets = [{ uv1: second }];
  scene.roots[0].mesh!.morphNames = ["slide"];
  scene.clips = [clipOf("spin", [track(textures.baseColor, "uvRotation", [0, 1], [0, 1])])];
  assertWarnings(
    await fit(scene, simple({ slots })),
    /^lost-uv: own has 1 UV set/,
    /too few UV sets.*\(occlusion\)/,
    /^lost-animation/,
  );
  assert.deepEqual(material.textures, { baseColor: use(image) });
  assertClose(primitive.attributes.uv0!.array, [10, 20, 10, 19, 12, 20, 12, 19]);
  assertClose(primitive.targets[0].uv0!.array, [0, 0, 0, -1, 2, 0, 2, -1]);
  assert.deepEqual([primitive.attributes.uv1, primitive.targets[0].uv1], [undefined, undefined]);
});

Deno.test("with sets to spare, each transform gets its own and none is overwritten", async () => {
  const { scene, material, primitive } = wearing({
    textures: { baseColor: use(image), occlusion: use(image, { transform: turned }) },
  });
  const { uv0 } = primitive.attributes;
  primitive.attributes.uv1 = second;
  assertWarnings(await fit(scene, simple({ slots }, { uvSets: 8 })));
  assert.equal(material.textures.occlusion!.uvSet, 2);
  assert.deepEqual([primitive.attributes.uv0, primitive.attributes.uv1], [uv0, second]);
  assertClose(primitive.attributes.uv2!.array.subarray(0, 2), [14, 20]);
});

Deno.test("a set beyond the limit moves down without leaving a gap", async () => {
  const { scene, material, primitive } = wearing({ textures: { baseColor: use(image, { uvSet: 2 }) } });
  const { uv0 } = primitive.attributes;
  Object.assign(primitive.attributes, { uv1: uv0, uv2: second });
  assertWarnings(await fit(scene, simple({}, { uvSets: 2 })), /^lost-uv/);
  assert.equal(primitive.attributes[`uv${material.textures.baseColor!.uvSet}`], second);
  assert.deepEqual(Object.keys(primitive.attributes), ["position", "normal", "uv0", "uv1"]);
});

Deno.test("baking keeps UVs shared, and spares primitives of other materials", async () => {
  const { scene, primitive } = wearing({ textures: { baseColor: use(image, { transform: turned }) } });
  const { uv0 } = primitive.attributes;
  const [twin, plain] = [{ ...primitive }, { ...primitive, material: undefined }];
  scene.roots.push(meshNode("others", [twin, plain]));
  assertWarnings(await fit(scene, simple()));
  assert.notEqual(primitive.attributes.uv0, uv0);
  assert.equal(twin.attributes.uv0, primitive.attributes.uv0);
  assert.equal(plain.attributes.uv0, uv0);
});

Deno.test("a texture always has UVs to go by", async () => {
  const bare = wearing({ textures: { baseColor: use(image, { uvSet: 1e9 }) } });
  delete bare.primitive.attributes.uv0;
  assertWarnings(await fit(bare.scene, PACKED), /^missing-uv: .*1 mesh \("square"\)/);
  assert.equal(bare.material.textures.baseColor!.uvSet, 0);
  assert.deepEqual(bare.primitive.attributes.uv0, floats(2, Array(8).fill(0)));

  const { scene, primitive } = wearing({ textures: { occlusion: use(image, { uvSet: 1 }) } });
  scene.roots.push(meshNode("mapped", [{ ...primitive, attributes: { ...primitive.attributes, uv1: second } }]));
  assertWarnings(await fit(scene, PACKED), /^missing-uv/);
  assert.equal(primitive.attributes.uv1, primitive.attributes.uv0);
});

Deno.test("a wrap mode is a loss only where UVs leave the picture", async () => {
  const sampler = { wrapU: "clamp", wrapV: "mirror" } as const;
  const inside = wearing({ textures: { baseColor: use(image, { sampler }) } });
  assertWarnings(await fit(inside.scene, simple()));
  assert.deepEqual(inside.material.textures.baseColor!.sampler, { wrapU: "repeat", wrapV: "repeat" });
  const transform: TextureTransform = { offset: [0, 0], rotation: 0, scale: [1, 3] };
  const outside = wearing({ textures: { baseColor: use(image, { sampler, transform }) } });
  assertWarnings(await fit(outside.scene, simple()), /^lost-texture: own cannot mirror textures; made 1 texture/);
});
