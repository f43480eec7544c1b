// What the lossy passes must not ruin: small parts, gaps, texels, dark colours and small motions.
import assert from "node:assert/strict";
import {
  createMaterial,
  createScene,
  createTexture,
  nodesOf,
  type Primitive,
  primitivesOf,
  quatFromAxisAngle,
  sampleTrack,
  type Scene,
} from "../../../core/mod.ts";
import { downcast, flatten, join, optimize, resample, simplify, weld } from "../../../plugins/passes/mod.ts";
import { assertClose, assertDrawsSame, drawnTriangles } from "../../support/assert.ts";
import { clipOf, floats, grid, meshNode, quadrantsPng, sceneOf, track } from "../../support/scenes.ts";
import { cubeSoup, listOf, rowsOf, run, shapedGrid, soup } from "./mesh_support.ts";

const square = (side: number, [x, y, z] = [0, 0, 0], cuts = 1) =>
  shapedGrid(cuts, (u, v) => [x + side * u, y + side * v, z]);
const storages = (scene: Scene) =>
  primitivesOf(scene).map(({ attributes }) => attributes.position.array.constructor.name);
const trianglesIn = (scene: Scene) => drawnTriangles(scene).length;
const bare = ({ attributes: { position }, ...rest }: Primitive): Primitive => ({ ...rest, attributes: { position } });

Deno.test("downcast uses more bits for a small part of a large mesh, and says so", async () => {
  const { scene, said, warnings } = await run(
    sceneOf(meshNode("yard", [square(100), square(0.25, [10, 10, 50])])),
    downcast({ positionBits: 14 }),
  );
  assertClose(primitivesOf(scene)[0].attributes.position.scale![0], 100 / 32767, 1e-12);
  assert.deepEqual([said("kept-detail"), warnings], [
    'used up to 15 bits for the positions of 1 mesh ("yard"): 14 would show',
    [],
  ]);
});

Deno.test("a mesh that stays float still meets its neighbour on their lattice", async () => {
  const left = meshNode("left", [square(100, [0, 0, 0], 3), square(0.001, [5, 5, 5])]);
  const { scene } = await run(
    sceneOf(left, meshNode("right", [square(100, [100, 0, 0], 3)])),
    downcast({ positionBits: 12 }),
  );
  assert.deepEqual(storages(scene), ["Float32Array", "Float32Array", "Uint16Array"]);
  const [a, , b] = primitivesOf(scene).map(({ attributes }) =>
    rowsOf(attributes.position).filter(([x]) => Math.abs(x - 100) < 1)
  );
  assert.notEqual(a[1][1], Math.fround(100 / 3));
  assert.deepEqual(a, b);
});

Deno.test("optimize keeps a sign off its wall, whether it is in the wall's mesh or on a turned node", async () => {
  const sign = () => ({ ...square(5, [10, 10, 0.001]), material: createMaterial({ baseColor: [1, 0, 0, 1] }) });
  const wall = () => [square(50), square(50, [0, 0, -7.3])];
  const rotation = quatFromAxisAngle([0, 0, 1], 0.3);
  for (
    const roots of [[meshNode("both", [...wall(), sign()])], [
      meshNode("wall", wall()),
      meshNode("sign", [sign()], { rotation }),
    ]]
  ) {
    const { scene, warnings } = await run(sceneOf(...roots), optimize());
    const depths = drawnTriangles(scene).map((corners) => corners[2]).filter((z) => z > -1);
    assertClose(Math.max(...depths) - Math.min(...depths), 0.001, 0.0005);
    assert.deepEqual(warnings, []);
  }
});

Deno.test("Q2: optimize joins a cable to other small things, but not to the ground", async () => {
  const cable = (y: number) => meshNode("cable", [shapedGrid(1, (u, v) => [500 + 3 * u, y + 0.02 * v, 1])]);
  const original = sceneOf(meshNode("ground", [square(1000)]), cable(500), cable(501));
  const { scene, said, warnings } = await run(original, optimize());
  assert.deepEqual([nodesOf(scene).map(({ name }) => name), warnings], [["ground", "cable_joined"], []]);
  assert.match(said("kept-detail"), /kept 2 meshes \("cable".* apart/);
  assertDrawsSame(scene, original, 0.001);
});

Deno.test("join and flatten leave a far transform out of a small part's floats", async () => {
  const bolt = (x: number) => meshNode("bolt", [square(0.002)], { translation: [x, 0, 0], scale: [2, 2, 2] });
  const original = sceneOf(bolt(0), bolt(9000), bolt(9000.01));
  const flat = await run(original, flatten());
  assert.deepEqual(flat.scene.roots.map(({ translation, scale }) => [translation[0], scale[0]]), [[0, 1], [9000, 1], [
    9000.01,
    1,
  ]]);
  assert.match(flat.said("kept-detail"), /left a transform on the nodes of 2 meshes/);
  const { scene } = await run(original, join());
  assert.equal(primitivesOf(scene).length, 2);
  assertDrawsSame(scene, original, 1e-6);
});

Deno.test("downcast measures UVs in texels after the transform, and colours in sRGB", async () => {
  const painted = (tiling: number, shade: number) => {
    const transform = { offset: [0, 0] as const, rotation: 0, scale: [tiling, tiling] as const };
    const baseColor = createTexture({ image: { name: "", bytes: quadrantsPng() }, transform });
    const wall = { ...grid(1), material: createMaterial({ textures: { baseColor } }) };
    wall.attributes.uv0 = floats(2, Array(8).fill(0.123456));
    wall.attributes.color0 = floats(3, Array(12).fill(shade));
    return sceneOf(meshNode("wall", [wall]));
  };
  const stored = async (scene: Scene) => primitivesOf((await run(scene, downcast({ uvBits: 12 }))).scene)[0].attributes;
  const [plain, tiled, dense] = [
    await stored(painted(1, 0.51)),
    await stored(painted(20, 0.0015)),
    await stored(painted(500, 0)),
  ];
  assert.deepEqual([plain.uv0!.array[0], plain.color0!.array[0]], [8098, 130]);
  assertClose(listOf(tiled.uv0)[0], 0.123456, 0.5 / 1024 / 20);
  assertClose(listOf(tiled.color0)[0], 0.0015, 0.005 / 12.92);
  assert.ok(dense.uv0!.array instanceof Float32Array);
});

Deno.test("key reduction follows the size of what moves, not its distance from the origin", async () => {
  for (const [size, x, bob, pass] of [[1, 5000, 0.07, optimize()], [0.001, 0, 0.00005, resample()]] as const) {
    const box = meshNode("box", [square(size)], { translation: [x, 0, 0] });
    const clips = [clipOf("bob", [track(box, "translation", [0, 1, 2], [x, 0, 0, x, bob, 0, x, 0, 0])])];
    const { scene } = await run(createScene({ roots: [box], clips }), pass);
    assertClose(sampleTrack(scene.clips[0].tracks[0], 1)[1], bob, size / 1000);
  }
});

Deno.test("a track is held to the smallest part that it moves, whatever was joined to that", async () => {
  const cart = meshNode("cart", [square(100), square(0.01, [0, 0, 5])]);
  const clips = [clipOf("shake", [track(cart, "translation", [0, 1, 2], [0, 0, 0, 0, 0.001, 0, 0, 0, 0])])];
  const { scene } = await run(createScene({ roots: [cart], clips }), optimize());
  assertClose(sampleTrack(scene.clips[0].tracks[0], 1)[1], 0.001, 0.00005);
});

Deno.test("optimize keeps a track at rest when another clip moves that property", async () => {
  const door = meshNode("door", [grid()]), still = [0, 0, 0, 1, 0, 0, 0, 1];
  const clips = [
    clipOf("open", [track(door, "rotation", [0, 1], [0, 0, 0, 1, ...quatFromAxisAngle([0, 1, 0], 1)])]),
    clipOf("closed", [track(door, "rotation", [0, 1], still), track(door, "scale", [0, 1], Array(6).fill(1))]),
  ];
  const { scene } = await run(createScene({ roots: [door], clips }), optimize());
  assert.deepEqual(scene.clips[1].tracks.map(({ property, values }) => [property, ...values]), [[
    "rotation",
    0,
    0,
    0,
    1,
  ]]);
});

Deno.test("a lower ratio never gives more triangles, nor none", async () => {
  const ring = bare(shapedGrid(12, (u, v) => {
    const [around, across] = [u, v].map((share) => 2 * Math.PI * (share % 1)), radius = 2 + Math.cos(across);
    return [radius * Math.cos(around), Math.sin(across), radius * Math.sin(around)];
  }));
  for (const maxError of [undefined, 0.05]) {
    let last = Infinity;
    for (const ratio of [1, 0.5, 0.2, 0.1, 0.05, 0.03, 0.02, 0.01, 0.001, 0]) {
      const count = trianglesIn((await run(sceneOf(meshNode("ring", [ring])), simplify({ ratio, maxError }))).scene);
      assert.ok(count > 0 && count <= last, `${count} after ${last} at ${ratio}`);
      last = count;
    }
    assert.ok(last < 100);
  }
});

Deno.test("simplify keeps a small part within maxError, and names one that a bare ratio removes", async () => {
  const hill = bare(shapedGrid(12, (u, v) => [100 * u, 100 * v, 20 * Math.sin(5 * u * v)]));
  const pebble = soup(listOf(cubeSoup().attributes.position).map((value) => 50 + value / 100));
  const original = (await run(sceneOf(meshNode("yard", [hill, pebble])), join())).scene;
  const onPebble = (scene: Scene) => drawnTriangles(scene).filter((corners) => Math.abs(corners[2] - 50) < 1).length;
  const bounded = await run(original, simplify({ ratio: 0.3, maxError: 0.01 }));
  assert.deepEqual([onPebble(bounded.scene), bounded.warnings], [12, []]);
  assert.ok(trianglesIn(bounded.scene) < 150);
  assert.match(
    (await run(original, simplify({ ratio: 0.3 }))).said("lost-primitive"),
    /1 whole part of 1 mesh \("yard"\)/,
  );
});

Deno.test("weld closes a crack with a tolerance, but spares a part that is smaller than that", async () => {
  const cracked = soup([
    0,
    0,
    0,
    1,
    0,
    0,
    0,
    1,
    0,
    1.001,
    0,
    0,
    1,
    1,
    0,
    0,
    1.001,
    0,
    5,
    5,
    5,
    5.004,
    5,
    5,
    5,
    5.004,
    5,
  ]);
  const { scene, said, warnings } = await run(sceneOf(meshNode("plate", [cracked])), weld({ positionTolerance: 0.01 }));
  assert.deepEqual([[...primitivesOf(scene)[0].indices], warnings], [[0, 1, 2, 1, 3, 2, 4, 5, 6], []]);
  assert.match(said("kept-detail"), /would erase/);
});
