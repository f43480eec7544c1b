import assert from "node:assert/strict";
import { packConfig, unpackConfig } from "../../../core/build/portable.ts";
import { allowThreads } from "../../../core/threads.ts";
import { type Config, definePass, primitivesOf, read } from "../../../mod.ts";
import { host } from "../../../plugins/host.ts";
import { split, weld } from "../../../plugins/passes/mod.ts";
import { writeTree } from "../../support/cli.ts";
import { codesOf } from "../../support/jobs.ts";
import { hostTest, statuses } from "./project.ts";

const configWith = (...passes: unknown[]) => ({ targets: [{ outputs: [{ passes }] }] });

Deno.test("a config can go to a worker unless it holds code of the user's", async () => {
  const packed = await packConfig(host, configWith("prune", weld, split({ maxTriangles: 8 })));
  const { targets: [{ outputs }] } = await unpackConfig(host, structuredClone(packed!)) as Config;
  const [text, pass, step] = outputs![0].passes!;
  assert.deepEqual([text, pass, step.name, step.options], ["prune", weld, "split", split({ maxTriangles: 8 }).options]);
  class Step {
    name = "mine";
    run() {}
  }
  const namesake = definePass({ name: "weld", run() {} });
  const circle = { name: "circle", options: {} };
  circle.options = circle;
  for (const own of [namesake, namesake(), { ...weld() }, new Step(), circle]) {
    assert.equal(await packConfig(host, configWith(own)), undefined);
  }
});

hostTest("a script's config with built-in passes and a plugin's module is built in a worker", async (root, run) => {
  await writeTree(root, {
    "crash.ts": `import { definePass } from "@meshkiln/meshkiln";
      export default definePass({ name: "crash", run: (_, { stem }) =>
        stem === "rock" ? new Promise(() => setTimeout(() => { throw new Error("late"); })) : undefined });`,
  });
  const report = await run({ passes: [split({ maxTriangles: 8 }), "crash"] }, {
    plugins: [`${root}/crash.ts`],
    jobs: 1,
  });
  assert.deepEqual([statuses(report), codesOf(report.assets[1])], ["built failed", ["plugin-failed"]]);
  assert.equal(primitivesOf(await read(`${root}/dist/a/hero.glb`)).length, 4);
});

hostTest("an asset shares its work among no more threads than there are jobs", async (_, run) => {
  const seen: number[] = [];
  const count = definePass({ name: "count", run: () => void (seen.push(allowThreads(1)), allowThreads(seen.at(-1)!)) });
  const before = allowThreads(4);
  for (const jobs of [1, 3, 9]) await run({ input: "assets/*.m3d", passes: [count] }, { jobs, force: true });
  assert.deepEqual([seen, allowThreads(before)], [[1, 3, 4], 4]);
});

hostTest("a plan that is remembered follows every word of its config", async (_, run) => {
  const withPass = (pass: string, options = {}) => run({ input: "assets/*.m3d", passes: [pass] }, options);
  const reports = [await withPass("split:maxTriangles=4"), await withPass("split:maxTriangles=4")];
  reports.push(await withPass("split:maxTriangles=5"), await withPass("split:maxTriangles=5", { strict: true }));
  assert.deepEqual(reports.map(statuses), ["built", "cached", "built", "built"]);
  await assert.rejects(withPass("split:maxTriangle=5"), /did you mean "maxTriangles"/);
});
