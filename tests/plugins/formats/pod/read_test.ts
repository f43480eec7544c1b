import assert from "node:assert/strict";
import { bytesEqual, concatBytes } from "../../../../core/io/mod.ts";
import { compose, float32Of, nodesOf, poseOf, primitivesOf, type Scene, transformPoint } from "../../../../core/mod.ts";
import { read } from "../../../../mod.ts";
import { assertClose, drawnTriangles } from "../../../support/assert.ts";
import { codesOf, inTempFolder, readBytes } from "../../../support/jobs.ts";
import { CORNERS, data, drawing, group, ints, leaf, node, podFile, reals, richFile, text, triangle } from "./blocks.ts";

const sceneIn = async (bytes: Uint8Array) => (await readBytes(bytes)).scene;
const attributesIn = async (bytes: Uint8Array) => primitivesOf(await sceneIn(bytes))[0].attributes;
const named = (scene: Scene, name: string) => nodesOf(scene).find((found) => found.name === name)!;
const thrice = (...values: number[]) => [...values, ...values, ...values];

Deno.test("every data type decodes to its value", async () => {
  const cases: [number, number, ArrayBufferView, number[]][] = [
    [2, 3, Int32Array.from(thrice(-5, 0, 7)), [-5, 0, 7]],
    [17, 3, Uint32Array.from(thrice(2 ** 31, 0, 7)), [2 ** 31, 0, 7]],
    [3, 3, Uint16Array.from(thrice(65535, 0, 7)), [65535, 0, 7]],
    [11, 3, Int16Array.from(thrice(-5, 0, 7)), [-5, 0, 7]],
    [10, 3, Uint8Array.from(thrice(255, 0, 7)), [255, 0, 7]],
    [13, 3, Int8Array.from(thrice(-5, 0, 7)), [-5, 0, 7]],
    [12, 3, Int16Array.from(thrice(-32767, 0, 32767)), [-1, 0, 1]],
    [16, 3, Uint16Array.from(thrice(65535, 0, 13107)), [1, 0, 0.2]],
    [14, 3, Int8Array.from(thrice(-127, 0, 127)), [-1, 0, 1]],
    [15, 3, Uint8Array.from(thrice(255, 0, 51)), [1, 0, 0.2]],
    [9, 3, Int32Array.from(thrice(-32768, 0, 131072)), [-0.5, 0, 2]],
    [7, 1, Uint8Array.from(thrice(1, 2, 3, 4)), [1, 2, 3]],
    [8, 1, Uint32Array.from(thrice(511 | 513 << 20)), [1, 0, -1]],
    [1, 2, Float32Array.from(thrice(1, 2)), [1, 2, 0]],
    [1, 4, Float32Array.from(thrice(1, 2, 3, 1)), [1, 2, 3]],
  ];
  for (const [type, components, values, expected] of cases) {
    const { position } = await attributesIn(drawing(triangle(data(6006, type, components, values))));
    assertClose(float32Of(position), thrice(...expected));
  }
});

Deno.test("packed colours come out as linear red, green, blue and alpha", async () => {
  const orders = { 4: [51, 0, 188, 255], 5: [0, 188, 255, 51], 6: [0, 188, 255, 51], 18: [255, 188, 0, 51] };
  for (const [type, bytes] of Object.entries(orders)) {
    const { color0 } = await attributesIn(
      drawing(triangle(data(6011, Number(type), 1, Uint8Array.from(thrice(...bytes))))),
    );
    assertClose(float32Of(color0!), thrice(1, 0.5029, 0, 0.2), 1e-4);
  }
});

Deno.test("interleaved floats are read at odd offsets, and a block of no components is absent", async () => {
  const vertices = [0, 1, 2].flatMap((at) => [Uint8Array.of(9), new Uint8Array(CORNERS.buffer, at * 12, 12)]);
  const attributes = await attributesIn(
    drawing(triangle(leaf(6014, concatBytes(vertices)), data(6006, 1, 3, 1, 13), data(6007, 1, 0, 0))),
  );
  assert.deepEqual(Object.keys(attributes), ["position"]);
  assertClose(attributes.position.array, CORNERS);
});

Deno.test("the unpack matrix applies to integer positions alone", async () => {
  const turn = reals(6020, 0, 2, 0, 0, -2, 0, 0, 0, 0, 0, 2, 0, 0, 0, 5, 1);
  const packed = await attributesIn(drawing(triangle(turn, data(6006, 11, 3, Int16Array.from(CORNERS)))));
  assertClose(float32Of(packed.position), [0, 0, 5, 0, 2, 5, -2, 0, 5]);
  assertClose(float32Of((await attributesIn(drawing(triangle(turn)))).position), CORNERS);
});

Deno.test("strips restart their winding, with or without indices", async () => {
  const strips = [
    ints(6000, 7),
    ints(6001, 3),
    ints(6004, 2, 1),
    ints(6005, 2),
    data(6006, 1, 3, new Float32Array(21)),
  ];
  const indicesOf = async (
    ...more: Uint8Array[]
  ) => [...primitivesOf(await sceneIn(drawing(triangle(...strips, ...more))))[0].indices];
  assert.deepEqual(await indicesOf(), [0, 1, 2, 2, 1, 3, 4, 5, 6]);
  assert.deepEqual(await indicesOf(data(6003, 17, 1, Uint32Array.of(6, 5, 4, 3, 2, 1, 0))), [
    6,
    5,
    4,
    4,
    5,
    3,
    2,
    1,
    0,
  ]);
});

Deno.test("V is flipped unless the exporter has done that", async () => {
  const mesh = triangle(data(6010, 1, 2, Float32Array.from(thrice(0.5, 0.25))));
  assertClose(float32Of((await attributesIn(drawing(mesh))).uv0!), thrice(0.5, 0.75));
  assertClose(float32Of((await attributesIn(drawing(mesh, [], "a=1bFlipTextureV=1cS=2"))).uv0!), thrice(0.5, 0.25));
});

Deno.test("batches merge into one skin that is bound in frame 0, copying vertices whose bones differ", async () => {
  const scene = await sceneIn(richFile());
  const [{ skin, attributes }] = named(scene, "skin").mesh!.primitives;
  assert.deepEqual(skin!.joints.map(({ name }) => name), ["hip", "knee"]);
  assert.deepEqual([...attributes.joints!.array], [0, 0, 0, 1, 1, 1]);
  assertClose(drawnTriangles(scene)[0], [0.5, 0, 1.5, 2.75, 0, 1.5, 0.5, 2.25, 1.5]);
  assertClose(drawnTriangles(scene, 0, 0.1)[0], [0.5, 1, 1.5, 2.75, 1, 1.5, 0.5, 3.25, 1.5]);
  assertClose(drawnTriangles(scene, 0, 0.2)[1], [-0.5, -2.25, 1.5, -2.75, 0, 1.5, -2.75, -2.25, 1.5]);
});

Deno.test("quaternions are conjugated, still channels give no track, and the rate is 30 by default", async () => {
  const scene = await sceneIn(podFile([
    ints(2009, 2),
    node(
      "a",
      -1,
      -1,
      ints(5012, 7),
      reals(5007, 1, 2, 3, 1, 2, 3),
      reals(5008, 0, 0, 0, 1, 0.6, 0, 0, 0.8),
      reals(5009, 2, 2, 2, NaN, 0, 0, 0, 2, 2, 2, 0, 0, 0, NaN),
    ),
    node("b", -1, -1, ints(5012, 2), reals(5008, 0, 0.6, 0, 0.8, 0, -0.6, 0, -0.8)),
  ]));
  const [{ tracks, duration }] = scene.clips;
  assert.deepEqual(tracks.map(({ property }) => property), ["rotation"]);
  assertClose(tracks[0].values, [0, 0, 0, 1, -0.6, 0, 0, 0.8]);
  assertClose(duration, 1 / 30);
  assert.deepEqual([scene.roots[0].translation, scene.roots[0].scale], [[1, 2, 3], [2, 2, 2]]);
  assert.deepEqual((await sceneIn(podFile([ints(2009, 101), node("a", -1, -1)]))).clips, []);
});

Deno.test("old nodes are animated in each channel that is present, and the old matrix is read", async () => {
  const moved = compose({ translation: [4, 5, 6] });
  const scene = await sceneIn(podFile([
    ints(2009, 2),
    node(
      "old",
      -1,
      -1,
      reals(5004, 9, 9, 9),
      reals(5005, 0, 0, 0, 1),
      reals(5006, 1, 2, 3),
      reals(5007, 0, 0, 0, 1, 0, 0),
    ),
    node("matrix", -1, -1, reals(5010, ...moved)),
  ]));
  assert.deepEqual(scene.roots[0].scale, [1, 2, 3]);
  assertClose(scene.clips[0].tracks[0].values, [0, 0, 0, 1, 0, 0]);
  assert.deepEqual(scene.roots[1].matrix, moved);
});

Deno.test("fixed point governs values that come before its flag", async () => {
  const scene = await sceneIn(podFile([node("a", -1, -1, ints(5007, 65536, -32768, 0)), ints(2016, 1)]));
  assert.deepEqual(scene.roots[0].translation, [1, -0.5, 0]);
});

Deno.test("matrices hold until the next frame, shear included", async () => {
  const sheared = [1, 0, 0, 0, 1, 1, 0, 0, 0, 0, 1, 0, 5, 0, 0, 1];
  const moving = node("a", 0, -1, ints(5012, 8), reals(5011, ...compose({}), ...sheared));
  const scene = await sceneIn(podFile([ints(2006, 1), ints(2009, 2), ints(2017, 1), triangle(), moving]));
  assertClose(drawnTriangles(scene, 0, 0.9)[0], CORNERS);
  assertClose(drawnTriangles(scene, 0, 1)[0], [5, 0, 0, 6, 0, 0, 6, 1, 0]);
});

Deno.test("a camera looks down its node's -Y with -Z up, and children do not inherit the turn", async () => {
  const camera = group(2010, reals(8001, 90), reals(8002, 50), reals(8003, 2));
  for (const children of [[], [node("child", -1, 0)]]) {
    const scene = await sceneIn(podFile([camera, node("eye", 0, -1, reals(5009, 1, 2, 3, 0, 0, 0, 0)), ...children]));
    const { world } = poseOf(scene);
    const holder = nodesOf(scene).find(({ camera }) => camera)!;
    assertClose(transformPoint(world.get(holder)!, [0, 0, -1]), [0, -2, 0]);
    assertClose(transformPoint(world.get(holder)!, [0, 1, 0]), [0, 0, -3]);
    assertClose([holder.camera!.yfov, holder.camera!.near, holder.camera!.far!], [Math.PI / 2, 2, 50]);
    assert.equal(nodesOf(scene).length, children.length ? 3 : 1);
    if (children.length) assertClose(world.get(named(scene, "child"))!, compose({ scale: [1, 2, 3] }));
  }
});

Deno.test("a camera that does not face its target is aimed at it, upright, in every frame", async () => {
  const target = node("target", -1, -1, ints(5012, 1), reals(5007, 0, 0, -4, 3, 0, 0));
  const scene = await sceneIn(
    podFile([ints(2009, 2), ints(2017, 1), group(2010, ints(8000, 1)), node("eye", 0, -1), target]),
  );
  const holder = nodesOf(scene).find(({ camera }) => camera)!;
  for (const [time, forward] of [[0, 0, -1], [1, 0, 0]].entries()) {
    const world = poseOf(scene, scene.clips[0], time).world.get(holder)!;
    assertClose(transformPoint(world, [0, 0, -1]), forward);
    assertClose(transformPoint(world, [0, 1, 0]), [0, 1, 0]);
  }
});

Deno.test("materials, lights, zoom, tangents and user data are read", async () => {
  const scene = await sceneIn(richFile());
  const [glass] = scene.materials;
  assert.deepEqual([glass.baseColor, glass.alphaMode, glass.extras], [[1, 1, 1, 1], "blend", { userData: "rough" }]);
  assert.deepEqual([glass.phong!.shininess, glass.metalRough], [32, { metallic: 0.75, roughness: 0.25 }]);
  assertClose(glass.phong!.ambient, thrice(0.05088));
  assert.deepEqual(Object.keys(glass.textures), [
    "baseColor",
    "pod:specularLevel",
    "gltf:KHR_materials_specular/specularTexture",
    "roughness",
  ]);
  const { type, outerCone, color } = nodesOf(scene).find(({ light }) => light)!.light!;
  assert.deepEqual([type, outerCone], ["spot", 0.5]);
  assertClose(color, [1, 0.21404, 0]);
  assertClose(scene.clips[0].tracks.find(({ property }) => property === "yfov")!.values, [0.5, 0.75, 1]);
  const pane = named(scene, "pane");
  assert.deepEqual(pane.extras, { tag: 1 });
  assertClose(float32Of(pane.mesh!.primitives[0].attributes.tangent!), thrice(1, 0, 0, -1));
});

Deno.test("nodes share a mesh, a dangling material is none, and an unused mesh is kept", async () => {
  const scene = await sceneIn(
    podFile([ints(2006, 2), triangle(), triangle(), node("a", 0, 1, ints(5002, 0)), node("b", 0, -1, ints(5002, 0))]),
  );
  assert.equal(named(scene, "a").mesh, named(scene, "b").mesh);
  assert.equal(named(scene, "a").mesh!.primitives[0].material, undefined);
  assert.equal(scene.spareMeshes.length, 1);
});

Deno.test("unknown blocks, another coordinate system and odd names are read with a warning", async () => {
  const odd = node("", -1, -1, leaf(5001, Uint8Array.of(0x63, 0x61, 0x66, 0xe9, 0)), group(5999, text(5998, "new")));
  const result = await readBytes(podFile([odd], "cS=1"));
  assert.equal(result.scene.roots[0].name, "café");
  assert.deepEqual(codesOf(result), ["guessed-encoding", "lost-native", "guessed-space"]);
});

Deno.test("a large file on disk gives the streams that its bytes hold, and those stay as they are", () =>
  inTempFolder(async (folder) => {
    const count = 70_000, numbers = (length: number) => new Float32Array(length).map((_, at) => at);
    const indices = data(6003, 17, 1, new Uint32Array(3 * count).map((_, at) => at % count));
    const mesh = (...blocks: Uint8Array[]) => group(2012, ints(6000, count), ints(6001, count), indices, ...blocks);
    const bytes = podFile([
      ints(2006, 3),
      mesh(leaf(6014, numbers(5 * count)), data(6006, 1, 3, 0, 20), data(6010, 1, 2, 12, 20)),
      triangle(),
      mesh(data(6006, 1, 3, numbers(3 * count)), data(6010, 1, 2, numbers(2 * count))),
      ...["mixed", "small", "apart"].map((name, at) => node(name, at, -1)),
    ]);
    Deno.writeFileSync(`${folder}/large.pod`, bytes);
    // At one of these offsets the streams are aligned, and so are views of the file.
    const shifted = [0, 1, 2, 3].map((shift) => concatBytes([new Uint8Array(shift), bytes]).subarray(shift));
    for (const source of [`${folder}/large.pod`, ...shifted]) {
      const ends = primitivesOf(await read(source)).map((
        { attributes: { position, uv0 }, indices },
      ) => [position.array.at(-1), uv0?.array.at(-1), indices.at(-1)]);
      assert.deepEqual(ends, [[349_997, -349_998, 69_999], [0, undefined, 2], [209_999, -139_998, 69_999]]);
    }
    for (const file of shifted) assert.ok(bytesEqual(file, bytes));
  }));
