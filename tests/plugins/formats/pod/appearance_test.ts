import assert from "node:assert/strict";
import { decodeImage } from "../../../../core/image/mod.ts";
import { illuminanceAt, PHYSICAL_SLOTS } from "../../../../core/internal.ts";
import {
  createLight,
  createMaterial,
  createNode,
  DEFAULT_LIMITS,
  type Light,
  type Material,
  nodesOf,
} from "../../../../core/mod.ts";
import { assertClose } from "../../../support/assert.ts";
import { codesOf, readBytes, roundTrip, writeBytes } from "../../../support/jobs.ts";
import { grid, meshNode, quadrantsPng, sceneOf } from "../../../support/scenes.ts";
import {
  data,
  drawing,
  group,
  ints,
  intsIn,
  node,
  payloads,
  reals,
  realsIn,
  text,
  textsIn,
  triangle,
} from "./blocks.ts";

const encode = (value: string) => new TextEncoder().encode(value);
const mapped = triangle(data(6010, 1, 2, Float32Array.of(0, 0, 1, 0, 0, 1)));
const painted = (blocks: Uint8Array[], ...more: Uint8Array[]) =>
  drawing(mapped, [group(2015, text(3000, "paint"), ...blocks), ...more]);
const writeMaterial = (fields: Partial<Material>) =>
  writeBytes(sceneOf(meshNode("wall", [{ ...grid(), material: createMaterial({ name: "paint", ...fields }) }])), "pod");
const writeLight = (fields: Partial<Light>) => writeBytes(sceneOf(createNode({ light: createLight(fields) })), "pod");
const attenuationIn = (bytes: Uint8Array) => [7003, 7004, 7005].flatMap((id) => realsIn(bytes, id));

Deno.test("attenuation is counted in the file's units, and written back as it was", async () => {
  const cases = [[[1, 0, 0], 1], [[0, 0, 0], 1], [[0, 0, 0.01], 0.25], [[0.5, 0.1, 0.01], 1 / 6.5]] as const;
  for (const [terms, shareAt10] of cases) {
    const light = group(2011, ints(7002, 0), ...terms.map((term, at) => reals(7003 + at, term)));
    const file = drawing(triangle(), [reals(2019, 0.5), light, node("lamp", 0, -1)]);
    const { scene } = await readBytes(file);
    assertClose(illuminanceAt(nodesOf(scene)[1].light!, 10), Math.PI * shareAt10);
    const written = await writeBytes(scene, "pod");
    assert.deepEqual([attenuationIn(written.bytes), written.diagnostics], [attenuationIn(file), []]);
    nodesOf(scene)[1].light!.intensity *= 2;
    assertClose(illuminanceAt(nodesOf((await roundTrip(scene, "pod")).scene)[1].light!, 10), 2 * Math.PI * shareAt10);
  }
});

Deno.test("a lamp's candela go into its attenuation, and the sun's lux into its colour", async () => {
  const lamp = await writeLight({ intensity: 54351 });
  assert.deepEqual([attenuationIn(lamp.bytes), lamp.diagnostics], [[0, 0, Math.fround(Math.PI / 54351)], []]);
  assertClose(realsIn(lamp.bytes, 7001), [1, 1, 1]);
  assertClose(realsIn((await writeLight({ type: "directional", intensity: Math.PI * 0.214041 })).bytes, 7001), [
    0.5,
    0.5,
    0.5,
  ]);
  const off = await writeLight({ intensity: 0 });
  assert.deepEqual([realsIn(off.bytes, 7001), attenuationIn(off.bytes)], [[0, 0, 0], [0, 0, 1]]);
});

Deno.test("factors that add or multiply become the material's blending, and keep their spelling", async () => {
  const cases = [[1, 1, "add"], [0x302, 1, "add"], [0x306, 0, "multiply"], [0, 0x300, "multiply"], [
    0x301,
    1,
    undefined,
  ]] as const;
  for (const [source, destination, blending] of cases) {
    const { scene } = await readBytes(painted([ints(3026, 1), ints(3018, source), ints(3020, destination)]));
    assert.equal(scene.materials[0].blending, blending);
    assert.equal(codesOf(await writeBytes(scene, "glb")).includes("lost-native"), !blending);
    const factors = async () => {
      const { bytes } = await writeBytes(scene, "pod");
      return [3026, 3018, 3020].flatMap((id) => intsIn(bytes, id));
    };
    assert.deepEqual(await factors(), [1, source, destination]);
    Object.assign(scene.materials[0], { blending: undefined, alphaMode: "opaque" });
    assert.deepEqual(await factors(), [0, 1, 0]);
  }
  for (const [blending, factors] of [["add", [1, 0x302, 1]], ["multiply", [1, 0x306, 0]]] as const) {
    const { bytes, diagnostics } = await writeMaterial({ blending });
    assert.deepEqual([[3026, 3018, 3020].flatMap((id) => intsIn(bytes, id)), diagnostics], [factors, []]);
  }
});

Deno.test("physical terms and emission become the scene's, and go back", async () => {
  const file = painted([reals(3030, 1.25), reals(3032, 0.5), reals(3036, 2), reals(3038, 2700)]);
  const { scene } = await readBytes(file);
  const { ior, specularStrength, emissive } = scene.materials[0];
  assert.deepEqual([ior, specularStrength], [1.25, 0.5]);
  // A black body of 2700 K is (255, 169, 87) in sRGB, beside a white of 6500 K.
  assertClose(emissive.map((part) => part / 2), [1, 0.4, 0.1], 0.2);
  assert.ok(!codesOf(await writeBytes(scene, "glb")).includes("lost-native"));
  const terms = (bytes: Uint8Array) => [3030, 3032, 3036, 3038].flatMap((id) => realsIn(bytes, id));
  assert.deepEqual(terms((await writeBytes(scene, "pod")).bytes), terms(file));

  const grey = await writeMaterial({ ior: 2, specularStrength: 0.25, emissive: [0.5, 0.5, 0.5] });
  assert.deepEqual([terms(grey.bytes), grey.diagnostics], [[2, 0.25, 0.5], []]);
  const red = await writeMaterial({ baseColor: [0, 0, 0, 1], emissive: [1, 0, 0] });
  assertClose([...realsIn(red.bytes, 3004), ...terms(red.bytes)], [1, 0, 0]);
  assert.match(red.diagnostics[0].message, /"paint" no longer glows/);
});

Deno.test("the specular-level map reaches glTF's alpha, and POD again as it was", async () => {
  const files = new Map([["level.png", quadrantsPng()]]);
  const { scene } = await readBytes(painted([ints(3011, 0)], group(2014, text(4000, "level.png"))), files);
  assert.equal(scene.materials[0].textures["pod:specularLevel"]!.image, scene.images[0]);
  const gltf = await roundTrip(scene, "glb");
  assert.deepEqual(codesOf(gltf).filter((code) => code.startsWith("lost-")), []);
  const { image } = gltf.scene.materials[0].textures[PHYSICAL_SLOTS.specularStrength]!;
  const channel = async (bytes: Uint8Array, k: number) =>
    (await decodeImage(bytes, DEFAULT_LIMITS)).data.filter((_, at) => at % 4 === k);
  assert.deepEqual(await channel(image.bytes!, 3), await channel(quadrantsPng(), 0));
  const same = await writeBytes(scene, "pod");
  assert.deepEqual([intsIn(same.bytes, 3011), textsIn(same.bytes, 4000)], [[0], ["level.png"]]);
  const back = await writeBytes(gltf.scene, "pod");
  const name = textsIn(back.bytes, 4000)[intsIn(back.bytes, 3011)[0]];
  assert.deepEqual(await channel(back.files.get(name)!, 1), await channel(quadrantsPng(), 0));
});

Deno.test("scene colours travel in the extras, but junk does not", async () => {
  const file = drawing(triangle(), [reals(2000, 0.5, 0, 1), reals(2001, 3e-44, NaN, 0)]);
  const { scene } = await readBytes(file);
  const gltf = await roundTrip(scene, "glb");
  assert.deepEqual([Object.keys(gltf.scene.extras!), gltf.diagnostics], [["clearColor"], []]);
  assertClose(gltf.scene.extras!["clearColor"], [0.214041, 0, 1]);
  for (const source of [scene, gltf.scene]) {
    const { bytes } = await writeBytes(source, "pod");
    assert.deepEqual([realsIn(bytes, 2000), textsIn(bytes, 2018).join().includes("Color")], [[0.5, 0, 1], false]);
  }
  const authored = drawing(triangle(), [reals(2000, 0.5, 0, 1), text(2018, '{"clearColor":[1,1,1]}')]);
  const clashing = (await readBytes(authored)).scene;
  assert.deepEqual(codesOf(await writeBytes(clashing, "glb")), ["lost-native"]);
  const { bytes } = await writeBytes(clashing, "pod");
  assert.deepEqual([2000, 2018].map((id) => payloads(bytes, id)), [2000, 2018].map((id) => payloads(authored, id)));
});

const PFX = `[TEXTURES]
  FILE first wood.tga LINEAR-LINEAR-LINEAR CLAMP-REPEAT // the boards
  FILE spare unused.png
[/TEXTURES]
[TEXTURE]
  NAME second
  PATH "dents.png"
[/TEXTURE]
[VERTEXSHADER]
  FILE shade.vsh
  [GLSL_CODE]
  FILE nothing.txt
  [/GLSL_CODE]
[/VERTEXSHADER]
[EFFECT]
  NAME Boards
  UNIFORM sNormalMap TEXTURE1
  TEXTURE 1 second
  TEXTURE 0 first
[/EFFECT]`;
const withEffect = (name: string) => painted([reals(3004, 0.5, 0.5, 0.5), text(3007, "fx.pfx"), text(3008, name)]);
const effectFiles = (wood: string) =>
  new Map([
    ["fx.pfx", encode(PFX.replace("wood.tga", wood))],
    ["shade.vsh", encode("void main() {}")],
    ...[wood, "dents.png", "unused.png"].map((name) => [name, quadrantsPng()] as const),
  ]);

Deno.test("an effect's textures are used, and its files travel with the POD", async () => {
  const files = effectFiles("wood.png");
  const { scene, diagnostics } = await readBytes(withEffect("Boards"), files);
  const { textures: { baseColor, normal }, baseColor: color } = scene.materials[0];
  assert.deepEqual([baseColor!.image.name, baseColor!.sampler, normal!.image.name, color, diagnostics], [
    "wood",
    { wrapU: "clamp", wrapV: "repeat" },
    "dents",
    [1, 1, 1, 1],
    [],
  ]);
  const written = await writeBytes(scene, "pod");
  written.files.delete(written.name);
  assert.deepEqual(written.files, files);
  assert.deepEqual([intsIn(written.bytes, 2007), intsIn(written.bytes, 3001), realsIn(written.bytes, 3004)], [
    [0],
    [-1],
    [0.5, 0.5, 0.5],
  ]);
});

Deno.test("a picture that the effect uses stays in the file's list if it was there", async () => {
  const file = painted([text(3007, "fx.pfx"), text(3008, "Boards")], group(2014, text(4000, "dents.png")));
  const { bytes } = await writeBytes((await readBytes(file, effectFiles("wood.png"))).scene, "pod");
  assert.deepEqual([textsIn(bytes, 4000), intsIn(bytes, 3012)], [["dents.png"], [-1]]);
});

Deno.test("a PFX file follows a picture that takes another name", async () => {
  const { scene } = await readBytes(withEffect("Boards"), effectFiles("wood.tga"));
  const { files } = await writeBytes(scene, "pod");
  assert.equal(new TextDecoder().decode(files.get("fx.pfx")), PFX.replace("wood.tga", "wood.png"));
  assert.deepEqual(files.get("wood.png"), quadrantsPng());
  scene.materials[0].textures.normal!.image = { name: "flat", path: "flat.png", bytes: quadrantsPng() };
  assert.match(new TextDecoder().decode((await writeBytes(scene, "pod")).files.get("fx.pfx")), /PATH "flat.png"/);
});

Deno.test("a missing PFX file, effect or shader is named", async () => {
  const said = async (name: string, absent: string) => {
    const files = effectFiles("wood.png");
    files.delete(absent);
    const { diagnostics } = await readBytes(withEffect(name), files);
    return diagnostics.map(({ code, message }) => `${code} ${message}`).join();
  };
  assert.match(await said("Boards", "fx.pfx"), /^missing-effect "fx.pfx" is not beside.*"paint"/);
  assert.match(await said("Tiles", ""), /^missing-effect "fx.pfx" has no effect "Tiles"/);
  assert.match(await said("Boards", "shade.vsh"), /^missing-effect the shader "shade.vsh"/);
});
