import assert from "node:assert/strict";
import { cpSync, existsSync } from "node:fs";
import { build, definePass } from "../../../mod.ts";
import { assertFails } from "../../support/assert.ts";
import { filesIn, writeFlag, writeTree } from "../../support/cli.ts";
import { codesOf, inTempFolder } from "../../support/jobs.ts";
import { bytesOf, hostTest, projectTest, statuses, stay, textAt, windowsTest } from "./project.ts";

const beside = (name: string) =>
  definePass({ name: "beside", run: (_, context) => context.writeBeside(name, bytesOf(context.stem)) });

projectTest(
  "a linked output never replaces another asset's source, even that of another target",
  async (root, run, top) => {
    const before = textAt(`${root}/assets/a/hero.gltf`);
    await Deno.mkdir(`${root}/dist`);
    await Deno.symlink("../assets/a/hero.gltf", `${root}/dist/rock.gltf`);
    assert.deepEqual(codesOf((await run({ format: "gltf" })).assets[1]).at(-1), "output-is-input");
    const targets = ["m3d", "gltf"].map((name) => (
      { name, input: `assets/**/*.${name}`, outDir: "dist", format: "gltf", passes: [stay] }
    ));
    assert.equal(statuses(await build({ targets }, { root: top, targets: ["m3d"] })), "failed");
    assert.equal(textAt(`${root}/assets/a/hero.gltf`), before);
  },
);

projectTest("a linked folder never leads a side file over a source that nothing has read yet", async (root, run) => {
  await writeTree(root, { "assets/notes/n.txt": "the artist's", "dist/keep": "" });
  await Deno.symlink("../assets/notes", `${root}/dist/notes`);
  const { assets } = await run({ input: "assets/*.m3d", passes: [beside("notes/n.txt")] });
  assert.deepEqual([codesOf(assets[0]).at(-1), textAt(`${root}/assets/notes/n.txt`)], [
    "output-is-input",
    "the artist's",
  ]);
});

projectTest("two side files that a link makes one are a clash", async (root, run) => {
  await Deno.mkdir(`${root}/dist`);
  await Deno.symlink(".", `${root}/dist/a`);
  const { assets } = await run({ passes: [beside("n.txt")] });
  assert.deepEqual([codesOf(assets[1]).at(-1), textAt(`${root}/dist/n.txt`)], ["output-clash", "hero"]);
});

projectTest("an output folder may be a link, and cleaning spares a source that one leads to", async (root, run) => {
  await Deno.mkdir(`${root}/elsewhere`);
  await Deno.symlink("elsewhere", `${root}/dist`);
  await run();
  await Deno.symlink("elsewhere", `${root}/sources`);
  const { removed } = await run({ input: "sources/*.glb", outDir: "next" });
  assert.deepEqual([removed, filesIn(`${root}/elsewhere`)], [["dist/a/hero.glb"], ["rock.glb"]]);
});

projectTest("the manifest never replaces a source", async (root, run) => {
  await assertFails(() => run({}, { manifest: "assets/a/hero.gltf" }), "output-is-input");
  assert.match(textAt(`${root}/assets/a/hero.gltf`), /"asset"/);
});

projectTest(
  "outputs of a build that never saved its cache are cleaned, with the folders left empty",
  async (root, run) => {
    const onProgress = () => assert.fail("killed");
    await assert.rejects(run({ format: "gltf" }, { onProgress }), /killed/);
    assert.ok(!filesIn(`${root}/.meshkiln`).some((name) => name.endsWith(".cache")));
    await Deno.remove(`${root}/assets/a/hero.gltf`);
    assert.equal((await run({ format: "gltf" })).removed.length, 3);
    assert.ok(!existsSync(`${root}/dist/a`));
  },
);

projectTest("outputs from before a lost cache are cleaned later, or at once with a manifest", async (root, run) => {
  const loseCache = () => Deno.remove(`${root}/.meshkiln`, { recursive: true });
  await run({ format: "gltf" });
  await loseCache();
  await run({ format: "gltf" });
  await Deno.remove(`${root}/assets/a/hero.gltf`);
  await run({ format: "gltf" }, { manifest: "list.json" });
  assert.ok(!existsSync(`${root}/dist/a`));
  await loseCache();
  await Deno.remove(`${root}/assets/rock.M3D`);
  await run({ format: "gltf" }, { manifest: "list.json" });
  assert.deepEqual(filesIn(`${root}/dist`), []);
});

projectTest("a cache with no ledger, as the first release left it, still tells what to clean", async (root, run) => {
  await run();
  await Deno.remove(`${root}/.meshkiln/${filesIn(`${root}/.meshkiln`).find((name) => name.endsWith(".written"))}`);
  await Deno.remove(`${root}/assets/rock.M3D`);
  assert.deepEqual((await run()).removed, ["dist/rock.glb"]);
});

projectTest("an asset that fails after a lost cache keeps its old output", async (root, run) => {
  await run({}, { manifest: "list.json" });
  await Deno.remove(`${root}/.meshkiln`, { recursive: true });
  await writeTree(root, { "assets/rock.M3D": "broken" });
  const report = await run({}, { manifest: "list.json" });
  assert.deepEqual([statuses(report), report.removed], ["built failed", []]);
});

projectTest("a rename that changes only case leaves only the new name", async (root, run) => {
  await run();
  await Deno.rename(`${root}/assets/rock.M3D`, `${root}/assets/Rock.M3D`);
  await Deno.rename(`${root}/assets/a`, `${root}/assets/A`);
  await run();
  assert.deepEqual(filesIn(`${root}/dist`), ["A/hero.glb", "Rock.glb"]);
});

windowsTest("paths may have backslashes, a drive and any letter case", async (root, run) => {
  const target = { input: "D:/ASSETS/**/*.{gltf,m3d}", outDir: "Dist\\web\\", texturePaths: ["d:\\maps"] };
  const { assets } = await run(target, { manifest: "D:\\list.json" });
  assert.deepEqual(assets.map(({ output }) => output), ["Dist/web/a/hero.glb", "Dist/web/rock.glb"]);
  assert.equal(JSON.parse(textAt(`${root}/list.json`)).outputs.length, 2);
  assert.equal(statuses(await run(target)), "cached cached");
  const { removed } = await run({ ...target, outDir: "D:\\dist\\WEB" });
  assert.deepEqual([removed, filesIn(`${root}/Dist`).length], [[], 2]);
});

windowsTest("a read-only output fails its asset alone, and is cleaned once it can be", async (root, run) => {
  await run();
  await Deno.chmod(`${root}/dist/rock.glb`, 0o444);
  await writeFlag(`${root}/assets/rock.M3D`, 3);
  const report = await run();
  assert.deepEqual([statuses(report), codesOf(report.assets[1]).at(-1)], ["cached failed", "cannot-write"]);
  await Deno.remove(`${root}/assets/rock.M3D`);
  assert.deepEqual((await run()).removed, []);
  await Deno.chmod(`${root}/dist/rock.glb`, 0o644);
  assert.deepEqual((await run()).removed, ["dist/rock.glb"]);
});

projectTest("cleaning leaves a link to a folder in place", async (root, run) => {
  await writeTree(root, { "dist/real/keep": "" });
  await Deno.symlink("real", `${root}/dist/a`);
  await run();
  await Deno.remove(`${root}/assets/a/hero.gltf`);
  assert.deepEqual([(await run()).removed, existsSync(`${root}/dist/a/keep`)], [["dist/a/hero.glb"], true]);
});

hostTest("a cache and outputs restored at another path, with new times, rebuild nothing", async (root) => {
  await writeFlag(`${root}/assets/lost.gltf`);
  await Deno.mkdir(`${root}/maps`);
  await Deno.rename(`${root}/assets/lost_quadrants.png`, `${root}/maps/lost_quadrants.png`);
  await writeTree(root, {
    "deno.json": "{}",
    "lib/rename.ts": `import { definePass } from "@meshkiln/meshkiln";
      export default definePass({ name: "rename", run() {} });`,
  });
  const targets = [{ input: "assets/**/*.gltf", outDir: "dist", format: "gltf", passes: [stay, "rename"] }];
  const config = { plugins: ["./lib/rename.ts"], texturePaths: ["maps"], targets };
  assert.equal(statuses(await build(config, { root })), "built built");
  await inTempFolder(async (other) => {
    cpSync(root, `${other}/deeper`, { recursive: true });
    for (const path of filesIn(other)) Deno.utimeSync(`${other}/${path}`, 5000, 5000);
    assert.equal(statuses(await build(config, { root: `${other}/deeper` })), "cached cached");
  });
});
