import assert from "node:assert/strict";
import { createNode, createPrimitive } from "../../../../core/mod.ts";
import { assertFails } from "../../../support/assert.ts";
import { readBytes, writeBytes } from "../../../support/jobs.ts";
import { grid, meshNode, sceneOf } from "../../../support/scenes.ts";
import { BOMBS } from "./bombs.ts";
import { File } from "./fixtures.ts";

const limits = { decompressedBytes: 1_000_000, keys: 50_000 };

for (const [name, make] of Object.entries(BOMBS)) {
  Deno.test(`the limits refuse ${name}`, async () => {
    const glb = (await make(new File(), 130)).glb();
    const convert = async () =>
      await writeBytes((await readBytes(glb, undefined, { limits })).scene, "glb", { limits });
    await assertFails(convert, "limit-exceeded", /--limit (decompressedBytes|keys)=N/);
  });
}

Deno.test("the nodes that the writer adds for levels count against the limit", async () => {
  const { mesh } = meshNode("tree", [grid()]);
  mesh!.lods = Array.from({ length: 40 }, () => [grid()]);
  const forest = (trees: number) => sceneOf(...Array.from({ length: trees }, () => createNode({ mesh })));
  await writeBytes(forest(4), "glb", { limits });
  await assertFails(() => writeBytes(forest(40), "glb", { limits }), "limit-exceeded", /nodes that glTF needs/);
});

Deno.test("Draco's copies of a pool of vertices count against the limit", async () => {
  const { attributes, indices } = grid(16);
  const parts = Array.from({ length: 4 }, () => createPrimitive({ attributes, indices: indices.slice() }));
  const [scene, limits] = [sceneOf(meshNode("", parts)), { decompressedBytes: 5000 }];
  assert.ok((await writeBytes(scene, "glb", { limits })).bytes.length);
  await assertFails(() => writeBytes(scene, "glb:draco", { limits }), "limit-exceeded", /vertices for Draco/);
});
