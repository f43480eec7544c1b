// glTF to glTF: what must survive, and what must be mended.
import assert from "node:assert/strict";
import { defineFormat, write } from "../../../../mod.ts";
import { assertDrawsSame } from "../../../support/assert.ts";
import { codesOf } from "../../../support/jobs.ts";
import { quadrantsPng } from "../../../support/scenes.ts";
import { copy, dataUri, everything, File, writeGlb } from "./fixtures.ts";

Deno.test("a rich file survives, and copying it again changes no byte", async () => {
  const { json, scene, back, bytes } = await copy(everything());
  assertDrawsSame(await back(), scene);
  assert.deepEqual(
    json.materials,
    everything().json.materials.map((material: object, at: number) => ({
      ...material,
      pbrMetallicRoughness: at ? { baseColorTexture: { index: 0 }, metallicFactor: 0, roughnessFactor: 0.5 } : {
        ...everything().json.materials[0].pbrMetallicRoughness,
        baseColorTexture: json.materials[0].pbrMetallicRoughness.baseColorTexture,
      },
    })),
  );
  assert.deepEqual(json.materials[0].pbrMetallicRoughness.baseColorTexture.extensions, {
    KHR_texture_transform: { offset: [0.5, 0], rotation: 0.25, scale: [2, 2] },
  });
  assert.deepEqual(json.samplers, everything().json.samplers);
  assert.deepEqual(json.cameras.toReversed(), everything().json.cameras);
  assert.deepEqual(json.extensions.KHR_materials_variants, { variants: [{ name: "worn" }] });
  assert.deepEqual(json.meshes[1].primitives[0].extensions.KHR_materials_variants.mappings, [{
    material: 1,
    variants: [0],
  }]);
  assert.deepEqual([json.meshes[0].weights, json.meshes[0].extras], [[0.5], { targetNames: ["smile"] }]);
  assert.deepEqual(
    json.animations.slice(2).map(({ channels }) => channels[0].target.extensions.KHR_animation_pointer.pointer),
    [
      "/materials/0/pbrMetallicRoughness/baseColorTexture/extensions/KHR_texture_transform/offset",
      "/cameras/1/perspective/yfov",
    ],
  );
  assert.deepEqual((await writeGlb(await back())).bytes, bytes);
});

Deno.test("X1: extras and a harmless unknown extension are kept, and another format names them", async () => {
  const file = new File();
  const extensions = { ACME_glow: { level: 2, tags: ["a"] } };
  const material = { extras: 1, pbrMetallicRoughness: { extras: 2, baseColorTexture: { index: 0, extras: 3 } } };
  file.draw({ ...file.textured(material), extras: 4 }).with({
    asset: { version: "2.0", extras: { title: "t" } },
    extras: 5,
    extensions,
    textures: [{ name: "wood", source: 0, sampler: 0, extras: 6 }],
    samplers: [{ name: "smooth", extras: 7 }],
    scenes: [{ nodes: [0], extras: 8 }],
    nodes: [{ mesh: 0, extras: { hp: 3 }, extensions }],
  });
  const { json, scene, diagnostics } = await copy(file);
  for (const key of ["extras", "extensions", "materials", "textures", "samplers", "scenes", "nodes"]) {
    assert.deepEqual(json[key], file.json[key]);
  }
  assert.deepEqual([json.asset.extras, json.meshes[0].primitives[0].extras], [{ title: "t" }, 4]);
  assert.deepEqual([json.extensionsUsed, diagnostics], [["ACME_glow"], []]);
  const to = defineFormat({ name: "bare", extensions: ["bare"], write: () => new Uint8Array() });
  const lost = (await write(scene, null, { to })).diagnostics.find(({ code }) => code === "lost-native");
  assert.match(lost!.message, /extension ACME_glow/);
});

Deno.test("X1: an unknown extension that holds indices is dropped everywhere, by name", async () => {
  const nodes = [{ extensions: { ACME_lod: { ids: [1] } } }, { extensions: { ACME_lod: {} } }];
  const { json, diagnostics } = await copy(new File().with({ nodes }));
  assert.deepEqual(json.nodes, [{}, {}]);
  assert.deepEqual(diagnostics.map(({ code, message }) => [code, message.includes('"ACME_lod"')]), [[
    "lost-native",
    true,
  ]]);
});

Deno.test("the textures of an unknown material extension are renumbered with the rest", async () => {
  const file = new File();
  const extensions = (index: number) => ({ ACME_materials_fur: { length: 2, furTexture: { index } } });
  const { json } = await copy(
    file.draw(file.textured({ extensions: extensions(1) })).with({ textures: [{}, { source: 0 }] }),
  );
  assert.deepEqual(json.materials[0].extensions, extensions(0));
});

Deno.test("specular-glossiness beside a metal-rough fallback keeps both colours", async () => {
  const file = new File();
  const material = {
    pbrMetallicRoughness: { baseColorFactor: [1, 0.75, 0.25, 1] },
    extensions: {
      KHR_materials_pbrSpecularGlossiness: { diffuseFactor: [0, 0, 0, 1], specularGlossinessTexture: { index: 0 } },
    },
  };
  assert.deepEqual((await copy(file.draw(file.textured(material)))).json.materials, [material]);
});

Deno.test("a WebP source is kept beside its fallback, and is required without one", async () => {
  const webp = Uint8Array.from(
    "RIFF\x1a\0\0\0WEBPVP8L\r\0\0\0/\0\0\0\x10\x07\x10\x11\x11\x88\x88\xfe\x07\0",
    (c) => c.charCodeAt(0),
  );
  const images = [{ uri: dataUri(quadrantsPng(), "image/png") }, { uri: dataUri(webp, "image/webp") }];
  const extensions = { EXT_texture_webp: { source: 1 } };
  for (const texture of [{ source: 0, extensions }, { extensions }]) {
    const file = new File();
    const { json } = await copy(
      file.draw(file.textured({ emissiveTexture: { index: 0 } })).with({ images, textures: [texture] }),
    );
    assert.deepEqual(json.textures, [texture]);
    assert.deepEqual(json.extensionsRequired, "source" in texture ? undefined : ["EXT_texture_webp"]);
  }
});

Deno.test("nodes in no scene stay in no scene, and a hidden branch keeps one flag", async () => {
  const nodes = [
    { children: [1], extensions: { KHR_node_visibility: { visible: false } } },
    { extensions: { KHR_lights_punctual: { light: 0 } } },
    { name: "orphan" },
  ];
  const extensions = { KHR_lights_punctual: { lights: [{ type: "point" }] } };
  const { json } = await copy(new File().with({ nodes, extensions, scenes: [{ nodes: [0] }] }));
  assert.deepEqual([json.nodes, json.scenes], [nodes, [{ nodes: [0] }]]);
});

Deno.test("an invalid file comes out valid", async () => {
  const file = new File();
  const extensions = { KHR_materials_ior: { ior: 0.5 }, KHR_materials_anisotropy: { anisotropyStrength: 3 } };
  const primitive = file.textured({ emissiveTexture: { index: 0, texCoord: 1e9 }, extensions });
  Object.assign(primitive.attributes, {
    NORMAL: file.accessor("VEC3", [0, 0, 0, NaN, 0, 1, 0, 0, 5]),
    COLOR_0: file.accessor("VEC3", [2, -1, 0.5, 0, 0, 0, 1, 1, 1]),
    JOINTS_0: file.accessor("VEC4", Uint8Array.of(0, 0, 1, 9, 1, 1, 1, 1, 0, 0, 0, 0)),
    WEIGHTS_0: file.accessor("VEC4", [1, 1, 2, 0, 0.1, 0, 0, 0, 0, 0, 0, 0]),
  });
  const result = await copy(file.with({
    meshes: [{ primitives: [primitive, { attributes: {} }] }, { primitives: [] }],
    nodes: [{ mesh: 0, skin: 0 }, { mesh: 1, rotation: [0, 0, 0, 3] }, { skin: 0 }],
    skins: [{ joints: [1, 2] }],
  }));
  const { attributes } = result.json.meshes[0].primitives[0];
  assert.deepEqual(result.stored(attributes.COLOR_0).slice(0, 3), [1, 0, 0.5]);
  assert.deepEqual(result.stored(attributes.WEIGHTS_0), [0.5, 0.5, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0]);
  assert.deepEqual(result.json.materials[0].extensions.KHR_materials_ior, { ior: 1 });
  assert.ok(["lost-primitive", "lost-color", "mended-values"].every((code) => codesOf(result).includes(code)));
});

Deno.test("a picture whose header is damaged is left out, with its textures", async () => {
  for (
    const picture of [quadrantsPng().subarray(0, 30), quadrantsPng().with(11, 12), Uint8Array.of(255, 216, 255, 224, 0)]
  ) {
    const file = new File();
    const result = await copy(
      file.draw(file.textured({ emissiveTexture: { index: 0 } })).with({ images: [{ uri: dataUri(picture) }] }),
    );
    assert.deepEqual([result.json.images, result.json.materials, codesOf(result)], [undefined, [{}], ["lost-texture"]]);
  }
});

Deno.test("a texture that needs a tangent space gets one from a flat normal map", async () => {
  const clearcoat = { KHR_materials_clearcoat: { clearcoatNormalTexture: { index: 0 } } };
  for (const extensions of [clearcoat, { KHR_materials_anisotropy: { anisotropyTexture: { index: 0 } } }]) {
    const file = new File();
    const result = await copy(file.draw(file.textured({ extensions })));
    assert.deepEqual([result.json.materials[0].normalTexture.scale, codesOf(result)], [0, ["added-texture"]]);
  }
});

Deno.test("32-bit floats are printed in their fewest digits, but doubles and extras as they are", async () => {
  const file = new File();
  const wide = Math.fround(0.1);
  file.draw({ attributes: { POSITION: file.accessor("VEC3", [0, 0, 0, 0.1, 0, 0, 0, 1 / 3, 1e-7]) } });
  const { json } = await copy(file.with({ nodes: [{ mesh: 0, translation: [wide, 1 / 3, 2 ** 30], extras: [wide] }] }));
  assert.deepEqual(json.accessors[0].max, [0.1, 0.33333334, 1e-7]);
  assert.deepEqual([json.nodes[0].translation, json.nodes[0].extras], [[0.1, 1 / 3, 2 ** 30], [wide]]);
});
