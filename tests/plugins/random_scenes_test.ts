import assert from "node:assert/strict";
import { cloneScene, type Scene } from "../../core/mod.ts";
import { transform } from "../../mod.ts";
import { PASSES } from "../../plugins/catalog.ts";
import { assertValidGltf, codesOf, roundTrip } from "../support/jobs.ts";
import { assertMovesSame, forSeeds, randomScene, type Traits } from "./random_scene.ts";

/** The motion that each format has a way to store, and the share of a scene's reach by which its frames may stray. */
const MOTION: Record<string, [Traits, number]> = {
  gltf: [{ morphing: true, posed: true }, 1e-4],
  opengex: [{ morphing: true, posed: true }, 2e-3],
  pod: [{ clips: 1 }, 0.01],
  m3d: [{ rigid: true, posed: true }, 0.01],
  awd: [{ rigid: true, posed: true }, 0.01],
};

for (const format of Object.keys(MOTION)) {
  Deno.test(`random scenes draw and move the same after ${format}`, () =>
    forSeeds(6, async (seed) => {
      const [traits, share] = MOTION[format];
      const source = randomScene(seed, traits);
      const result = await roundTrip(source, format);
      if (format === "gltf") await assertValidGltf(result.bytes, result.files);
      assertMovesSame(result.scene, source, share, { atRest: !codesOf(result).includes("lost-rest-pose") });
    }));

  Deno.test(`${format} keeps any random motion, or reports that it did not`, () =>
    forSeeds(4, async (seed) => {
      const source = randomScene(seed, { morphing: true, posed: true });
      const result = await roundTrip(source, format);
      const reports = (...losses: string[]) => losses.some((loss) => codesOf(result).includes(`lost-${loss}`));
      if (reports("animation", "morph", "skin")) return;
      assertMovesSame(result.scene, source, MOTION[format][1], { atRest: !reports("rest-pose") });
    }));
}

/** The options to run a pass with, once for each entry. Together they must leave what is drawn as it was. */
const RUNS: Record<string, object[]> = {
  "clips": [{ keep: "*" }],
  "nodes": [{ match: "*", show: true }],
  "convert-axes": [{ from: "z", to: "x", mirror: "y" }, { from: "y", mirror: "y" }, { from: "x", to: "z" }],
  "resample": [{ maxError: 1e-4 }, { rate: 60 }],
  "scale": [{ factor: 4 }, { factor: 0.25 }],
  "simplify": [{ ratio: 1 }],
  "split": [{ maxTriangles: 1 }, { byMaterial: true }],
};

// add-clips needs a second file, and changes the clips.
for (const { name, load } of PASSES.filter(({ name }) => name !== "add-clips")) {
  Deno.test(`random scenes draw and move the same after the pass ${name}`, () =>
    forSeeds(4, async (seed) => {
      const pass = await load();
      const source = randomScene(seed, { rigid: name === "bake-animation", morphing: true, posed: true });
      const scene: Scene = cloneScene(source);
      const report = await transform(scene, (RUNS[name] ?? [{}]).map((options) => pass(options as never)));
      assertMovesSame(scene, source, 5e-3, { atRest: !codesOf(report).includes("lost-rest-pose") });
      assert.deepEqual(
        source,
        randomScene(seed, { rigid: name === "bake-animation", morphing: true, posed: true }),
        "no array was written into",
      );
    }));
}
