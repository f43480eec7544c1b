import assert from "node:assert/strict";
import { createMaterial, createTexture, defineNative, primitivesOf } from "../../../../core/mod.ts";
import { codesOf } from "../../../support/jobs.ts";
import { copy, File, writeGlb } from "./fixtures.ts";

const GLASS = {
  KHR_materials_ior: { ior: 1.25 },
  KHR_materials_transmission: { transmissionFactor: 0.5, transmissionTexture: { index: 0 } },
  KHR_materials_specular: { specularFactor: 0.25, specularColorFactor: [1, 0, 1] },
  KHR_materials_sheen: { sheenColorFactor: [0, 1, 0] },
  KHR_materials_volume: { thicknessFactor: 2, attenuationDistance: 4 },
};

async function sceneWith(extensions: object) {
  const file = new File();
  const { scene } = await file.draw(file.textured({ extensions })).read();
  return { scene, material: scene.materials[0] };
}

const extensionsIn = async (scene) => (await writeGlb(scene)).json.materials[0].extensions;

Deno.test("physical extensions become the scene's terms, and come back as they were", async () => {
  const { scene, material: { ior, transmission, specularStrength, sheen, volume, native } } = await sceneWith(GLASS);
  assert.deepEqual([ior, transmission, specularStrength, sheen], [1.25, 0.5, 0.25, { color: [0, 1, 0], roughness: 0 }]);
  assert.deepEqual(volume, { thickness: 2, attenuationDistance: 4, attenuationColor: [1, 1, 1] });
  assert.deepEqual(native!.filter(({ redundant }) => !redundant).map(({ kind }) => kind), [
    "extension KHR_materials_specular",
  ]);
  assert.deepEqual(await extensionsIn(scene), GLASS);
});

Deno.test("whichever of a term and its native data was changed wins", async () => {
  const { scene, material } = await sceneWith(GLASS);
  const key = (name: string) => defineNative<{ data }>("gltf", `extension KHR_materials_${name}`);
  key("ior").get(material)!.data.ior = 2;
  key("sheen").set(material, undefined);
  material.transmission = 1;
  delete material.specularStrength;
  key("volume").get(material)!.data.thicknessFactor = 3;
  material.volume = { thickness: 20, attenuationColor: [1, 0, 0] };
  assert.deepEqual(await extensionsIn(scene), {
    KHR_materials_ior: { ior: 2 },
    KHR_materials_transmission: { transmissionFactor: 1, transmissionTexture: { index: 0 } },
    KHR_materials_specular: { specularColorFactor: [1, 0, 1] },
    KHR_materials_volume: { thicknessFactor: 30, attenuationColor: [1, 0, 0] },
  });
});

Deno.test("terms and maps from another format get their extensions, within glTF's ranges", async () => {
  const { scene } = await sceneWith({});
  scene.materials = [
    primitivesOf(scene)[0].material = createMaterial({
      ior: 0.5,
      volume: { thickness: 1, attenuationColor: [1, 1, 1] },
      textures: { "gltf:KHR_materials_specular/specularTexture": createTexture({ image: scene.images[0] }) },
    }),
  ];
  assert.deepEqual(await extensionsIn(scene), {
    KHR_materials_ior: { ior: 1 },
    KHR_materials_specular: { specularTexture: { index: 0 } },
    KHR_materials_transmission: {},
    KHR_materials_volume: { thicknessFactor: 1 },
  });
});

Deno.test("extensions that exclude each other are never written together", async () => {
  const unlit = await sceneWith({ ...GLASS, KHR_materials_unlit: {} });
  unlit.material.emissive = [4, 0, 0];
  const written = await writeGlb(unlit.scene);
  assert.deepEqual([written.json.extensionsUsed, codesOf(written)], [["KHR_materials_unlit"], ["converted-material"]]);

  const glossy = await sceneWith({ KHR_materials_pbrSpecularGlossiness: { glossinessFactor: 0.5 } });
  glossy.material.ior = 2;
  const { json, diagnostics } = await writeGlb(glossy.scene);
  assert.deepEqual([json.extensionsUsed, diagnostics[0].code], [["KHR_materials_ior"], "lost-material"]);
});

Deno.test("a glTF primitive without a material is a metal, and stays without one", async () => {
  const file = new File();
  const { scene, json } = await copy(file.draw(file.triangle()));
  assert.deepEqual([scene.defaultMaterial?.metalRough, json.materials], [{ metallic: 1, roughness: 1 }, undefined]);
});

Deno.test("clearing a material's native data removes its glass, and handing it on copies that", async () => {
  const { scene, material } = await sceneWith({ KHR_materials_transmission: { transmissionFactor: 0.5 } });
  scene.materials.push(createMaterial({ native: material.native }));
  delete material.native;
  assert.deepEqual((await writeGlb(scene)).json.materials.map(({ extensions }) => extensions), [
    undefined,
    { KHR_materials_transmission: { transmissionFactor: 0.5 } },
  ]);
});

Deno.test("a texture may have only a DDS source, which the file then requires", async () => {
  const file = new File(), names = ["MSFT_texture_dds"];
  const textures = [{ extensions: { MSFT_texture_dds: { source: 0 } } }];
  file.draw(file.textured({ emissiveTexture: { index: 0 } }));
  const result = await file.with({ textures, extensionsUsed: names, extensionsRequired: names }).read();
  assert.equal(result.scene.materials[0].textures.emissive.image, result.scene.images[0]);
  assert.deepEqual(result.diagnostics, []);
});
