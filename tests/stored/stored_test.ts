import assert from "node:assert/strict";
import { diff, imagesOf, materialsOf, nodesOf, read } from "../../mod.ts";
import { assertClose } from "../support/assert.ts";
import { filesIn, ROOT } from "../support/cli.ts";
import { dressedScene, storedScene } from "./scene.ts";

for (const path of filesIn(`${ROOT}/tests/stored`).filter((path) => /\.(glb|awd|m3d|a3d|pod|ogex)$/.test(path))) {
  Deno.test(`${path}, as that release wrote it, opens whole`, async () => {
    const isDressed = path.includes("/dressed."), expected = isDressed ? dressedScene() : storedScene();
    const scene = await read(`${ROOT}/tests/stored/${path}`, { strict: true });
    const { same, deviations } = await diff(scene, expected);
    assert.ok(same, JSON.stringify(deviations));
    assert.deepEqual(scene.clips.map(({ name }) => name), ["bend", "rise"]);
    assertClose(materialsOf(scene)[0].baseColor, [1, 0.5, 0.25, 1], 0.005);
    if (isDressed) {
      assert.deepEqual(scene.extras, expected.extras);
      assert.equal(imagesOf(scene).length, imagesOf(expected).length);
    }
    if (!path.endsWith("3d")) {
      assert.deepEqual(nodesOf(scene).find(({ name }) => name === "flag")!.extras, expected.roots[1].extras);
    }
  });
}
