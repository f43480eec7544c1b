import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  createCamera,
  createLight,
  createMaterial,
  createNode,
  createPrimitive,
  createScene,
  createTexture,
  type Json,
  nodesOf,
  poseOf,
  primitivesOf,
  quatFromAxisAngle,
  srgbToLinear,
  VERSION,
  vertexCount,
} from "../../../../core/mod.ts";
import { assertClose, assertDrawsSame } from "../../../support/assert.ts";
import { codesOf, readBytes, roundTrip, writeBytes } from "../../../support/jobs.ts";
import { floats, grid, meshNode, quadrantsPng, sceneOf } from "../../../support/scenes.ts";
import {
  at,
  attribute,
  block,
  blocksOf,
  container,
  contains,
  f32,
  f64,
  file,
  geometry,
  hasProperty,
  NONE,
  props,
  QUARTER_TURN,
  sized,
  str,
  stream,
  text,
  TRIANGLE,
  u16,
  u32,
  UVS,
} from "./draft.ts";

const triangle = (fields = {}) =>
  createPrimitive({
    attributes: { position: floats(3, [0, 0, -1, 0, 1, -1, 1, 0, -1]), uv0: floats(2, [0, 1, 0, 0, 1, 1]) },
    indices: Uint8Array.of(0, 2, 1),
    ...fields,
  });
const textured = (fields = {}) =>
  createMaterial({
    textures: { baseColor: createTexture({ image: { name: "quadrants", bytes: quadrantsPng() } }) },
    ...fields,
  });

Deno.test("a red triangle is written byte for byte as the format lays it out", async () => {
  const phong = { ambient: [1, 1, 1], specular: [0, 0, 0], shininess: 8 } as const;
  const material = createMaterial({ name: "red", baseColor: [1, 0, 0, 1], phong });
  const scene = sceneOf(meshNode("face", [triangle({ material })], { translation: [1, 2, -3] }));
  const { bytes, diagnostics } = await writeBytes(scene, "awd");
  const white = u32(0xffffff);
  const terms = {
    1: u32(0xff0000),
    7: 0,
    10: f32(1),
    11: 0,
    12: f32(0),
    13: 0,
    15: f32(1),
    16: white,
    18: f32(0),
    19: f32(8),
    20: white,
  };
  const expected = file([
    block(1, 255, props({ 2: text("meshkiln"), 3: text(VERSION), 4: text("meshkiln"), 5: text(VERSION) })),
    block(2, 81, [str("red"), 1, 0, props(terms), NONE]),
    geometry(3, "face", [[TRIANGLE, UVS]]),
    block(4, 23, [NONE, at(1, 2, 3), str("face"), u32(3), u16(1), u32(2), NONE, NONE]),
  ]);
  assert.deepEqual([bytes, diagnostics], [expected, []]);
});

Deno.test("a rotation is mirrored, and doubles are written on request or where float32 would not do", async () => {
  const turned = createNode({ rotation: quatFromAxisAngle([0, 1, 0], -Math.PI / 2) });
  const { bytes } = await writeBytes(sceneOf(turned, meshNode("face", [triangle()])), "awd:precision=double");
  assert.equal(bytes[5], 0x0e);
  assertClose(new Float64Array(blocksOf(bytes, 22)[0].data.slice(4, 76).buffer), QUARTER_TURN, 1e-12);
  assert.ok(contains(bytes, stream(1, 8, f64(0, 0, 1, 0, 1, 1, 1, 0, 1))));
  const position = { array: Float64Array.of(1e7 + 0.1, 0, 0, 1e7, 1, 0, 1e7, 0, 1), size: 3 };
  assert.equal(
    (await writeBytes(sceneOf(meshNode("far", [triangle({ attributes: { position } })])), "awd")).bytes[5],
    0x04,
  );
});

Deno.test("all sub-geometries get the same streams and a material each", async () => {
  const bare = triangle({ attributes: { position: triangle().attributes.position } });
  const { bytes } = await writeBytes(sceneOf(meshNode("mixed", [grid(), bare])), "awd");
  assert.ok(
    contains(bytes, TRIANGLE, stream(3, 7, f32(0, 0, 0, 0, 0, 0)), stream(4, 7, f32(0, 0, -1, 0, 0, -1, 0, 0, -1))),
  );
  const [{ id }] = blocksOf(bytes, 81);
  assert.ok(contains(blocksOf(bytes, 23)[0].data, u16(2), u32(id, id)));
});

Deno.test("meshes that differ only in material share a geometry block", async () => {
  const part = grid();
  const nodes = [textured(), createMaterial()].map((material) => meshNode("tile", [{ ...part, material }]));
  const { bytes } = await writeBytes(sceneOf(...nodes), "awd");
  assert.deepEqual([blocksOf(bytes, 1).length, blocksOf(bytes, 23).length], [1, 2]);
});

Deno.test("a large mesh is split at 65,534 vertices, and mirror and shear are baked", async () => {
  const parts = primitivesOf((await roundTrip(sceneOf(meshNode("land", [grid(256)])), "awd")).scene);
  assert.ok(parts.length > 1 && parts.every((part) => vertexCount(part) <= 65534));
  assert.equal(parts.reduce((sum, { indices }) => sum + indices.length, 0), 6 * 256 * 256);
  const scene = sceneOf(
    meshNode("mirrored", [grid()], { scale: [-1, 1, 1] }),
    meshNode("sheared", [grid()], { matrix: [1, 0, 0, 0, 1, 1, 0, 0, 0, 0, 1, 0, 0, 0, 2, 1] }),
  );
  assertDrawsSame((await roundTrip(scene, "awd")).scene, scene);
});

Deno.test("lit materials get a picker of all lights, and unlit ones stay unlit with or without lights", async () => {
  for (const lights of [[createNode({ light: createLight() })], []]) {
    const scene = createScene({ roots: lights, materials: [createMaterial(), createMaterial({ unlit: true })] });
    const result = await roundTrip(scene, "awd");
    const [picker] = blocksOf(result.bytes, 51);
    assert.ok(contains(picker.data, u16(lights.length), blocksOf(result.bytes, 41).map(({ id }) => u32(id)), NONE));
    assert.deepEqual(blocksOf(result.bytes, 81).map(({ data }) => hasProperty(data, 22, u32(picker.id))), [
      true,
      false,
    ]);
    assert.deepEqual(result.scene.materials.map(({ unlit }) => unlit), [false, true]);
  }
});

Deno.test("a texture repeats explicitly, may lie beside the file, and is tinted by a colour transform", async () => {
  const scene = sceneOf(
    meshNode("face", [triangle({ material: textured({ baseColor: [1, srgbToLinear(0.5), 0, 1] }) })]),
  );
  const result = await roundTrip(scene, "awd:embed=false");
  assert.ok(hasProperty(blocksOf(result.bytes, 81)[0].data, 13, 1));
  assert.ok(contains(result.bytes, str("quadrants"), 0, sized(text("model_quadrants.png"))));
  assert.ok(contains(result.bytes, u16(402), props({ 102: f32(1), 103: f32(0.5), 104: f32(0) })));
  assertClose(result.scene.materials[0].baseColor, [1, srgbToLinear(0.5), 0, 1]);
  assert.deepEqual(result.scene.images[0].bytes, quadrantsPng());
});

Deno.test("lights and cameras keep their aim, and nothing hangs on a camera", async () => {
  const rotation = quatFromAxisAngle([1, 0, 0], -Math.PI / 2);
  const sun = createNode({ name: "sun", light: createLight({ type: "directional" }), rotation });
  const spot = createNode({ name: "spot", light: createLight({ type: "spot", range: 5 }), translation: [0, 1, 0] });
  const camera = createCamera({ yfov: Math.PI / 2, near: 0.5, far: 8 });
  const eye = meshNode("eye", [triangle()], { camera, rotation, translation: [1, 2, 3], children: [spot] });
  const scene = sceneOf(sun, eye);
  const result = await roundTrip(scene, "awd");
  const [sunBlock] = blocksOf(result.bytes, 41);
  assert.ok(hasProperty(sunBlock.data, 22, f32(-1)) && hasProperty(sunBlock.data, 8, f32(0)));
  assert.ok(contains(result.bytes, u16(1, 5001), props({ 101: f32(90) }), props({ 101: f32(0.5), 102: f32(8) })));
  const worldOf = (holds: (node: typeof sun) => unknown) =>
    poseOf(result.scene).world.get(nodesOf(result.scene).find(holds)!)!;
  assertClose(worldOf((node) => node.camera), poseOf(scene).world.get(eye)!);
  assertClose(worldOf((node) => node.light?.type === "point"), poseOf(scene).world.get(spot)!);
  assertClose(worldOf((node) => node.light?.type === "directional"), poseOf(scene).world.get(sun)!);
  assert.deepEqual(codesOf(result).filter((code) => code.startsWith("lost-")), ["lost-light", "lost-light"]);
  assert.match(result.diagnostics.at(-1)!.message, /"spot" shines all round/);
});

Deno.test("extras are written as Away3D's own types where it has one", async () => {
  const { bytes } = await writeBytes(sceneOf(createNode({ extras: { hp: -7, tag: "a", mass: 0.5, on: true } })), "awd");
  const attributes = [
    attribute("hp", 3, u32(-7)),
    attribute("tag", 31, text("a")),
    attribute("mass", 8, f64(0.5)),
    attribute("on", 21, 1),
  ];
  assert.ok(contains(bytes, sized(attributes)));
});

Deno.test("any extras survive", async () => {
  const samples = await fc.sample(fc.oneof(fc.jsonValue(), fc.dictionary(fc.string(), fc.jsonValue())), {
    seed: 4,
    numRuns: 150,
  });
  const all = JSON.parse(
    JSON.stringify([...samples, { "": 1, "{urn:a}b": [2], "{urn:a}c": 3 }, { "{urn:a}c": [1, 2] }]),
  ) as Json[];
  const extras = all.filter((one) => JSON.stringify(one) !== "{}");
  const { scene } = await roundTrip(sceneOf(...extras.map((extras) => createNode({ extras }))), "awd");
  assert.deepEqual(scene.roots.map((node) => node.extras), extras);
});

Deno.test("a name that is too long is cut between characters, with a warning", async () => {
  const result = await roundTrip(sceneOf(createNode({ name: "é".repeat(40000) })), "awd");
  assert.deepEqual([result.scene.roots[0].name, codesOf(result)], ["é".repeat(32767), ["lost-name"]]);
});

Deno.test("JSON extras are in a namespace with a version, and another version's stay text", async () => {
  const { bytes } = await writeBytes(createScene({ roots: [createNode({ extras: { tags: { a: 1 } } })] }), "awd");
  assert.ok(contains(bytes, str("urn:meshkiln:json:1")));
  const extrasIn = async (version: number) => {
    const tags = sized(attribute("tags", 31, text('{"a":1}'), 1));
    const body = [block(1, 254, [1, str(`urn:meshkiln:json:${version}`)]), container(2, "box", 0, at(), NONE, tags)];
    return (await readBytes(file(body))).scene.roots[0].extras;
  };
  assert.deepEqual(await extrasIn(1), { tags: { a: 1 } });
  assert.deepEqual(await extrasIn(2), { "{urn:meshkiln:json:2}tags": '{"a":1}' });
});

Deno.test("a mask's opacity factor moves its threshold, and never makes it see-through", async () => {
  const written = async (opacity: number) => {
    const material = createMaterial({ alphaMode: "mask", alphaCutoff: 0.25, baseColor: [1, 1, 1, opacity] });
    const { scene } = await roundTrip(sceneOf(meshNode("leaf", [{ ...grid(), material }])), "awd");
    const { alphaMode, alphaCutoff, baseColor } = primitivesOf(scene)[0].material!;
    return [alphaMode, alphaCutoff, baseColor[3]];
  };
  assert.deepEqual(await written(1), ["mask", 0.25, 1]);
  assert.deepEqual(await written(0.5), ["mask", 0.5, 1]);
  assert.deepEqual(await written(0.2), ["blend", 1, 0]);
});
