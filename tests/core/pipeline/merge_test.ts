import assert from "node:assert/strict";
import { createMaterial, defineNative } from "../../../core/mod.ts";
import { imagesOf, memoryFileSystem, merge, meshesOf, nodesOf, primitivesOf, read, write } from "../../../mod.ts";
import { assertFails, assertSameTriangles, drawnTriangles } from "../../support/assert.ts";
import { codesOf } from "../../support/jobs.ts";
import { bendingFlag, grid, meshNode, sceneOf } from "../../support/scenes.ts";

const wall = (x: number) => sceneOf(meshNode("wall", [grid()], { translation: [x, 0, 0] }));

Deno.test("merged assets draw as they did, under their names, and share what is identical", async () => {
  const fileSystem = memoryFileSystem();
  const sources = { "a/left.glb": wall(-2), "right.glb": wall(2), "one.glb": bendingFlag(), "two.glb": bendingFlag() };
  for (const [path, scene] of Object.entries(sources)) {
    await write({ ...scene, metadata: { license: path } }, path, { fileSystem });
  }
  const { inputs } = await merge(Object.keys(sources), "all.glb", { fileSystem, strict: true });
  const scene = await read("all.glb", { fileSystem });
  assert.deepEqual(inputs, Object.keys(sources));
  assert.deepEqual(scene.roots.map(({ name }) => name), ["left", "right", "one", "two"]);
  assertSameTriangles(drawnTriangles(scene), Object.values(sources).flatMap((source) => drawnTriangles(source)));
  assert.deepEqual([meshesOf(scene).length, imagesOf(scene).length], [3, 1]);
  assert.deepEqual(scene.clips.map(({ name }) => name), ["one_bend", "two_bend"]);
  assert.equal(scene.metadata.license, "a/left.glb; right.glb; one.glb; two.glb");
  await assertFails(() => merge(["one.glb", "two.glb"], "two.glb", { fileSystem }), "output-is-input");
});

Deno.test("scenes are left as they were, keep their default materials, and have clashing native data named", async () => {
  const [metal, matte] = [wall(0), wall(2)];
  metal.defaultMaterial = createMaterial({ metalRough: { metallic: 1, roughness: 1 } });
  for (const scene of [metal, matte]) defineNative("gltf", "document extras").set(scene, { level: 1 });
  const report = await merge([metal, matte], null, { to: "glb" });
  const scene = await read(report.outputs[0].bytes);
  assert.deepEqual(primitivesOf(scene).map(({ material }) => (material ?? scene.defaultMaterial).metalRough.metallic), [
    1,
    0,
  ]);
  assert.ok(codesOf(report).includes("lost-native"));
  assert.deepEqual([nodesOf(metal).length, primitivesOf(metal)[0].material], [1, undefined]);
});
