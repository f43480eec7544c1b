// Each test takes its commands and code from docs/recipes.md, and gives them the sample fish.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { boundsOf } from "../core/mod.ts";
import { diff, imagesOf, materialsOf, primitivesOf, read, write } from "../mod.ts";
import { sampleScene } from "../testing/mod.ts";
import { assertClose } from "./support/assert.ts";
import { filesIn, ROOT, writeTree } from "./support/cli.ts";
import { assertValidGltf, inTempFolder } from "./support/jobs.ts";
import { argumentsOf, blocksOf, commandsOf, denoIn, runCommands } from "./support/manual.ts";

const sections = Deno.readTextFileSync(`${ROOT}/docs/recipes.md`).split(/^## /m).slice(1);
const tested = new Set();
const fish = await sampleScene();

function recipe(title: string, body: (cwd: string, commands: string[], text: string) => Promise<void>) {
  const text = sections.find((section) => section.startsWith(`${title}\n`));
  tested.add(text);
  Deno.test(`recipe: ${title}`, () =>
    inTempFolder(async (cwd) => {
      await write(fish, `${cwd}/hero.glb`);
      await body(cwd, commandsOf("meshkiln", text), text);
    }));
}

function jsonOf(path: string) {
  const bytes = Deno.readFileSync(path);
  return JSON.parse(new TextDecoder().decode(bytes.subarray(20, 20 + new DataView(bytes.buffer).getUint32(12, true))));
}

recipe("Rescue an old game's models into Blender", async (cwd, commands) => {
  for (const name of ["hero.pod", "pet.awd"]) await write(fish, `${cwd}/game/models/${name}`);
  await Deno.mkdir(`${cwd}/game/art`);
  await Deno.rename(`${cwd}/game/models/hero_scales.png`, `${cwd}/game/art/hero_scales.png`);
  const { err } = await runCommands(commands, cwd);
  assert.doesNotMatch(err, /warning/);
  assert.deepEqual(filesIn(`${cwd}/rescued`), ["hero.glb", "pet.glb"]);
  assert.ok((await diff(`${cwd}/game/models/pet.awd`, `${cwd}/rescued/pet.glb`)).same);
  await assertValidGltf(await Deno.readFile(`${cwd}/rescued/hero.glb`));
  const hero = await read(`${cwd}/rescued/hero.glb`);
  assert.deepEqual(hero.clips.map(({ name, duration }) => [name, duration]), [["idle", 0.5], ["walk", 0.5]]);
  assert.deepEqual(materialsOf(hero).map(({ alphaMode, doubleSided }) => [alphaMode, doubleSided]), [["mask", true]]);
  assert.deepEqual(imagesOf(hero)[0].bytes, imagesOf(fish)[0].bytes);
});

recipe("Ship a character and its clips to raylib", async (cwd, commands) => {
  await write({ ...fish, clips: [] }, `${cwd}/hero.glb`);
  const take = { ...fish, clips: [{ ...fish.clips[0], name: "Take 001" }] };
  for (const name of ["run.glb", "walk.glb"]) await write(take, `${cwd}/clips/${name}`);
  assert.match((await runCommands(commands, cwd)).err, /note\[verified\] .* with the clips that add-clips made/);
  const { animations, skins, images, extensionsRequired } = jsonOf(`${cwd}/resources/hero.glb`);
  assert.deepEqual(animations.map(({ name }) => name), ["run", "walk"]);
  assert.deepEqual([skins.length, images[0].mimeType, extensionsRequired], [1, "image/png", undefined]);
  const shipped = await read(`${cwd}/resources/hero.glb`);
  assert.ok((await diff(fish, { ...shipped, clips: shipped.clips.slice(1) })).same);
  assert.ok(existsSync(`${cwd}/hero.html`));
});

recipe("Shrink a model for the web", async (cwd, commands) => {
  await runCommands(commands, cwd);
  const [plain, small, far] = ["hero.glb", "public/hero.glb", "public/far.glb"].map((path) =>
    Deno.statSync(`${cwd}/${path}`).size
  );
  assert.ok(small < plain / 3 && far < small * 0.7, `${[plain, small, far]}`);
  assert.deepEqual(
    jsonOf(`${cwd}/public/hero.glb`).extensionsRequired.sort(),
    ["EXT_meshopt_compression", "EXT_texture_webp", "KHR_mesh_quantization"],
  );
  assert.equal(primitivesOf(await read(`${cwd}/public/far.glb`))[0].indices.length / 3, 1920 / 4);
  assert.ok(existsSync(`${cwd}/hero.html`));
});

recipe("Fit a PowerVR device's bone limit", async (cwd, commands) => {
  const { out, err } = await runCommands(commands, cwd);
  assert.match(err, /note\[verified\] device\/hero.pod: it draws like the input/);
  assert.match(out, /costs +triangles 1920, drawCalls 3, joints 6/);
  assert.deepEqual(filesIn(`${cwd}/device`), ["hero.pod", "hero_scales.pvr"]);
  // Block 6018, of four bytes, is the most bones in a batch.
  assert.match(Deno.readFileSync(`${cwd}/device/hero.pod`).toHex(), /821700000400000004000000/);
});

recipe("Build a folder in CI with budgets", async (cwd, commands, text) => {
  await writeTree(cwd, { "meshkiln.config.ts": blocksOf("ts", text)[0] });
  await write(fish, `${cwd}/assets/pets/fish.glb`);
  const twins = [...fish.roots, ...(await sampleScene()).roots];
  await write({ ...fish, roots: twins }, `${cwd}/assets/twins.glb`);
  const { err } = await runCommands(commands, cwd, 1);
  assert.match(err, /error\[over-budget\] .*twins.glb: triangles is 3,840, over the budget of 2,000.*"fish".*simplify/);
  assert.deepEqual(filesIn(`${cwd}/dist`), ["manifest.json", "pets/fish.glb"]);
  await Deno.remove(`${cwd}/assets/twins.glb`);
  assert.match((await runCommands(commands, cwd)).out, /1 asset: 1 cached/);
  const [{ path, figures }] = JSON.parse(await Deno.readTextFile(`${cwd}/dist/manifest.json`)).outputs;
  assert.deepEqual([path, figures.triangles], ["dist/pets/fish.glb", 1920]);
});

recipe("Write a pass", async (cwd, commands, text) => {
  const [pass, test] = blocksOf("ts", text);
  await writeTree(cwd, { "ground.ts": pass, "ground_test.ts": test });
  const { out, err } = await denoIn(cwd, argumentsOf(commandsOf("deno", text)[0], cwd));
  assert.match(out, /ok \| 1 passed/, err);
  await runCommands(commands, cwd);
  const [x, , z] = boundsOf(fish)!.min;
  assertClose(boundsOf(await read(`${cwd}/grounded.glb`))!.min, [x, 0, z]);
});

Deno.test("every recipe has a test", () => assert.deepEqual([...tested], sections));
