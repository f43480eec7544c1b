import assert from "node:assert/strict";
import { meshesOf, nodesOf, read, transform } from "../../../../mod.ts";
import {
  type AwdExtension,
  type AwdMethod,
  extendAwd,
  methods,
  primitive,
  skyboxes,
  userBlocks,
  uvAnimations,
} from "../../../../plugins/formats/awd/api.ts";
import { assertDrawsSame } from "../../../support/assert.ts";
import { assertValidGltf, codesOf, readBytes, roundTrip, writeBytes } from "../../../support/jobs.ts";
import { quadrantsPng } from "../../../support/scenes.ts";
import {
  block,
  blocksOf,
  contains,
  everyBlock,
  f32,
  file,
  hasProperty,
  join,
  method,
  NONE,
  str,
  u32,
} from "./draft.ts";

const everything = async () => (await readBytes(file(everyBlock()))).scene;

Deno.test("methods, primitives, skyboxes, UV animations and user blocks are typed, and survive AWD to AWD", async () => {
  const source = await everything();
  const result = await roundTrip(source, "awd");
  assert.deepEqual(result.diagnostics.filter(({ severity }) => severity === "warning"), []);
  assertDrawsSame(result.scene, source);
  for (const scene of [source, result.scene]) {
    const named = (name: string) => nodesOf(scene).find((node) => node.name === name)!;
    const [ambient, fresnel, slide, near] = methods.get(scene.materials[0])!;
    const [{ name, cubeTexture }] = skyboxes.get(scene)!;
    assert.deepEqual([name, cubeTexture!.faces.map(({ bytes }) => bytes)], [
      "panorama",
      new Array(6).fill(quadrantsPng()),
    ]);
    assert.equal(ambient.properties.cubeTexture, cubeTexture);
    assert.deepEqual(fresnel, { type: "fresnelSpecular", properties: { power: 3, basedOnSurface: false } });
    assert.deepEqual([slide.type, slide.name], ["projectiveTexture", "slide"]);
    assert.equal(slide.properties.projector, named("beamer"));
    assert.equal(near.light, named("light6").light);
    assert.deepEqual((near.properties.base as AwdMethod).properties, { alpha: 0.5, samples: 7 });
    const properties = { topRadius: 1, bottomRadius: 2, height: 3, segmentsW: 4, bottomClosed: false };
    assert.deepEqual(primitive.get(named("mesh16").mesh!), { type: "cylinder", properties });
    assert.deepEqual(uvAnimations.get(scene)![0].frames[1], { matrix: [1, 0, 0, 1, 0.5, 0], duration: 40 });
    assert.deepEqual(userBlocks.get(scene), [{ namespace: "urn:game", type: 200, data: join(u32(13), 9) }]);
    const faces = ["px", "nx", "py", "ny", "pz", "nz"].map((side) => `sky_${side}`);
    const awdCubeTextures = { version: 1, cubes: [{ name: "sky", faces, skyboxes: ["panorama"], mirroredBy: [] }] };
    assert.deepEqual([scene.name, scene.extras, named("group").extras], ["level", { gravity: 9.5, awdCubeTextures }, {
      "{urn:game}hp": 7,
    }]);
    assert.deepEqual(scene.clips.map(({ name }) => name), ["reach", "blow", "furled"]);
  }
  for (const type of [11, 121]) {
    assert.deepEqual(blocksOf(result.bytes, type)[0].data, blocksOf(file(everyBlock()), type)[0].data);
  }
  assert.ok(hasProperty(blocksOf(result.bytes, 81)[0].data, 9, 1), "the blend mode");
  assert.ok(hasProperty(blocksOf(result.bytes, 41)[0].data, 9, 1), "the shadow mapper");
  assert.ok(hasProperty(blocksOf(result.bytes, 22)[0].data, 1, f32(1)), "the pivot");
});

Deno.test("another format names what only AWD holds", async () => {
  const { bytes, diagnostics } = await writeBytes(await everything(), "glb");
  await assertValidGltf(bytes);
  const { message } = diagnostics.find(({ code }) => code === "lost-native")!;
  for (
    const loss of [
      /fresnelSpecular method \(power 3, basedOnSurface false\) of 1 material \("material12"\), so highlights are plain/,
      /skybox "panorama" of the scene, so the background is empty/,
      /UV animation "scroll" of the scene, so textures stay still unless --from awd:uvMaterial/,
      /user blocks/,
      /texture projector .* \("beamer"\), so it casts no picture/,
      /shadows \(shadowMapper 1\) of 1 light \("light6"\)/,
    ]
  ) assert.match(message, loss);
});

Deno.test("a primitive whose vertices have changed is written as triangles", async () => {
  const scene = await everything();
  const [{ attributes }] = meshesOf(scene).find((mesh) => primitive.get(mesh))!.primitives;
  attributes.position = { array: attributes.position.array.map((value) => value * 2), size: 3 };
  const result = await roundTrip(scene, "awd");
  assert.equal(blocksOf(result.bytes, 11).length, 0);
  assertDrawsSame(result.scene, scene);
});

Deno.test("a method survives the tidying passes, and one whose light is gone is dropped with a warning", async () => {
  const scene = await everything();
  await transform(scene, ["dedupe", "prune"]);
  for (const node of nodesOf(scene)) node.light = undefined;
  const result = await roundTrip(scene, "awd");
  assert.ok(codesOf(result).includes("lost-native"));
  const kept = methods.get(result.scene.materials[0])!.map(({ type }) => type);
  assert.deepEqual(kept, ["envMapAmbient", "fresnelSpecular", "projectiveTexture"]);
});

Deno.test("a colour matrix moves to where Away3D looks, and an unknown method keeps its numbers", async () => {
  const matrix = Array.from({ length: 20 }, (_, at) => at);
  const unknown = method(450, { 105: f32(2), 601: u32(5) });
  const source = file([
    block(1, 91, [str("a"), method(401, { 801: f32(...matrix) }), NONE]),
    block(2, 91, [str("b"), unknown, NONE]),
  ]);
  const { bytes } = await writeBytes((await readBytes(source)).scene, "awd");
  assert.ok(contains(bytes, method(401, { 101: f32(...matrix) })) && contains(bytes, unknown));
});

Deno.test("an extension reads and writes its own blocks, with addresses that follow their objects", async () => {
  const game: AwdExtension = {
    namespace: "urn:game",
    read({ data }, { objectAt }) {
      objectAt(data[0])!.extras = { spawns: data[4] };
    },
    *write(scene, { addressOf }) {
      const group = nodesOf(scene).find(({ name }) => name === "group")!;
      yield { type: 200, data: join(u32(addressOf(group)), 4) };
    },
  };
  const plugins = [extendAwd(game)];
  const scene = await read(ReadableStream.from([file(everyBlock())]), { plugins });
  assert.deepEqual([scene.roots.find(({ name }) => name === "group")!.extras, userBlocks.get(scene)], [
    { spawns: 9 },
    undefined,
  ]);
  const { bytes } = await writeBytes(scene, "awd", { plugins });
  assert.deepEqual(blocksOf(bytes, 254)[0].data, join(1, str("urn:game")));
  const [{ namespace, data }] = blocksOf(bytes, 200);
  assert.deepEqual([namespace, data], [1, join(u32(blocksOf(bytes, 22)[0].id), 4)]);
});

Deno.test("a user block of a standard type is never parsed, and writing it warns", async () => {
  const { scene } = await readBytes(file([block(1, 254, [2, str("urn:game")]), block(2, 1, [0xff], { namespace: 2 })]));
  assert.deepEqual(userBlocks.get(scene), [{ namespace: "urn:game", type: 1, data: join(0xff) }]);
  assert.deepEqual(codesOf(await writeBytes(scene, "awd")), ["type-clash"]);
});
