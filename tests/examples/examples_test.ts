import assert from "node:assert/strict";
import { cp } from "node:fs/promises";
import { boundsOf } from "../../core/mod.ts";
import ground from "../../examples/pass/ground.ts";
import { definePass, imagesOf, primitivesOf, read } from "../../mod.ts";
import { assertDrawsSame, runPass, sampleScene } from "../../testing/mod.ts";
import { assertClose, assertFails } from "../support/assert.ts";
import { filesIn, finished, ROOT, startDeno } from "../support/cli.ts";
import { assertValidGltf, hasTool, inTempFolder } from "../support/jobs.ts";
import { quadrantsPng } from "../support/scenes.ts";

const runScript = (...args: string[]) =>
  finished(startDeno(["run", "-R", "-W", "--config", `${ROOT}/deno.json`, ...args]));

const inCopyOfExamples = (body: (folder: string) => unknown) =>
  inTempFolder(async (folder) => {
    await cp(`${ROOT}/examples`, folder, {
      recursive: true,
      filter: (path) => !/[\\/](out|\.meshkiln|\.ninja_\w+)$/.test(path),
    });
    await body(folder);
  });

Deno.test("the demo ships the fish to four engines, and names the one loss", () =>
  inTempFolder(async (folder) => {
    const { code, out, err } = await runScript(`${ROOT}/examples/demo/main.ts`, folder);
    assert.equal(code, 0, err);
    assert.equal(out.match(/it draws like the input/g).length, 4);
    assert.deepEqual(out.match(/warning\[.*?\]/g), ["warning[lost-camera]"]);
    await assertValidGltf(await Deno.readFile(`${folder}/web/fish.glb`));
    assert.ok(filesIn(folder).includes("fish.html"));
  }));

Deno.test("the game builds from a script, with its own pass", () =>
  inCopyOfExamples(async (folder) => {
    const { code, err } = await runScript(`${folder}/game/build.ts`);
    assert.equal(code, 0, err);
    const built = [
      "manifest.json",
      "raylib/characters/reed.m3d",
      "raylib/props/crate.m3d",
      "web/characters/reed.glb",
      "web/props/crate.glb",
    ];
    assert.deepEqual(filesIn(`${folder}/game/out`), built);
    assertClose(boundsOf(await read(`${folder}/game/out/raylib/props/crate.m3d`))!.min, [-0.5, 0, -0.5]);
    assert.equal((await read(`${folder}/game/out/web/characters/reed.glb`)).clips[0].name, "sway");
  }));

Deno.test("the example pass grounds a model whose roots a further scene shares", async () => {
  const fish = await sampleScene();
  const { scene } = await runPass(ground, { ...fish, alternates: [{ name: "other", roots: [...fish.roots] }] });
  assertClose([boundsOf(scene)!.min[1]], [0]);
});

Deno.test("Ninja rebuilds when a texture with a space in its name changes, and only then", {
  ignore: !hasTool("ninja"),
}, () =>
  inCopyOfExamples(async (folder) => {
    const cwd = `${folder}/ninja`;
    const rules = await Deno.readTextFile(`${cwd}/build.ninja`);
    await Deno.writeTextFile(
      `${cwd}/build.ninja`,
      rules.replace("= deno", `= "${Deno.execPath()}"`).replace("../../cli/main.ts", `"${ROOT}/cli/main.ts"`),
    );
    const ninja = async () =>
      (await finished(new Deno.Command("ninja", { cwd, stdout: "piped", stderr: "piped" }).spawn())).out;
    assert.match(await ninja(), /\[2\/2\]/);
    assert.match(await ninja(), /no work to do/);
    await Deno.writeFile(`${folder}/game/assets/props/crate wood.png`, quadrantsPng());
    assert.match(await ninja(), /^\[1\/1\] MODEL out\/crate.glb/);
    assert.deepEqual(imagesOf(await read(`${cwd}/out/crate.glb`))[0].bytes, quadrantsPng());
  }));

Deno.test("the testing aid catches a pass that writes into an array or changes the picture", async () => {
  const inPlace = definePass({
    name: "in-place",
    run: (scene) => void primitivesOf(scene)[0].attributes.position.array.fill(0, 0, 3),
  });
  await assertFails(async () => runPass(inPlace, await sampleScene()), "invalid-scene", /wrote into an array/);
  const before = await sampleScene();
  const { scene } = await runPass("scale:factor=2", before);
  await assertFails(
    () => assertDrawsSame({ ...scene, clips: [] }, { ...before, clips: [] }),
    "verify-failed",
    /surface differs/,
  );
});
