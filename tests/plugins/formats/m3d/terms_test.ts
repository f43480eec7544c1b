import assert from "node:assert/strict";
import { PHYSICAL_SLOTS } from "../../../../core/internal.ts";
import { createMaterial, createTexture, type Scene } from "../../../../core/mod.ts";
import { assertClose, assertFails } from "../../../support/assert.ts";
import { codesOf, readBytes, roundTrip, writeBytes } from "../../../support/jobs.ts";
import { floats, grid, meshNode, quadrantsPng, sceneOf } from "../../../support/scenes.ts";
import { ascii, bodyOf, bytesOf, f32, magicsOf, sceneFrom, streamOf, textOf, u32 } from "./fixtures.ts";

const materialFrom = async (rows: string) => (await sceneFrom(`Material m|${rows}`)).materials[0];
const rowsOf = async (scene: Scene) =>
  textOf((await writeBytes(scene, "a3d")).bytes).match(/^(map_)?(Tf|Ps|Ni|Nt) .*/gm)?.sort().join("|");
const wearing = (fields = {}) => sceneOf(meshNode("", [{ ...grid(), material: createMaterial(fields) }]));

Deno.test("m3d reads Ni, Tf, Ps and Nt as physical terms", async () => {
  const { ior, transmission, sheen, volume } = await materialFrom("Ni 2.5|Tf #ff3366cc|Ps 0.5|Nt 4|Pr 0.25");
  assert.deepEqual([ior, transmission, sheen], [2.5, 0.8, { color: [0.5, 0.5, 0.5], roughness: 0.25 }]);
  assertClose([volume!.thickness, volume!.attenuationDistance!, ...volume!.attenuationColor], [
    0.004,
    0.004,
    1,
    0.5,
    0.25,
  ]);
  const fromObj = await materialFrom("Ks #ffffffff|Ni 1|Tf #ffffffff|il 2");
  assert.deepEqual([fromObj.ior, fromObj.transmission], [undefined, undefined]);
  assert.equal((await materialFrom("Tf #ffffffff|il 7")).transmission, 1);
});

Deno.test("m3d writes physical terms in known bytes, and names the sheen that it cannot hold", async () => {
  const volume = { thickness: 0.002, attenuationDistance: 0.001, attenuationColor: [1, 0.5, 0] };
  const sheen = { color: [0.25, 0, 0], roughness: 1 }, metalRough = { metallic: 0, roughness: 1 };
  const result = await writeBytes(wearing({ ior: 1.25, transmission: 0.8, sheen, volume, metalRough }), "m3d");
  assert.deepEqual(bodyOf(result.bytes, "CMAP").slice(0, 4), u32(0xff0033cc));
  assert.deepEqual(bodyOf(result.bytes, "MTRL").slice(13), bytesOf(5, 0, 66, f32(0.25), 67, f32(1.25), 68, f32(2)));
  assert.deepEqual(codesOf(result), ["lost-material"]);
  const textures = { [PHYSICAL_SLOTS.transmission]: createTexture({ image: { name: "t", bytes: quadrantsPng() } }) };
  assert.equal(await rowsOf(wearing({ transmission: 1, textures })), "Tf #ffffffff|map_Tf model_t_transmission");
});

Deno.test("m3d keeps native properties and m3d: slots for scripts, and writes whichever side changed", async () => {
  const files = new Map([["t.png", quadrantsPng()]]);
  const edited = async (edit: (material: Scene["materials"][0], native: Map<number, number>) => unknown) => {
    const { scene } = await readBytes(ascii("Material m|Tf #ff0000ff|Ni 2|map_Ps t"), files),
      [material] = scene.materials;
    assert.equal(material.textures["m3d:194"]!.image, material.textures[PHYSICAL_SLOTS.sheenColor]!.image);
    edit(material, material.native!.find(({ kind }) => kind === "material properties")!.value as Map<number, number>);
    return await rowsOf(scene);
  };
  assert.equal(await edited(() => {}), "Ni 2|Tf #ff0000ff|map_Ps t");
  assert.equal(await edited((_, native) => native.set(67, 3).delete(5)), "Ni 3|map_Ps t");
  assert.equal(await edited((material) => Object.assign(material, { ior: 4, transmission: 0 })), "Ni 4|map_Ps t");
  for (const slot of ["m3d:194", PHYSICAL_SLOTS.sheenColor] as const) {
    assert.equal(await edited(({ textures }) => delete textures[slot]), "Ni 2|Tf #ff0000ff");
  }
});

Deno.test("m3d writes sRGB colours on request, marks them, and reads them back as linear", async () => {
  const grey = 0.2158605, scene = wearing({ baseColor: [grey, grey, grey, 1] }), bare = grid(1);
  bare.attributes.color0 = floats(3, Array(12).fill(grey));
  scene.roots.push(meshNode("", [bare]));
  assert.deepEqual(bodyOf((await writeBytes(scene, "m3d")).bytes, "CMAP").slice(0, 4), u32(0xff373737));
  for (const to of ["m3d:colors=srgb", "a3d:colors=srgb"]) {
    const back = await roundTrip(scene, to);
    assertClose([back.scene.materials[0].baseColor[0], streamOf(back.scene, "color0")[0] / 0xffff], [grey, grey], 1e-4);
    const { bytes } = await writeBytes(back.scene, "m3d");
    assert.deepEqual([bodyOf(bytes, "CMAP").slice(0, 4), bodyOf(bytes, "srgb")], [u32(0xff808080), bytesOf(1)]);
    assert.doesNotMatch(magicsOf((await writeBytes(back.scene, "m3d:colors=linear")).bytes), /srgb/);
  }
  const unmarked = await readBytes(ascii("Material m|Kd #ff808080"), undefined, { from: "m3d:colors=srgb" });
  assertClose(unmarked.scene.materials[0].baseColor, [grey, grey, grey, 1]);
  const ball = await sceneFrom("Vertex|0 0 0 1 #ff373737", "Shape s|shpere 0 1");
  assert.deepEqual(bodyOf((await writeBytes(ball, "m3d:colors=srgb")).bytes, "CMAP"), u32(0xff808080));
});

Deno.test("m3d takes the materials that a model only names from a library", async () => {
  const model = ascii("Vertex|0 0 0|1 0 0|0 1 0", "Material own|Kd #ff0000ff", "Mesh|use own|0 1 2|use oak|0 1 2");
  const library = bytesOf(
    ascii("Material own|Kd #ffffffff", "Material oak|Kd #ff00ff00|map_Kd grain", "Material spare|map_Kd gone"),
  );
  const summary = ({ scene }: { scene: Scene }) =>
    scene.materials.map(({ name, baseColor, textures }) => `${name} ${baseColor} ${textures.baseColor?.image.path}`);
  const files = new Map([["materials.a3d", library], ["grain.png", quadrantsPng()], ["lib/wood.a3d", library], [
    "lib/grain.png",
    quadrantsPng(),
  ]]);
  const found = await readBytes(model, files),
    named = await readBytes(model, files, { from: "m3d:library=lib/wood.a3d" });
  assert.deepEqual([summary(found), codesOf(found)], [["own 1,0,0,1 undefined", "oak 0,1,0,1 grain.png"], [
    "library-material",
  ]]);
  assert.equal(summary(named)[1], "oak 0,1,0,1 lib/grain.png");
  assert.match((await readBytes(model)).diagnostics[0].message, /"oak".*m3d:library/);
  const broken = new Map([["materials.m3d", bytesOf("nonsense")]]);
  assert.deepEqual(codesOf(await readBytes(model, broken)), ["bad-reference", "missing-material"]);
  await assertFails(() => readBytes(model, broken, { from: "m3d:library=materials.m3d" }), "unrecognized", /library/);
  await assertFails(() => readBytes(model, files, { from: "m3d:library=none.m3d" }), "not-found", /none\.m3d/);
});
