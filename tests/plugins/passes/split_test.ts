import assert from "node:assert/strict";
import { createMaterial, createNode, nodesOf, primitivesOf, skinsOf, vertexCount } from "../../../core/mod.ts";
import { split } from "../../../plugins/passes/split.ts";
import { assertDrawsSame, assertFails } from "../../support/assert.ts";
import { assertValidGltf, roundTrip } from "../../support/jobs.ts";
import { grid, meshNode, sceneOf } from "../../support/scenes.ts";
import { rigged, rowsOf, run, smilingFlag, soup } from "./mesh_support.ts";

const separateTriangles = (count: number) =>
  soup(Array.from({ length: count }, (_, x) => [x, 0, 0, x + 0.5, 0, 0, x, 1, 0]).flat());

Deno.test("S1: both nodes that share a mesh draw all its parts", async () => {
  const first = meshNode("first", [{ ...separateTriangles(4), material: createMaterial({ name: "paint" }) }]);
  const original = sceneOf(first, createNode({ mesh: first.mesh, translation: [0, 0, 5] }));
  const { scene } = await run(original, split({ maxTriangles: 2 }));
  assert.equal(scene.roots[0].mesh, scene.roots[1].mesh);
  assert.deepEqual(primitivesOf(scene).map((part) => [part.indices.length, part.material?.name]), [
    [6, "paint"],
    [6, "paint"],
  ]);
  assertDrawsSame(scene, original, 0);
});

Deno.test("S2: every part keeps its attributes, morph, skin and animation", async () => {
  const original = smilingFlag(2);
  const { scene } = await run(original, split({ maxVertices: 4 }));
  for (const part of primitivesOf(scene)) {
    assert.ok(vertexCount(part) <= 4);
    assert.deepEqual(Object.keys(part.attributes), ["position", "normal", "uv0", "joints", "weights"]);
  }
  assert.deepEqual(scene.roots[1].mesh!.morphNames, ["smile"]);
  assertDrawsSame(scene, original, 0);
});

Deno.test("S3: a triangle with too many joints is an error that names the remedy", async () => {
  const joints = [[0, 1, 2], [3, 4, 5], [6, 7, 8]];
  const scene = rigged(separateTriangles(1), 9, joints, joints.map(() => [0.5, 0.25, 0.25]));
  const message = /"body": triangle 0 uses 9 joints, but the limit is 8.*maxInfluences/;
  await assertFails(() => run(scene, split({ maxJoints: 8 })), "impossible-limit", message);
  await assertFails(() => run(scene, split({ maxVertices: 2 })), "impossible-limit", /3 corners.* 2 vertices/);
});

Deno.test("S4: joints without weight cause no split, and leave the palette", async () => {
  const original = rigged(grid(1), 4, Array(4).fill([3, 1, 2, 0]), Array(4).fill([0, 0.5, 0, 0.5]));
  const { scene } = await run(original, split({ maxJoints: 2 }));
  const [part, ...others] = primitivesOf(scene);
  assert.deepEqual([others, part.skin!.joints.map(({ name }) => name)], [[], ["joint0", "joint1"]]);
  assert.deepEqual(rowsOf(part.attributes.joints)[0], [0, 1, 0, 0]);
  assertDrawsSame(scene, original, 0);
});

Deno.test("S5: 65,535 vertices fit 16 bits, and one more takes 32 bits or a split", async () => {
  const cloud = (count: number) => {
    const points = soup(Array.from({ length: count * 3 }, (_, at) => at));
    return sceneOf(meshNode("cloud", [{ ...points, mode: "points", indices: points.indices.toReversed() }]));
  };
  const shapes = (scene: ReturnType<typeof cloud>) =>
    primitivesOf(scene).map((part) => [vertexCount(part), part.indices.BYTES_PER_ELEMENT]);
  const large = cloud(65_536);
  assert.deepEqual(shapes((await roundTrip((await run(cloud(65_535), split())).scene, "glb")).scene), [[65_535, 2]]);
  assert.deepEqual(shapes((await roundTrip(large, "glb")).scene), [[65_536, 4]]);
  assert.deepEqual(shapes((await run(large, split())).scene), [[65_535, 2], [1, 2]]);
  assert.deepEqual(shapes((await run(large, split({ maxVertices: 32_767 }))).scene), [[32_767, 2], [32_767, 2], [
    2,
    2,
  ]]);
});

Deno.test("split by joints gives each part a palette within the limit, also in glTF", async () => {
  const primitive = grid(9);
  const rows = rowsOf(primitive.attributes.position).map(([, y]) => [Math.round(y * 9)]);
  const original = rigged(primitive, 10, rows, rows.map(() => [1]));
  const { scene } = await run(original, split({ maxJoints: 4 }));
  assert.deepEqual(skinsOf(scene).map(({ joints }) => joints.length), [4, 4, 4]);
  const written = await roundTrip(scene, "glb");
  await assertValidGltf(written.bytes);
  assertDrawsSame(written.scene, original);
});

Deno.test("split by material hands morph weights, tracks, levels and visibility to the new nodes", async () => {
  const original = smilingFlag(1);
  const node = original.roots[1], mesh = node.mesh!, [flag] = mesh.primitives;
  const trim = { ...flag, material: createMaterial({ name: "trim" }), indices: flag.indices.slice(3) };
  mesh.primitives.push(trim);
  mesh.lods = [[{ ...trim }]];
  node.visible = false;
  const { scene, said } = await run(original, split({ byMaterial: true }));
  const drawers = nodesOf(scene).filter(({ mesh }) => mesh);
  assert.deepEqual(drawers.map(({ name, visible, mesh }) => [name, visible, mesh!.lods[0].length]), [
    ["flag_cloth", false, 0],
    ["flag_trim", false, 1],
  ]);
  assert.match(said("added-node"), /2 nodes/);
  assertDrawsSame(scene, original, 0);
});
