import assert from "node:assert/strict";
import {
  angleBetween,
  createMaterial,
  createNode,
  type IndexArray,
  nodesOf,
  primitivesOf,
  quatFromAxisAngle,
  sampleTrack,
} from "../../../core/mod.ts";
import { optimize } from "../../../plugins/passes/optimize.ts";
import { reorder } from "../../../plugins/passes/reorder.ts";
import { assertDrawsSame, drawnTriangles } from "../../support/assert.ts";
import { assertValidGltf, roundTrip, writeBytes } from "../../support/jobs.ts";
import { floats, grid, meshNode, sceneOf, track } from "../../support/scenes.ts";
import { rowsOf, run, smilingFlag, soup } from "./mesh_support.ts";

/** Vertices shaded for each triangle, with a cache of the last 16. */
function missRate(indices: IndexArray): number {
  const shaded: number[] = [];
  for (const vertex of indices) if (!shaded.slice(-16).includes(vertex)) shaded.push(vertex);
  return shaded.length / (indices.length / 3);
}

const shuffled = (indices: IndexArray) =>
  indices.map((_, at) => indices[(Math.floor(at / 3) * 37 % (indices.length / 3)) * 3 + at % 3]);

Deno.test("reorder suits the vertex cache, numbers vertices by first use and draws the same", async () => {
  const original = smilingFlag(8);
  const [flag] = primitivesOf(original);
  flag.indices = shuffled(flag.indices);
  const { scene } = await run(original, reorder());
  const [{ indices }] = primitivesOf(scene);
  assert.ok(missRate(flag.indices) > 2 && missRate(indices) < 0.9);
  assert.deepEqual([...new Set(indices)], [...Array(81).keys()]);
  assertDrawsSame(scene, original, 0);
});

Deno.test("reorder suits the cache in a mesh of several runs, and in one whose runs are scattered", async () => {
  const sheet = grid(365),
    sumOf = ({ indices, attributes: { position: { array } } }: typeof sheet) => {
      let sum = 0;
      const keyOf = (at: number) => Math.round(array[3 * indices[at]] * 365 + array[3 * indices[at] + 1] * 365 * 366);
      for (let at = 0; at < indices.length; at++) sum += keyOf(at) * (keyOf(at - at % 3 + (at + 1) % 3) % 1009);
      return sum;
    };
  for (const indices of [sheet.indices, shuffled(sheet.indices)]) {
    const [ordered] = primitivesOf((await run(sceneOf(meshNode("", [{ ...sheet, indices }])), reorder())).scene);
    assert.deepEqual([ordered.indices.length, sumOf(ordered)], [indices.length, sumOf(sheet)]);
    for (const start of [0, 700_002]) assert.ok(missRate(ordered.indices.subarray(start, start + 6000)) < 0.8);
  }
});

Deno.test("optimize frees no array that a scene holds, in a mesh large enough for it to free some", async () => {
  const sheet = grid(512), sizes = [sheet.indices.length, sheet.attributes.position.array.length];
  const [small] = primitivesOf((await run(sceneOf(meshNode("", [sheet])), optimize())).scene);
  for (const { indices, attributes } of [sheet, small]) {
    assert.deepEqual([indices.length, attributes.position.array.length], sizes);
  }
  assert.equal(new Set(small.indices).size, 513 * 513);
});

Deno.test("reorder keeps shared vertices shared, and see-through triangles in order", async () => {
  const base = grid(4);
  const glass = { ...base, indices: shuffled(base.indices), material: createMaterial({ alphaMode: "blend" }) };
  const original = sceneOf(meshNode("pane", [glass, base]));
  const { scene } = await run(original, reorder());
  assert.equal(new Set(primitivesOf(scene).map(({ attributes }) => attributes.position.array)).size, 1);
  assert.deepEqual(drawnTriangles(scene).slice(0, 32), drawnTriangles(original).slice(0, 32));
});

Deno.test("reorder puts points that are close together", async () => {
  const cloud = { ...soup([0, 0, 0, 9, 0, 0, 1, 0, 0, 8, 0, 0]), mode: "points" as const };
  const [{ attributes }] = primitivesOf((await run(sceneOf(meshNode("cloud", [cloud])), reorder())).scene);
  assert.deepEqual(rowsOf(attributes.position).map(([x]) => x), [0, 1, 8, 9]);
});

Deno.test("optimize makes a smaller, valid file that looks and moves the same", async () => {
  const original = smilingFlag(8);
  original.roots.push(meshNode("a", [grid(6)]), meshNode("b", [grid(5)], { translation: [0, 0, 1] }));
  original.roots.push(createNode({ name: "marker" }));
  const { scene, warnings } = await run(original, optimize());
  assert.deepEqual([nodesOf(scene).map(({ name }) => name), warnings], [["root", "tip", "flag", "a_joined"], []]);
  const written = await roundTrip(scene, "glb:meshopt=true");
  await assertValidGltf(written.bytes);
  assert.ok(written.bytes.length < 0.7 * (await writeBytes(original, "glb")).bytes.length);
  assertDrawsSame(written.scene, original, 0.003);
  assert.equal(nodesOf((await run(original, optimize({ keepNamed: true }))).scene).length, 6);
});

Deno.test("optimize drops resting tracks and needless keys, within keyError", async () => {
  const original = smilingFlag(1);
  const [root] = original.roots, [tip] = root.children;
  const times = Array.from({ length: 200 }, (_, key) => key / 199);
  const sway = track(tip, "rotation", times, times.flatMap((time) => quatFromAxisAngle([0.6, 0.8, 0], time * time)));
  original.clips[0].tracks = [
    sway,
    track(tip, "translation", [0, 1], [0, 0.5, 0, 1e-8, 0.5, 0]),
    track(root, "scale", [0, 0.5, 1], Array(9).fill(2)),
  ];
  const [{ tracks: [rotation, scale, ...others], duration }] = (await run(original, optimize())).scene.clips;
  assert.deepEqual([others, [...scale.values], duration], [[], [2, 2, 2], 1]);
  assert.ok(rotation.times.length < 40);
  for (const time of times) assert.ok(angleBetween(sampleTrack(rotation, time), sampleTrack(sway, time)) <= 0.001);
  assert.deepEqual((await run(original, optimize({ keyError: 0 }))).scene.clips[0].tracks.length, 3);
});

Deno.test("optimize rounds a normal delta that integers cannot hold, and does not clamp it", async () => {
  const original = smilingFlag(1);
  primitivesOf(original)[0].targets[0].normal = floats(3, Array(4).fill([0.1, 0, -1.995]).flat());
  const [{ targets }] = primitivesOf((await run(original, optimize())).scene);
  assert.deepEqual(rowsOf(targets[0].normal)[0], [13 / 128, 0, -255 / 128]);
});

Deno.test("A2: optimize keeps the direction of keys that are half a turn apart", async () => {
  const node = meshNode("top", [grid()]);
  const turn = track(node, "rotation", [0, 1, 2], [0, 0, 0, 1, 0, 1, 0, -4.4e-8, 0, 8.7e-8, 0, 1]);
  const scene = sceneOf(node);
  scene.clips = [{ name: "spin", duration: 2, tracks: [turn] }];
  await run(scene, optimize());
  const halfway = sampleTrack(scene.clips[0].tracks[0], 0.5);
  assert.ok(angleBetween(halfway, quatFromAxisAngle([0, 1, 0], -Math.PI / 2)) < 1e-3, `${halfway}`);
});
