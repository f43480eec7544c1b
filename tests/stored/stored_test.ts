import assert from "node:assert/strict";
import { diff, nodesOf, read } from "../../mod.ts";
import { filesIn, ROOT } from "../support/cli.ts";
import { storedScene } from "./scene.ts";

for (const path of filesIn(`${ROOT}/tests/stored`).filter((path) => /\.(glb|awd|m3d|a3d|pod|ogex)$/.test(path))) {
  Deno.test(`${path}, as that release wrote it, opens whole`, async () => {
    const [scene, expected] = [await read(`${ROOT}/tests/stored/${path}`, { strict: true }), storedScene()];
    const { same, deviations } = await diff(scene, expected);
    assert.ok(same, JSON.stringify(deviations));
    assert.deepEqual(scene.clips.map(({ name }) => name), ["bend", "rise"]);
    if (!path.endsWith("3d")) {
      assert.deepEqual(nodesOf(scene).find(({ name }) => name === "flag")!.extras, expected.roots[1].extras);
    }
  });
}
