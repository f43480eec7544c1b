import assert from "node:assert/strict";
import { angleBetween, createMesh, createNode, quatFromAxisAngle, sampleTrack } from "../../../core/mod.ts";
import { resample, type ResampleOptions } from "../../../plugins/passes/resample.ts";
import { assertClose } from "../../support/assert.ts";
import { clipOf, sceneOf, track } from "../../support/scenes.ts";
import { after } from "../fit/fitted.ts";

async function resampled(
  options: ResampleOptions,
  property: string,
  times: number[],
  values: number[],
  interpolation?: string,
) {
  const node = createNode({ mesh: createMesh({ morphNames: ["a", "b", "c"] }) });
  const source = { ...sceneOf(node), clips: [clipOf("go", [track(node, property, times, values, interpolation)])] };
  return Object.assign((await after(source, resample(options))).scene.clips[0].tracks[0], {
    was: source.clips[0].tracks[0],
  });
}

const aboutY = (degrees: number) => quatFromAxisAngle([0, 1, 0], degrees * Math.PI / 180);
const range = (count: number) => Array.from({ length: count }, (_, at) => at);

Deno.test("A1: resample finds no motion between a rotation and its negative", async () => {
  const q = aboutY(50);
  const keys = await resampled({ rate: 4 }, "rotation", [0, 1], [...q, ...q.map((part) => -part)]);
  assertClose(keys.values, Array(5).fill(q).flat());
  assert.equal((await resampled({}, "rotation", [0, 1, 2], [...q, ...q.map((part) => -part), ...q])).times.length, 2);
});

Deno.test("A2: resample keeps a full turn and its direction, however coarse it is told to be", async () => {
  for (const steps of [4, 72]) {
    for (const options of [{}, { maxError: 10 }, { rate: 1 }, { rate: 2, maxError: 0.1 }]) {
      const shares = range(steps + 1).map((key) => key / steps);
      const keys = await resampled(options, "rotation", shares, shares.flatMap((share) => aboutY(360 * share)));
      assert.ok(keys.times.length <= 6);
      for (const time of [0.1, 0.3, 0.5, 0.7, 0.9]) {
        assert.ok(angleBetween(sampleTrack(keys, time), aboutY(360 * time)) < 1e-4);
      }
    }
  }
});

Deno.test("A3: resample leaves a step a step, and drops only keys that repeat", async () => {
  const steps = [[0, 0.5, 1.01, 2], [0, 0, 0, 0, 0, 0, 10, 0, 0, 10, 0, 0], "step"] as const;
  const sampled = await resampled({ rate: 30 }, "translation", [...steps[0]], [...steps[1]], steps[2]);
  assert.deepEqual([sampled.interpolation, sampled.times], ["step", sampled.was.times]);
  const reduced = await resampled({}, "translation", [...steps[0]], [...steps[1]], steps[2]);
  assertClose(reduced.times, [0, 1.01, 2]);
  assert.deepEqual([1, 1.011].map((time) => sampleTrack(reduced, time)[0]), [0, 10]);
});

Deno.test("A4: resample ends each track at its own last key", async () => {
  const short = await resampled({ rate: 15 }, "translation", [0, 0.1], [0, 0, 0, 3, 0, 0]);
  assertClose(short.times, [0, 1 / 15, 0.1]);
  assertClose(short.values, [0, 0, 0, 2, 0, 0, 3, 0, 0]);
  const long = await resampled({ rate: 10 }, "translation", [0.1, 1.23], [0, 0, 0, 3, 0, 0]);
  assertClose(long.times, [...range(12).map((frame) => (frame + 1) / 10), 1.23]);
  assertClose(long.values.slice(-3), [3, 0, 0]);
});

Deno.test("A5: resample compares a key of morph weights as a whole", async () => {
  const keys = await resampled({}, "weights", [0, 1, 2], [0, 0, 0, 0, 1, 0, 0, 0, 0]);
  assert.deepEqual([...keys.values], [0, 0, 0, 0, 1, 0, 0, 0, 0]);
});

Deno.test("resample stays within maxError with far fewer keys", async () => {
  const times = range(1001).map((key) => key / 100);
  const keys = await resampled(
    { maxError: 0.01 },
    "translation",
    times,
    times.flatMap((time) => [Math.sin(time), time, 0]),
  );
  assert.ok(keys.times.length < 35, `${keys.times.length} keys`);
  for (const time of times) assertClose(sampleTrack(keys, time), sampleTrack(keys.was, time), 0.01001);
});

Deno.test("resample keeps a curve unless linear keys are no more", async () => {
  const curve = (slope: number) => [0, 1, 2].flatMap((x) => [slope, 0, 0, x, 0, 0, slope, 0, 0]);
  assert.equal((await resampled({}, "translation", [0, 1, 2], curve(0), "cubic")).interpolation, "cubic");
  const straight = await resampled({}, "translation", [0, 1, 2], curve(1), "cubic");
  assert.deepEqual([straight.interpolation, [...straight.times]], ["linear", [0, 2]]);
});
