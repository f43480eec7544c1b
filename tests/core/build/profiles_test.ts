import assert from "node:assert/strict";
import { build, defineProfile } from "../../../mod.ts";
import { assertFails } from "../../support/assert.ts";
import { hostTest, statuses, stay, textAt } from "./project.ts";

hostTest("a profile gives a target its format, and what it comes to is part of the key", async (root, run) => {
  const capped = (maxTriangles: number) => ({
    format: undefined,
    profile: defineProfile({ name: "capped", formats: ["m3d"], configure: () => ({ holds: { maxTriangles } }) }),
  });
  assert.deepEqual((await run(capped(8))).assets.map(({ output }) => output), ["dist/a/hero.m3d", "dist/rock.m3d"]);
  assert.equal(statuses(await run(capped(8))), "cached cached");
  assert.equal(statuses(await run(capped(4))), "built built");
  await assertFails(() => run({ profile: "away3d" }), "usage", /does not take glb/);

  // A manifest that is asked for later still gets its figures, and leaving it out again rebuilds nothing.
  await run(capped(4), { manifest: "list.json" });
  assert.deepEqual(JSON.parse(textAt(`${root}/list.json`)).outputs.map(({ figures }) => figures.triangles), [32, 8]);
  assert.equal(statuses(await run(capped(4))), "cached cached");
});

hostTest("an asset over its budget fails alone, and an output's caps join its target's", async (_, run) => {
  assert.equal(statuses(await run()), "built built");
  const report = await run({ budget: { triangles: 10 } });
  assert.equal(statuses(report), "failed built");
  assert.equal(report.assets[0].diagnostics.at(-1)!.code, "over-budget");
  const under = (budget) => run({ format: undefined, budget: { triangles: 10 }, outputs: [{ format: "glb", budget }] });
  assert.equal(statuses(await under({ joints: 9 })), "failed built");
  assert.equal(statuses(await under({ triangles: 32 })), "built built");
});

hostTest("a config's own profiles are known by name, also from among its plugins", async (root) => {
  const mine = defineProfile({ name: "mine", formats: ["awd"] });
  const targets = [{ input: "assets/*.m3d", outDir: "dist", profile: "mine", passes: [stay] }];
  for (const field of ["profiles", "plugins"]) {
    const { assets: [{ output, status }] } = await build({ [field]: [mine], targets }, { root, force: true });
    assert.deepEqual([output, status], ["dist/rock.awd", "built"]);
  }
});
