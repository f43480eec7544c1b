import assert from "node:assert/strict";
import { runBuild } from "../../../core/build/build.ts";
import { watchAndRepeat } from "../../../core/build/watch.ts";
import sidecar from "../../../examples/pass/sidecar.ts";
import { buildHost } from "../../../plugins/build_host.ts";
import { until, writeFlag, writeTree } from "../../support/cli.ts";
import { inTempFolder } from "../../support/jobs.ts";
import { quadrantsPng } from "../../support/scenes.ts";
import { hostTest, stay } from "./project.ts";

hostTest("the watcher hears of all that bears on a build, while a log is busy", async (root) => {
  await writeFlag(`${root}/art/linked.m3d`);
  await Deno.symlink("../art/linked.m3d", `${root}/assets/linked.m3d`);
  await Deno.remove(`${root}/assets/a/hero_quadrants.png`);
  await Deno.mkdir(`${root}/maps/deep`, { recursive: true });
  const targets = [{ input: "assets/**/*.{gltf,m3d}", outDir: "dist", format: "glb", passes: [sidecar] }];
  const stop = new AbortController();
  let [built, rounds]: [string[], number] = [[], 0];
  const watching = watchAndRepeat(async (watched) => {
    const { assets } = await runBuild(buildHost, { texturePaths: ["maps"], targets }, { root }, watched);
    built.push(...assets.filter(({ status }) => status === "built").map(({ output }) => output));
    rounds++;
  }, stop.signal);
  const busy = (path: string) =>
    setInterval(() => Deno.writeTextFileSync(`${root}/${path}`, "x", { append: true }), 10);
  const timers = [busy("assets/server.log")];
  const rest = async () => {
    for (let before = -1; before !== rounds; await new Promise((done) => setTimeout(done, 250))) before = rounds;
  };
  const rebuilds = async (output: string, change: () => unknown) => {
    await rest();
    built = [];
    await change();
    await until(() => built.includes(output), () => `${output} after ${change}`);
  };
  try {
    await until(() => rounds > 1, () => "the first rounds");
    await rebuilds("dist/linked.glb", () => writeFlag(`${root}/art/linked.m3d`, 3));
    await rebuilds("dist/rock.glb", () => Deno.remove(`${root}/dist/rock.glb`));
    await rebuilds("dist/rock.glb", () => Deno.remove(`${root}/dist/rock.clips.json`));
    await rebuilds("dist/rock.glb", () => writeTree(root, { "assets/rock.json": "{}" }));
    await rebuilds("dist/a/hero.glb", () => writeTree(root, { "maps/deep/hero_quadrants.png": quadrantsPng() }));
    await rebuilds("dist/new/b.glb", () => {
      // This one has a name that matters, and never rests.
      timers.push(busy("dist/rock.json"));
      return writeFlag(`${root}/assets/new/b.m3d`);
    });
    assert.deepEqual(built, ["dist/new/b.glb"]);
  } finally {
    timers.forEach(clearInterval);
    stop.abort();
    await watching;
  }
});

Deno.test("the watcher notices that a folder above the watched ones has been swapped", () =>
  inTempFolder(async (folder) => {
    await writeFlag(`${folder}/art/live/models/a.m3d`);
    await writeFlag(`${folder}/art/next/models/b.m3d`);
    await Deno.mkdir(`${folder}/game`);
    const targets = [{ input: "../art/live/models/*.m3d", outDir: "dist", format: "glb", passes: [stay] }];
    const stop = new AbortController();
    const rounds: string[] = [];
    const watching = watchAndRepeat(async (watched) => {
      const { assets } = await runBuild(buildHost, { targets }, { root: `${folder}/game` }, watched);
      rounds.push(assets.map(({ output }) => output).join());
    }, stop.signal);
    try {
      await until(() => rounds.length > 1, () => "the first rounds");
      Deno.renameSync(`${folder}/art/live`, `${folder}/art/old`);
      Deno.renameSync(`${folder}/art/next`, `${folder}/art/live`);
      await until(() => rounds.at(-1) === "dist/b.glb", () => rounds.join(" "));
    } finally {
      stop.abort();
      await watching;
    }
  }));
