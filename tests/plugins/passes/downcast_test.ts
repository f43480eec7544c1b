import assert from "node:assert/strict";
import {
  createMaterial,
  createScene,
  createTexture,
  deform,
  nodesOf,
  poseOf,
  primitivesOf,
  quatFromAxisAngle,
  type Scene,
  skinsOf,
} from "../../../core/mod.ts";
import { downcast } from "../../../plugins/passes/downcast.ts";
import { split } from "../../../plugins/passes/split.ts";
import { assertClose, assertDrawsSame, assertFails, drawnTriangles } from "../../support/assert.ts";
import { assertValidGltf, codesOf, roundTrip } from "../../support/jobs.ts";
import { bendingFlag, clipOf, floats, grid, meshNode, quadrantsPng, sceneOf, track } from "../../support/scenes.ts";
import { listOf, run, shapedGrid, smilingFlag, soup } from "./mesh_support.ts";

const storageOf = (scene: Scene, primitive = 0) =>
  Object.fromEntries(
    Object.entries(primitivesOf(scene)[primitive].attributes).map(([name, stream]) => [
      name,
      stream!.array.constructor.name,
    ]),
  );

/** How many places the corners with x near `x` are drawn at. */
const placesNear = (scene: Scene, x: number) =>
  new Set(
    drawnTriangles(scene).flatMap((corners) => [0, 3, 6].map((at) => corners.slice(at, at + 3)))
      .filter((corner) => Math.abs(corner[0] - x) < 0.01).map((corner) => `${corner.map((k) => Math.round(k * 1e5))}`),
  ).size;

async function throughGltf(scene: Scene, to = "glb") {
  const written = await roundTrip(scene, to);
  await assertValidGltf(written.bytes);
  return written;
}

Deno.test("downcast stores known integers and reports its error", async () => {
  const others = {
    normal: floats(3, [0, 0, 2, 0.6, 0.8, 0, -1, 0, 0]),
    uv0: floats(2, [0, 1, 0.5, 0.25, 1, 0]),
    color0: floats(3, [1, 0, 0, 0.2, 0.4, 0.6, 0, 0, 1]),
    "custom:id": floats(1, [1, 2, 3]),
  };
  const triangle = { ...soup([1, 1, 1, 3.55, 1, 1, 1, 2.004, 1], others), indices: Uint32Array.of(0, 1, 2) };
  const { scene, said, warnings } = await run(sceneOf(meshNode("a", [triangle])), downcast({ positionBits: 8 }));
  const [{ attributes, indices }] = primitivesOf(scene);
  assert.deepEqual(attributes.position.array, Uint8Array.of(0, 0, 0, 255, 0, 0, 0, 100, 0));
  assertClose([...attributes.position.offset!, ...attributes.position.scale!], [1, 1, 1, 0.01, 0.01, 0.01], 1e-9);
  assert.deepEqual(attributes.normal!.array, Int8Array.of(0, 0, 127, 76, 102, 0, -127, 0, 0));
  assert.deepEqual(attributes.uv0!.array, Uint16Array.of(0, 65535, 32768, 16384, 65535, 0));
  assert.deepEqual(attributes.color0!.array, Uint8Array.of(255, 0, 0, 51, 102, 153, 0, 0, 255));
  assert.deepEqual([attributes["custom:id"], indices, warnings], [others["custom:id"], Uint16Array.of(0, 1, 2), []]);
  assert.match(said("downcast-error"), /positions 0\.0015, normals 0\.0016, UVs 0\.0000076/);
});

Deno.test("downcast to floats narrows them, and keeps what would overflow", async () => {
  const wide = (x: number) => {
    const primitive = shapedGrid(1, (u, v) => [x + u, v, 0]);
    primitive.attributes.position = { array: new Float64Array(primitive.attributes.position.array), size: 3 };
    return meshNode(`at ${x}`, [primitive]);
  };
  const original = sceneOf(wide(0), wide(70_000));
  assert.equal(storageOf((await run(original, downcast({ storage: "float32" }))).scene, 1).position, "Float32Array");
  const { scene, said } = await run(original, downcast({ storage: "float16", uvBits: 0 }));
  assert.deepEqual(storageOf(scene), { position: "Float16Array", normal: "Float16Array", uv0: "Float32Array" });
  assert.equal(storageOf(scene, 1).position, "Float64Array");
  assert.match(said("kept-precision"), /"at 70000".*out of range/);
  await assertFails(() => downcast({ normalBits: 4 }), "bad-option", /normalBits.*from 8 to 16/);
});

Deno.test("a second downcast changes nothing, and shared streams stay shared", async () => {
  const shared = grid(2);
  const once = (await run(
    sceneOf(meshNode("a", [shared]), meshNode("b", [{ ...shared }], { translation: [0.3, 0, 0] })),
    downcast(),
  )).scene;
  const twice = (await run(once, downcast())).scene;
  const arrays = [once, twice].flatMap(primitivesOf).flatMap(({ attributes }) => Object.values(attributes));
  assert.equal(new Set(arrays.map((stream) => stream!.array)).size, 3);
});

Deno.test("Q1: meshes that touch share a lattice, however their nodes move, scale or mirror them", async () => {
  const left = meshNode("left", [shapedGrid(3, (x, y) => [x, y, y * y / 3])]);
  const rights = [
    meshNode("plain", [shapedGrid(3, (x, y) => [1 + 6 * x, y, y * y / 3])]),
    meshNode("moved", [shapedGrid(3, (x, y) => [3 * x, y / 2, y * y / 6])], {
      translation: [1, 0, 0],
      scale: [2, 2, 2],
    }),
    meshNode("mirrored", [shapedGrid(3, (x, y) => [x, y, y * y / 3])], { translation: [2, 0, 0], scale: [-1, 1, 1] }),
    meshNode("turned", [shapedGrid(3, (x, y) => [y, -1 - 6 * x, y * y / 3])], {
      rotation: quatFromAxisAngle([0, 0, 1], Math.PI / 2),
    }),
  ];
  for (const right of rights) {
    const { scene, warnings } = await run(sceneOf(left, right), downcast({ positionBits: 10 }));
    assert.deepEqual([right.name, placesNear(scene, 1), warnings], [right.name, 4, []]);
  }
  const apart = await run(sceneOf(left, rights[0]), downcast({ positionBits: 10, grid: "mesh" }));
  assert.ok(placesNear(apart.scene, 1) > 4);
});

Deno.test("Q1: the parts and levels of a split mesh share a grid", async () => {
  const original = sceneOf(meshNode("hill", [shapedGrid(4, (x, y) => [x, y, x * y])]));
  original.roots[0].mesh!.lods = [[grid(1)]];
  const { scene } = await run(original, split({ maxVertices: 6 }), downcast());
  const grids = primitivesOf(scene).map(({ attributes: { position } }) => `${position.offset} ${position.scale![0]}`);
  assert.deepEqual([...new Set(grids)], [`0,0,0 ${1 / 65535}`]);
});

Deno.test("Q2: a small or thin mesh on a large one keeps its precision, and one apart gets its own grid", async () => {
  const ground = meshNode("ground", [shapedGrid(1, (x, y) => [1000 * x, 0, 1000 * y])]);
  for (const length of [0.02, 100]) {
    const cable = meshNode("cable", [shapedGrid(1, (x, y) => [length * x, 0.02 * y, 0])]);
    const { scene, said } = await run(sceneOf(ground, cable), downcast({ positionBits: 14 }));
    assert.deepEqual([storageOf(scene).position, storageOf(scene, 1).position], ["Uint16Array", "Float32Array"]);
    assert.match(said("kept-precision"), /mesh "cable" .*error of [\d.]+ .*raise positionBits, or set grid=mesh/);
  }
  const raised = sceneOf(ground, meshNode("cable", [grid(1)], { translation: [0, 5, 0], scale: [0.02, 0.02, 0.02] }));
  const { scene, warnings } = await run(raised, downcast({ positionBits: 14 }));
  assert.deepEqual([warnings, storageOf(scene, 1).position], [[], "Uint16Array"]);
  assertDrawsSame(scene, raised, 1e-5);
});

Deno.test("Q3: a body, hair and a hat stay in place, on one skin", async () => {
  const original = bendingFlag(2);
  const [body] = primitivesOf(original);
  const position = shapedGrid(2, (x, y) => [x / 3, 1.5 + y / 3, 0.2]).attributes.position;
  original.roots.push(meshNode("hair", [{ ...body, attributes: { ...body.attributes, position } }]));
  body.skin!.joints[1].children.push(meshNode("hat", [shapedGrid(1, (x, y) => [x / 2, 2, y / 2])]));
  const written = await throughGltf((await run(original, downcast({ weightBits: 16 }))).scene);
  assert.equal(skinsOf(written.scene).length, 1);
  assert.deepEqual([0, 1, 2].map((at) => storageOf(written.scene, at).position), Array(3).fill("Uint16Array"));
  assertDrawsSame(written.scene, original, 1e-4);
});

Deno.test("Q4: deltas are scaled but never offset, and those that do not fit stay float", async () => {
  const original = smilingFlag(1);
  const [flag] = primitivesOf(original);
  const far = {
    position: floats(3, Array(4).fill([5, 0, 0]).flat()),
    normal: floats(3, Array(4).fill([0, 0, -2]).flat()),
  };
  flag.targets.push(far);
  Object.assign(original.roots[1], { weights: [1, 1] }).mesh!.morphNames.push("far");
  original.clips[0].tracks.pop();
  const { scene, said, warnings } = await run(original, downcast());
  const [near, kept] = primitivesOf(scene)[0].targets;
  const array = Int16Array.of(0, 0, 0, 0, 0, 16384, 0, 0, 0, 0, 0, 16384);
  assert.deepEqual([near.position, kept, warnings], [{ array, size: 3, scale: Array(3).fill(1 / 65535) }, far, []]);
  assert.match(said("kept-float"), /morph deltas .*"flag"/);
  assertDrawsSame((await throughGltf(scene)).scene, original);
});

Deno.test("Q5: tiling UVs stay float unless packed, and a stray one is never packed", async () => {
  const tiled = (uvs: number[]) => {
    const transform = { offset: [0.5, 0] as const, rotation: 0, scale: [2, 2] as const };
    const baseColor = createTexture({ image: { name: "", bytes: quadrantsPng() }, transform });
    const primitive = { ...grid(1), material: createMaterial({ textures: { baseColor } }) };
    primitive.attributes.uv0 = floats(2, uvs);
    return sceneOf(meshNode("wall", [primitive]));
  };
  const uvs = [-2, 0, 6, 0, -2, 1, 1, 1];
  const plain = await run(tiled(uvs), downcast());
  assert.deepEqual([listOf(primitivesOf(plain.scene)[0].attributes.uv0), plain.warnings], [uvs, []]);
  const [packed] = primitivesOf((await throughGltf((await run(tiled(uvs), downcast({ packUvs: true }))).scene)).scene);
  const { offset, scale } = packed.material!.textures.baseColor!.transform!;
  assert.ok(packed.attributes.uv0!.array instanceof Uint16Array);
  const sampled = listOf(packed.attributes.uv0).map((value, at) => offset[at % 2] + scale[at % 2] * value);
  assertClose(sampled, [-3.5, 0, 12.5, 0, -3.5, 2, 2.5, 2], 2e-4);
  const stray = await run(tiled([-100_000, ...uvs.slice(1)]), downcast({ packUvs: true }));
  assert.deepEqual([storageOf(stray.scene).uv0, stray.warnings], ["Float32Array", ["kept-precision"]]);
});

Deno.test("Q6: an animated node and its child are unchanged, and a mode adds no node", async () => {
  const handle = meshNode("handle", [grid(1)], { translation: [2, 1, 0.1], scale: [0.1, 0.1, 0.1] });
  const door = meshNode("door", [shapedGrid(1, (x, y) => [1 + x, 2 * y, 0])], { children: [handle] });
  const swing = track(door, "rotation", [0, 1], [0, 0, 0, 1, ...quatFromAxisAngle([0, 1, 0], 1)]);
  const original = createScene({ roots: [door], clips: [clipOf("open", [swing])] });
  const { scene } = await run(original, downcast());
  assert.deepEqual(nodesOf(scene).map(({ name, scale }) => [name, scale[0]]), [["door", 1], ["handle", 0.1]]);
  const written = await throughGltf(scene);
  assert.ok(codesOf(written).includes("added-node"));
  assertDrawsSame(written.scene, original);
  const without = await throughGltf(scene, "glb:quantizationNodes=false");
  assert.deepEqual(nodesOf(without.scene).map(({ name }) => name), ["door", "handle"]);
  assertDrawsSame(without.scene, original);
});

Deno.test("Q7: normals in the world are unchanged on a mesh with unequal sides", async () => {
  const normal = [8, 2, 4].map((value) => value / Math.sqrt(84));
  const slant = soup([1, 0, 0, 0, 4, 0, 0, 0, 2], { normal: floats(3, Array(3).fill(normal).flat()) });
  const { scene } = await throughGltf((await run(sceneOf(meshNode("slant", [slant])), downcast())).scene);
  const [node] = scene.roots;
  assertClose(
    deform(node.mesh!.primitives[0], node, poseOf(scene), { normals: true }).normals!.slice(0, 3),
    normal,
    0.005,
  );
});
