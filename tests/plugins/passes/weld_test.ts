import assert from "node:assert/strict";
import * as fc from "fast-check";
import { type Primitive, primitivesOf, remapVertices, vertexCount } from "../../../core/mod.ts";
import { normals } from "../../../plugins/passes/normals.ts";
import { weld, type WeldOptions } from "../../../plugins/passes/weld.ts";
import { assertClose, assertDrawsSame } from "../../support/assert.ts";
import { floats, grid, meshNode, sceneOf } from "../../support/scenes.ts";
import { cubeSoup, listOf, rigged, rowsOf, run, soup } from "./mesh_support.ts";

const loosened = (primitive: Primitive) =>
  remapVertices(primitive, primitive.indices, Uint16Array.from(primitive.indices.keys()));

async function welded(primitive: Primitive, options?: WeldOptions) {
  const result = await run(sceneOf(meshNode("mesh", [primitive])), weld(options));
  return { ...result, primitive: primitivesOf(result.scene)[0] };
}

Deno.test("J1: a cube with hard edges keeps 24 vertices, unless normals may differ", async () => {
  const cube = loosened(primitivesOf((await run(sceneOf(meshNode("cube", [cubeSoup()])), normals())).scene)[0]);
  assert.equal(vertexCount((await welded(cube)).primitive), 24);
  assert.equal(vertexCount((await welded(cube, { positionTolerance: 0.1 })).primitive), 24);
  assert.equal(vertexCount((await welded(cube, { normalTolerance: 2 })).primitive), 8);
});

Deno.test("J1, J2: vertices merge only when their deltas and joints agree, and stay whole", async () => {
  const lips = { ...soup(Array(15).fill(1)), mode: "points" as const };
  lips.targets = [{ position: floats(3, [...Array(9).fill(0), 0, 1, 0, 0, 0, 0]) }];
  const original = rigged(lips, 3, [...Array(4).fill([1, 2]), [0, 2]], Array(5).fill([0.5, 0.5]));
  original.roots[1].mesh!.morphNames = ["open"];
  const [{ attributes, targets, indices }] = primitivesOf((await run(original, weld())).scene);
  assert.deepEqual([...indices], [0, 0, 0, 1, 2]);
  assert.deepEqual(rowsOf(attributes.joints), [[1, 2], [1, 2], [0, 2]]);
  assert.deepEqual(listOf(attributes.weights), Array(6).fill(0.5));
  assert.deepEqual(rowsOf(targets[0].position), [[0, 0, 0], [0, 1, 0], [0, 0, 0]]);
});

Deno.test("J1: a triangle that a tolerance collapses is reported", async () => {
  const sliver = soup([0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0.001, 0, 1, 0, 0]);
  const { primitive, said } = await welded(sliver, { positionTolerance: 0.01 });
  assert.deepEqual([...primitive.indices], [0, 1, 2]);
  assert.match(said("lost-primitive"), /1 triangle/);
});

Deno.test("weld takes -0 for 0, and keeps polygons, shared vertices and arrays it has no need to change", async () => {
  const quad = soup([0, 0, 0, 1, 0, 0, 1, 1, 0, -0, 0, -0, 1, 1, 0, 0, 1, 0]);
  quad.polygons = { sizes: Uint8Array.of(4), corners: Uint8Array.of(3, 1, 4, 5), triangles: quad.indices };
  const tidy = grid(1);
  const original = sceneOf(meshNode("mesh", [quad, { ...quad, indices: Uint8Array.of(3, 4, 5) }, tidy]));
  const { scene } = await run(original, weld());
  const [first, second, third] = primitivesOf(scene);
  assert.deepEqual([...first.polygons!.corners], [0, 1, 2, 3]);
  assert.equal(first.polygons!.triangles, first.indices);
  assert.equal(first.attributes.position.array, second.attributes.position.array);
  assert.equal(third.indices, tidy.indices);
  assertDrawsSame(scene, original, 0);
});

Deno.test("weld leaves no two vertices within the tolerance, and moves none beyond it", async () => {
  const points = fc.array(fc.tuple(...Array(3).fill(fc.integer({ min: -8, max: 40 }))), {
    minLength: 60,
    maxLength: 90,
  });
  await fc.assert(
    fc.asyncProperty(points, async (list) => {
      const { primitive } = await welded({ ...soup(list.flat() as number[]), mode: "points" }, {
        positionTolerance: 4,
      });
      const kept = rowsOf(primitive.attributes.position);
      list.forEach((point, at) => assertClose(kept[primitive.indices[at]], point as number[], 4));
      assert.ok(kept.every((a) => kept.every((b) => a === b || a.some((value, k) => Math.abs(value - b[k]) > 4))));
    }),
    { seed: 1, numRuns: 20 },
  );
});

Deno.test("weld finds twins that lie thousands of vertices apart, and numbers them by first appearance", async () => {
  const xs = Array.from({ length: 9000 }, (_, at) => at % 5000);
  const { primitive } = await welded(soup(xs.flatMap((x) => [x, 0, 0])));
  assert.deepEqual([vertexCount(primitive), [...primitive.indices]], [5000, xs]);
});
