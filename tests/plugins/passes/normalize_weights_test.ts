import assert from "node:assert/strict";
import { createNode, nodesOf, primitivesOf, type Scene } from "../../../core/mod.ts";
import { downcast } from "../../../plugins/passes/downcast.ts";
import { normalizeWeights } from "../../../plugins/passes/normalize_weights.ts";
import { assertClose, assertDrawsSame } from "../../support/assert.ts";
import { grid } from "../../support/scenes.ts";
import { rigged, rowsOf, run } from "./mesh_support.ts";

const uniform = (joints: number[], weights: number[]) =>
  rigged(grid(1), 5, Array(4).fill(joints), Array(4).fill(weights));

function firstVertex(scene: Scene) {
  const { joints, weights } = primitivesOf(scene)[0].attributes;
  return { joints: rowsOf(joints)[0], weights: rowsOf(weights)[0], stored: [...weights!.array.subarray(0, 4)] };
}

Deno.test("W1: all of a vertex's weights count, and a limit drops the smallest", async () => {
  const original = uniform([0, 1, 2, 3, 4], [0.1, 0.2, 0.3, 0.6, 0.8]);
  assertClose(firstVertex((await run(original, normalizeWeights())).scene).weights, [0.4, 0.3, 0.15, 0.1, 0.05], 1e-7);
  const { scene, said } = await run(original, normalizeWeights({ maxInfluences: 4 }));
  assert.deepEqual(firstVertex(scene).joints, [4, 3, 2, 1]);
  assertClose(firstVertex(scene).weights, [8, 6, 3, 2].map((share) => share / 19), 1e-7);
  assert.match(said("limited-influences"), /4 vertices/);
});

Deno.test("W1: of equal weights the earlier joint stays, whatever its slot", async () => {
  for (const joints of [[1, 2, 3], [3, 2, 1]]) {
    const { scene } = await run(uniform(joints, [1, 1, 1]), normalizeWeights({ maxInfluences: 2 }));
    assert.deepEqual(firstVertex(scene).joints, [1, 2]);
  }
});

Deno.test("repeated joints merge before minWeight judges them", async () => {
  const { scene } = await run(uniform([2, 1, 2, 3], [0.1, 0.6, 0.1, 0.05]), normalizeWeights({ minWeight: 0.2 }));
  assert.deepEqual(firstVertex(scene).joints, [1, 2, 0, 0]);
  assertClose(firstVertex(scene).weights, [0.75, 0.25, 0, 0], 1e-7);
});

Deno.test("W2: vertices with no weight stay with each node that draws them, on a reported joint", async () => {
  const original = rigged(grid(1), 1, Array(4).fill([0]), [[1], [1], [0], [0]]);
  original.roots[1].translation = [0, 3, 0];
  original.roots.push(createNode({ name: "twin", mesh: original.roots[1].mesh, translation: [5, 0, 0] }));
  const { scene, said, warnings } = await run(original, normalizeWeights());
  assert.deepEqual(warnings, ["unweighted-vertices", "unweighted-vertices"]);
  assert.match(said("unweighted-vertices"), /"body" has 2 vertices .*"body_unweighted"/);
  for (const { attributes } of primitivesOf(scene)) assert.deepEqual([...attributes.weights!.array], [1, 1, 1, 1]);
  assertDrawsSame(scene, original, 1e-9);
});

Deno.test("a weightless vertex that nothing draws needs no joint", async () => {
  const half = { ...grid(1), indices: Uint8Array.of(0, 1, 2) };
  const { scene, warnings } = await run(rigged(half, 1, Array(4).fill([0]), [[1], [1], [1], [0]]), normalizeWeights());
  assert.deepEqual([warnings, [...primitivesOf(scene)[0].attributes.weights!.array]], [[], [1, 1, 1, 1]]);
});

Deno.test("W3: byte weights sum to exactly 255, and a zero stays zero", async () => {
  const quarters = await run(uniform([0, 1, 2, 3], [0.25, 0.25, 0.25, 0.25]), downcast(), normalizeWeights());
  assert.deepEqual(firstVertex(quarters.scene).stored, [64, 64, 64, 63]);
  const halves = uniform([0, 1, 2], [0.5, 0.5, 0]);
  primitivesOf(halves)[0].attributes.weights = {
    array: Uint8Array.from(Array(4).fill([128, 128, 0]).flat()),
    size: 3,
    normalized: true,
  };
  assert.deepEqual(firstVertex((await run(halves, normalizeWeights())).scene).stored.slice(0, 3), [128, 127, 0]);
});

Deno.test("W4: a joint that moves no vertex keeps its place and its track", async () => {
  const { scene } = await run(uniform([0, 1, 2], [0.5, 0.3, 0.2]), normalizeWeights({ maxInfluences: 2 }));
  assert.deepEqual([primitivesOf(scene)[0].skin!.joints.length, scene.clips[0].tracks.length], [5, 5]);
  assert.equal(nodesOf(scene).length, 7);
});
