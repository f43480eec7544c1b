import assert from "node:assert/strict";
import { createNode } from "../../../../core/mod.ts";
import { sceneOf } from "../../../support/scenes.ts";
import { File, writeGlb } from "./fixtures.ts";

Deno.test("the key of an empty clip does not move a far node", async () => {
  const scene = sceneOf(createNode({ translation: [6378137.123, 0, 0] }));
  scene.clips = [{ name: "wait", duration: 2, tracks: [] }];
  const { json: { animations: [{ channels, samplers }] }, stored } = await writeGlb(scene);
  assert.deepEqual(channels[0].target, { node: 0, path: "rotation" });
  assert.deepEqual([stored(samplers[0].input), stored(samplers[0].output)], [[0, 2], [0, 0, 0, 1, 0, 0, 0, 1]]);
});

Deno.test("whichever of a clip's rate and the one in its extras was changed is written", async () => {
  const file = new File().with({ nodes: [{}] });
  file.animate({ node: 0, path: "scale" }, [0], file.accessor("VEC3", [1, 1, 1]));
  file.json.animations[0].extras = { frameRate: 24 };
  for (const change of [{ frameRate: 60 }, { extras: { frameRate: 60 } }]) {
    const { scene } = await file.read();
    Object.assign(scene.clips[0], change);
    assert.deepEqual((await writeGlb(scene)).json.animations[0].extras, { frameRate: 60 });
  }
});
