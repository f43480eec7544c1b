import assert from "node:assert/strict";
import { summarize } from "../../cli/summary.ts";
import { clipOf, grid, meshNode, sceneOf } from "../support/scenes.ts";

Deno.test("a summary counts the tracks of materials, lights and hiding too", () => {
  const sign = meshNode("sign", [grid()]);
  const [times, values] = [Float64Array.of(0, 1), Float32Array.of(1, 0)];
  const propertyTracks = [{ target: sign, property: "visible", interpolation: "step", times, values } as const];
  const { clips, sizes } = summarize({
    ...sceneOf(sign),
    clips: [{ ...clipOf("blink", []), duration: 1, propertyTracks }],
  });
  assert.deepEqual([clips, sizes.animation], [[{ name: "blink", duration: 1, tracks: 1, keys: 2 }], 24]);
});
