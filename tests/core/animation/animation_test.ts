import assert from "node:assert/strict";
import { animateByMatrices, fitCurve, frameRateOf, isConstant } from "../../../core/animation/mod.ts";
import { DEFAULT_LIMITS as limits } from "../../../core/limits.ts";
import {
  angleBetween,
  compose,
  createNode,
  multiply,
  poseOf,
  quatFromAxisAngle,
  sampleTrack,
} from "../../../core/mod.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { clipOf, sceneOf, track } from "../../support/scenes.ts";

const TIMES = [0, 0.1, 0.33, 0.5, 0.72, 0.9, 1];

Deno.test("A2: fitCurve keeps the full turn of an angle that runs from 0 to 360 degrees", () => {
  const turn = (time: number) => quatFromAxisAngle([0, 1, 0], 2 * Math.PI * time);
  const keys = fitCurve(turn, { property: "rotation", breaks: [0, 1], tolerance: 1e-3, limits });
  assertClose(keys.times, [0, 0.25, 0.5, 0.75, 1]);
  for (const time of TIMES) {
    assert.ok(angleBetween(sampleTrack({ ...keys, property: "rotation" }, time), turn(time)) < 1e-3);
  }
});

Deno.test("fitCurve closes in on a jump, and stops at the limit on keys", async () => {
  const jump = (time: number) => [time < 0.3 ? 0 : 1];
  const options = { property: "yfov", breaks: [0, 1], tolerance: 1e-3, limits } as const;
  const keys = { ...fitCurve(jump, options), property: options.property };
  assert.deepEqual([0.2999, 0.3001].map((time) => sampleTrack(keys, time)[0]), [0, 1]);
  await assertFails(() => fitCurve(jump, { ...options, limits: { ...limits, keys: 4 } }), "limit-exceeded");
});

Deno.test("animateByMatrices follows a matrix that shears and mirrors, through two nodes", () => {
  const inner = createNode();
  const node = createNode({ children: [inner] });
  const matrixAt = (time: number) =>
    multiply(
      compose({ translation: [time, 0, 0], scale: [-1, 2, 3] }),
      compose({ rotation: quatFromAxisAngle([1, 1, 0], time) }),
    );
  const clip = clipOf(
    "lean",
    animateByMatrices(node, { times: [0, 0.5, 1], matrixAt, between: "adaptive" }, limits, inner),
  );
  for (const time of TIMES) assertClose(poseOf(sceneOf(node), clip, time).world.get(inner)!, matrixAt(time), 0.01);
});

Deno.test("frameRateOf finds the rate that every key falls on", () => {
  const rateOf = (times: number[]) => frameRateOf([clipOf("", [track({}, "yfov", times, times)])]);
  assert.deepEqual([[0, 1 / 24, 5 / 24], [0, 0.1, 0.2], [0, 2], [0, Math.SQRT2 / 1000]].map(rateOf), [
    24,
    10,
    30,
    undefined,
  ]);
});

Deno.test("isConstant counts the tangents of a cubic track", () => {
  assert.ok(isConstant(track({}, "yfov", [0, 1], [0, 2, 0, 0, 2, 0], "cubic")));
  assert.ok(!isConstant(track({}, "yfov", [0, 1], [0, 2, 1, 0, 2, 0], "cubic")));
});
