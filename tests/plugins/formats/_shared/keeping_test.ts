import assert from "node:assert/strict";
import { createTexture, defineNative, nodesOf, srgbToLinear } from "../../../../core/mod.ts";
import { skyboxes } from "../../../../plugins/formats/awd/api.ts";
import { assertClose } from "../../../support/assert.ts";
import { readBytes, roundTrip, writeBytes } from "../../../support/jobs.ts";
import { quadrantsPng } from "../../../support/scenes.ts";
import * as awd from "../awd/draft.ts";
import { ascii } from "../m3d/fixtures.ts";
import { textOf } from "../opengex/fixtures.ts";
import { group, ints, intsIn, podFile, reals, realsIn, text, textsIn } from "../pod/blocks.ts";

const { block, NONE, str, u32 } = awd;
const files = new Map([["a.png", quadrantsPng()]]);
const other = () => ({ name: "b", path: "b.png", bytes: quadrantsPng() });
const sceneIn = async (input: Uint8Array | string, from?: string) => (await readBytes(input, files, { from })).scene;

Deno.test("an AWD skybox comes back from OpenGEX and M3D", async () => {
  const cube = block(1, 83, [1, str("blue sky"), Array(6).fill(awd.sized(quadrantsPng())), NONE, NONE]);
  const scene = await sceneIn(awd.file([cube, block(2, 31, [str("dome"), u32(1), NONE, NONE])]));
  for (const format of ["opengex", "m3d"]) {
    const [{ name, cubeTexture }] = skyboxes.get(
      (await roundTrip((await roundTrip(scene, format)).scene, "awd")).scene,
    )!;
    assert.deepEqual([name, cubeTexture!.faces.map(({ bytes }) => bytes)], ["dome", Array(6).fill(quadrantsPng())]);
  }
});

Deno.test("an AWD light's level dims it as its colour does", async () => {
  const scene = await sceneIn(awd.file(awd.light(1, 2, { 5: awd.f32(0.5) })));
  const light = scene.roots[0].light!;
  assertClose(light.intensity, Math.PI * 0.21404, 1e-4);
  light.intensity = Math.PI * srgbToLinear(0.25);
  assert.ok(awd.hasProperty((await writeBytes(scene, "awd")).bytes, 5, awd.f32(0.25)));
});

Deno.test("AWD's visibility flag hides a whole branch on request", async () => {
  const bytes = awd.file([awd.container(1, "", 0, awd.at(), awd.props({ 4: 0 })), awd.container(2, "", 1)]);
  for (const [from, visible] of [["awd", true], ["awd:visibility", false]] as const) {
    assert.deepEqual(nodesOf(await sceneIn(bytes, from)).map((node) => node.visible), [visible, visible]);
  }
});

Deno.test("an M3D's unmeant index and filter stay unmeant in a rewrite", async () => {
  const scene = await sceneIn(ascii("Material a|Ns 9|Ni 1|Tf #ffffffff|il 2"));
  scene.materials[0].metalRough = { metallic: 0, roughness: 1 };
  const [{ ior, transmission }] = (await roundTrip(scene, "m3d")).scene.materials;
  assert.deepEqual([ior, transmission], [undefined, undefined]);
});

Deno.test("a script's changes to POD's own data and slots are written", async () => {
  const material = group(2015, ints(3011, 0));
  const scene = await sceneIn(podFile([reals(2000, 0.5, 0.5, 0.5), material, group(2014, text(4000, "a.png"))]));
  defineNative("pod", "scene colours").set(scene, { clearColor: [1, 0, 0] });
  defineNative("pod", "blend functions").set(scene.materials[0], { flags: 1, blendDestinationRgb: 0x303 });
  scene.materials[0].textures["pod:specularLevel"]!.image = other();
  const { bytes } = await writeBytes(scene, "pod");
  assert.deepEqual([realsIn(bytes, 2000), intsIn(bytes, 3026)], [[1, 0, 0], [1]]);
  assert.equal(textsIn(bytes, 4000)[intsIn(bytes, 3011)[0]], "b.png");
});

Deno.test("opacity does not weaken a POD blend whose factors ignore it", async () => {
  const scene = await sceneIn(podFile([group(2015, reals(3002, 0.5), ints(3026, 1), ints(3018, 1), ints(3020, 1))]));
  assert.deepEqual([scene.materials[0].blending, scene.materials[0].baseColor[3]], ["add", 1]);
  assert.deepEqual(realsIn((await writeBytes(scene, "pod")).bytes, 3002), [0.5]);
  scene.materials[0].baseColor = [1, 1, 1, 0.25];
  assert.deepEqual(intsIn((await writeBytes(scene, "pod")).bytes, 3018), [0x302]);
});

Deno.test("a script's changes to an OpenGEX transparency slot are written", async () => {
  const scene = await sceneIn('Material {Texture (attrib = "transparency") {string {"a.png"}}}');
  const written = async () => (await textOf(scene)).text.match(/Texture[^}]*/g)?.join().match(/(?<=")[\w.]+(?=")/g);
  scene.materials[0].textures["opengex:transparency"] = createTexture({ image: other() });
  assert.deepEqual(await written(), ["transparency", "b.png"]);
  delete scene.materials[0].textures["opengex:transparency"];
  assert.equal(await written(), undefined);
});
