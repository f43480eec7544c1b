import assert from "node:assert/strict";
import { boundsOf } from "@meshkiln/meshkiln/plugin";
import { runPass, sampleScene } from "@meshkiln/meshkiln/testing";
import ground from "./ground.ts";

Deno.test("ground puts the lowest point at a height of 0", async () => {
  const { scene, diagnostics } = await runPass(ground({ center: false }), await sampleScene());
  assert.ok(Math.abs(boundsOf(scene)!.min[1]) < 1e-6);
  assert.deepEqual(diagnostics, []);
});
