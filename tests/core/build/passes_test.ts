import assert from "node:assert/strict";
import sidecar from "../../../examples/pass/sidecar.ts";
import { Store } from "../../../core/build/store.ts";
import { definePass, imagesOf, read } from "../../../mod.ts";
import { assertFails } from "../../support/assert.ts";
import { filesIn, writeFlag, writeTree } from "../../support/cli.ts";
import { codesOf, inTempFolder } from "../../support/jobs.ts";
import { quadrantsPng } from "../../support/scenes.ts";
import { bytesOf, hostTest, projectTest, statuses, stay, textAt } from "./project.ts";

projectTest("files that a pass reads, misses and adds are known to the cache and to cleaning", async (root, run) => {
  const table = definePass({ name: "table", run: async (_, context) => void await context.readFile("table.txt") });
  const target = { passes: [sidecar, table] };
  assert.equal(statuses(await run(target)), "failed failed");
  for (
    const [files, expected] of [
      [{ "table.txt": "1" }, "built built"],
      [{}, "cached cached"],
      [{ "assets/rock.json": "{}" }, "cached built"],
      [{ "assets/rock.json": "{ }" }, "cached built"],
      [{ "table.txt": "2" }, "built built"],
      [{ "dist/a/hero.clips.json": "damaged" }, "built cached"],
    ] as const
  ) {
    await writeTree(root, files);
    assert.equal(statuses(await run(target)), expected, JSON.stringify(files));
  }
  assert.deepEqual((await run()).removed, ["dist/a/hero.clips.json", "dist/rock.clips.json"]);
});

projectTest("texture paths count from the root, and a texture that turns up in one is noticed", async (root, run) => {
  await Deno.remove(`${root}/assets/a/hero_quadrants.png`);
  await writeTree(root, { "maps/other.txt": "" });
  const target = { texturePaths: ["maps"] };
  assert.deepEqual(codesOf((await run(target)).assets[0]), ["missing-texture"]);
  assert.equal(statuses(await run(target)), "cached cached");
  await writeTree(root, { "maps/deep/hero_quadrants.png": quadrantsPng() });
  assert.equal(statuses(await run(target)), "built cached");
  assert.deepEqual(imagesOf(await read(`${root}/dist/a/hero.glb`))[0].bytes, quadrantsPng());
  await assertFails(() => run({ texturePaths: [1] as never }), "bad-config", /texturePaths must hold folders/);
});

projectTest("a search for textures does not find the build's own copies", async (root, run) => {
  await Deno.remove(`${root}/assets/a/hero_quadrants.png`);
  const target = { input: "assets/a/*.gltf", format: "gltf", texturePaths: ["."] };
  for (const picture of [quadrantsPng(), quadrantsPng().with(-1, 0)]) {
    await writeTree(root, { "maps/hero_quadrants.png": picture });
    assert.deepEqual(codesOf((await run(target)).assets[0]), ["found-texture"]);
    assert.deepEqual(Deno.readFileSync(`${root}/dist/maps/hero_quadrants.png`), picture);
    assert.equal(statuses(await run(target)), "cached");
  }
});

projectTest("a file of clips that is added, changed or removed rebuilds, and outputs are none", async (root, run) => {
  const target = { input: "assets/*.m3d", passes: [stay, "add-clips:from=**/*.glb"] };
  const steps: [() => unknown, string][] = [
    [() => {}, "failed"],
    [() => writeFlag(`${root}/clips/walk.glb`), "built"],
    [() => writeTree(root, { "clips/notes.txt": "" }), "cached"],
    [() => writeFlag(`${root}/clips/more/run.glb`), "built"],
    [() => writeFlag(`${root}/clips/walk.glb`, 2), "built"],
    [() => Deno.remove(`${root}/clips/walk.glb`), "built"],
  ];
  for (const [change, expected] of steps) {
    await change();
    assert.equal(statuses(await run(target)), expected, `${change}`);
  }
  assert.deepEqual((await read(`${root}/dist/rock.glb`)).clips.map(({ name }) => name), ["bend", "run"]);
});

projectTest("a result is made once for all assets and builds, checked when read, and pruned", async (root, run) => {
  let made = 0;
  const encoding = (key: string) =>
    definePass({
      name: `encode-${key}`,
      async run(_, { cached, writeBeside }) {
        writeBeside(
          "shared.txt",
          await cached!([key, bytesOf("x")], () => Promise.resolve(bytesOf(key.repeat(++made && 2)))),
        );
      },
    });
  const stored = () =>
    filesIn(`${root}/.meshkiln`)
      .filter((path) => path.includes(".store/") && /\n[ab]+$/.test(textAt(`${root}/.meshkiln/${path}`)));
  await run({ passes: [encoding("a")] });
  await run({ passes: [encoding("a"), stay] });
  assert.deepEqual([made, stored().length], [1, 1]);
  const file = `${root}/.meshkiln/${stored()[0]}`;
  assert.match(textAt(file), /^meshkiln store 1 [0-9a-f]{64} [0-9a-f]{64}\naa$/);
  for (const [at, damage] of [[/aa$/, "a"], [/aa$/, "ab"], ["store 1", "store 2"]].entries()) {
    await Deno.writeTextFile(file, textAt(file).replace(damage[0], damage[1] as string));
    await Deno.remove(`${root}/dist/shared.txt`);
    await run({ passes: [encoding("a"), stay] });
    assert.deepEqual([made, textAt(`${root}/dist/shared.txt`)], [2 + at, "aa"]);
  }
  await run({ passes: [encoding("a"), stay] }, { force: true });
  assert.equal(made, 5);
  await run({ passes: [encoding("b")] });
  assert.deepEqual(stored().map((path) => textAt(`${root}/.meshkiln/${path}`).slice(-2)), ["bb"]);
});

Deno.test("those who want one result at once wait for the first, and take over if that gives up", () =>
  inTempFolder(async (folder) => {
    let made = 0;
    const make = () => new Promise<Uint8Array>((done) => setTimeout(done, 10, Uint8Array.of(++made)));
    const get = (...key: string[]) => new Store(folder).get(key, make);
    assert.deepEqual((await Promise.all([get("ab"), get("ab"), get("ab")])).join(), "1,1,1");
    assert.deepEqual(await get("a", "b"), Uint8Array.of(2));
    const [stuck, started] = [new Store(folder), Promise.withResolvers<void>()];
    stuck.get(["c"], () => new Promise(() => started.resolve()));
    await started.promise;
    const waiting = get("c");
    stuck.close();
    assert.deepEqual(await waiting, Uint8Array.of(3));
  }));

const onRock = (misbehave: () => unknown) =>
  definePass({ name: "bad", run: (_, { stem }) => stem === "rock" ? misbehave() as void : undefined });

hostTest("in the calling thread, a pass that exits fails its asset alone", async (_, run) => {
  const { exit } = Deno;
  for (const quit of [() => Deno.exit(0), () => globalThis.process.exit(0)]) {
    const report = await run({ passes: [onRock(quit)] }, { force: true });
    assert.equal(statuses(report), "built failed");
    assert.match(report.assets[1].diagnostics.at(-1)!.message, /plugin "bad" failed: it called \w+\.exit/);
  }
  assert.equal(Deno.exit, exit);
});

hostTest("in the calling thread, a pass that loops or waits for ever runs out of time", async (_, run) => {
  const loop = () => {
    for (;;);
  };
  for (const hang of [loop, () => new Promise(() => {})]) {
    const { assets } = await run({ input: "assets/*.m3d", passes: [onRock(hang)], timeout: 0.15 });
    assert.equal(codesOf(assets[0]).at(-1), "timeout");
  }
});

hostTest("a timeout is checked, and is no part of the key", async (_, run) => {
  await run();
  assert.equal(statuses(await run({ timeout: 99 })), "cached cached");
  await assertFails(() => run({ timeout: -1 }), "bad-config", /timeout must be 0 or more/);
});

hostTest("a pass that --plugin loads and nothing runs gets a note", async (_, run) => {
  const plugins = [import.meta.resolve("../../../examples/pass/sidecar.ts")];
  assert.deepEqual(codesOf(await run({}, { plugins, dryRun: true })), ["unused-pass"]);
  assert.deepEqual(codesOf(await run({ passes: [stay, "sidecar"] }, { plugins, dryRun: true })), []);
});
