import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { build, type Config, imagesOf, read } from "../../../mod.ts";
import { assertFails } from "../../support/assert.ts";
import { filesIn, writeFlag, writeTree } from "../../support/cli.ts";
import { codesOf } from "../../support/jobs.ts";
import { quadrantsPng } from "../../support/scenes.ts";
import { hostTest, projectTest, statuses, stay } from "./project.ts";

projectTest("outputs mirror the inputs' folders, and a second build converts nothing", async (root, run) => {
  assert.equal(statuses(await run()), "built built");
  assert.deepEqual(filesIn(`${root}/dist`), ["a/hero.glb", "rock.glb"]);
  await Deno.utime(`${root}/assets/rock.M3D`, 1, 1);
  assert.equal(statuses(await run()), "cached cached");
});

projectTest("an output that would not change is not rewritten", async (root, run) => {
  await run();
  const before = await Deno.stat(`${root}/dist/rock.glb`);
  assert.equal(statuses(await run({}, { force: true })), "built built");
  const after = await Deno.stat(`${root}/dist/rock.glb`);
  assert.deepEqual([after.ino, after.mtime], [before.ino, before.mtime]);
});

projectTest(
  "B2: a change to a side file rebuilds its model alone, even at the same size and time",
  async (root, run) => {
    await run();
    const path = `${root}/assets/a/hero_quadrants.png`;
    const { mtime } = await Deno.stat(path);
    const changed = quadrantsPng().with(-1, 0);
    await Deno.writeFile(path, changed);
    await Deno.utime(path, mtime!, mtime!);
    assert.equal(statuses(await run()), "built cached");
    assert.deepEqual(imagesOf(await read(`${root}/dist/a/hero.glb`))[0].bytes, changed);
  },
);

projectTest("warnings are replayed, and a missing texture that turns up is noticed", async (root, run) => {
  await Deno.remove(`${root}/assets/a/hero_quadrants.png`);
  await run();
  await writeTree(root, { "assets/a/unrelated.txt": "" });
  const { assets: [hero] } = await run();
  assert.deepEqual([hero.status, codesOf(hero)], ["cached", ["missing-texture"]]);
  await writeTree(root, { "assets/a/HERO_quadrants.png": quadrantsPng() });
  assert.deepEqual(codesOf((await run()).assets[0]), ["name-case"]);
});

hostTest("B3: options and strictness are part of the key", async (_, run) => {
  await run({ passes: [stay, "split:maxTriangles=8"] });
  assert.equal(statuses(await run({ passes: [stay, "split:maxTriangles=9"] })), "built built");
  assert.equal(statuses(await run({ passes: [stay, "split:maxTriangles=9"] }, { strict: true })), "built built");
});

projectTest("B4: one bad asset fails alone, keeps its old output and recovers", async (root, run) => {
  await run();
  await Deno.rename(`${root}/assets/a/hero.bin`, `${root}/hero.bin`);
  const failed = await run({}, { force: true });
  assert.deepEqual([failed.ok, statuses(failed), codesOf(failed.assets[0])], [false, "failed built", ["not-found"]]);
  assert.deepEqual(filesIn(`${root}/dist`), ["a/hero.glb", "rock.glb"]);
  await Deno.rename(`${root}/hero.bin`, `${root}/assets/a/hero.bin`);
  assert.equal(statuses(await run()), "built cached");
});

projectTest("B4: damaged outputs, a damaged cache and one of another version are rebuilt", async (root, run) => {
  await run();
  await writeTree(root, { "dist/rock.glb": "damaged" });
  await Deno.remove(`${root}/dist/a/hero.glb`);
  assert.equal(statuses(await run()), "built built");
  const cache = `${root}/.meshkiln/${filesIn(`${root}/.meshkiln`).find((name) => name.endsWith(".cache"))}`;
  for (const damage of [(text: string) => text.slice(0, -9), (text: string) => text.replace("cache 1", "cache 0")]) {
    await Deno.writeTextFile(cache, damage(await Deno.readTextFile(cache)));
    assert.equal(statuses(await run()), "built built");
  }
});

projectTest("outputs of removed inputs are cleaned, but no file that we did not write", async (root, run) => {
  await writeTree(root, { "dist/mine.txt": "", "dist/a/hero_quadrants.png": quadrantsPng() });
  await run({ format: "gltf" });
  await writeTree(root, { "dist/rock.gltf": "edited by hand" });
  await Deno.remove(`${root}/assets/a/hero.gltf`);
  await Deno.remove(`${root}/assets/rock.M3D`);
  const planned = await run({ format: "gltf" }, { dryRun: true });
  assert.ok(filesIn(`${root}/dist`).includes("a/hero.gltf"));
  const { removed, diagnostics } = await run({ format: "gltf" });
  assert.deepEqual(removed, planned.removed);
  assert.deepEqual(filesIn(`${root}/dist`), ["a/hero_quadrants.png", "mine.txt", "rock.gltf"]);
  assert.equal(diagnostics[0].code, "no-inputs");
});

projectTest("N2: two inputs that claim one output fail before anything is written", async (root, run) => {
  await writeFlag(`${root}/assets/ROCK.pod`);
  await assertFails(() => run(), "output-clash", /both assets\/ROCK.pod and assets\/rock.M3D/);
  assert.ok(!filesIn(root).some((path) => path.startsWith("dist")));
});

projectTest("an output never replaces a source, and is never taken for an input", async (root, run) => {
  const before = await Deno.readFile(`${root}/assets/a/hero.gltf`);
  const report = await run({ outDir: "assets", format: "gltf" });
  assert.deepEqual([statuses(report), codesOf(report.assets[0])], ["failed built", ["output-is-input"]]);
  assert.deepEqual(await Deno.readFile(`${root}/assets/a/hero.gltf`), before);
  assert.equal(statuses(await run({ outDir: "assets", format: "gltf" })), "failed cached");
});

projectTest("a dry run writes nothing", async (root, run) => {
  const before = filesIn(root);
  assert.equal(statuses(await run({}, { dryRun: true })), "pending pending");
  assert.deepEqual(filesIn(root), before);
});

projectTest("named targets, exclusions, several outputs and the manifest", async (root, _, top) => {
  const config: Config = {
    manifest: "dist/manifest.json",
    targets: [
      {
        name: "rocks",
        input: ["assets/**/*.{m3d,gltf}", "!assets/a/**"],
        outDir: "dist",
        outputs: [{ format: "awd" }, { format: "glb", suffix: ".small", passes: [stay, "downcast"] }],
      },
      { name: "heroes", input: "./assets/a/hero.gltf", outDir: "dist/", format: "m3d" },
    ],
  };
  await build(config, { root: top, targets: ["heroes"] });
  assert.deepEqual((await build(config, { root: top, targets: ["rocks"] })).removed, []);
  const { version, outputs } = JSON.parse(await Deno.readTextFile(`${root}/dist/manifest.json`));
  assert.deepEqual([version, outputs.map(({ path }: { path: string }) => path)], [1, [
    "dist/hero.m3d",
    "dist/rock.awd",
    "dist/rock.small.glb",
  ]]);
  const bytes = await Deno.readFile(`${root}/dist/hero.m3d`);
  const sha256 = createHash("sha256").update(bytes).digest("hex");
  assert.deepEqual(outputs[0], {
    path: "dist/hero.m3d",
    size: bytes.length,
    sha256,
    input: "assets/a/hero.gltf",
    target: "heroes",
    figures: { triangles: 32, drawCalls: 1, joints: 2, textureSize: 2, textureMemory: 21, fileSize: bytes.length },
  });
  await assertFails(() => build(config, { root: top, targets: ["rock"] }), "usage", /did you mean "rocks"/);
});

hostTest("a faulty config is refused with the field at fault", async (_, run) => {
  await assertFails(
    () => run({ outdir: "x" } as never),
    "bad-config",
    /targets\[0\] has no field "outdir"; did you mean "outDir"/,
  );
  await assertFails(() => run({ format: undefined }), "bad-config", /either a format or a list of outputs/);
  await assertFails(() => run({ writeOptions: { meshpot: true } }), "bad-option", /did you mean "meshopt"/);
});

projectTest("two builds at once take turns", async (_, run) => {
  assert.deepEqual((await Promise.all([run(), run()])).map(statuses).sort(), ["built built", "cached cached"]);
});
