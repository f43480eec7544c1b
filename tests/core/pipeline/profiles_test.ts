import assert from "node:assert/strict";
import * as v from "valibot";
import { createMaterial, defineFormat, definePass, type Holds, type Scene } from "../../../core/mod.ts";
import { narrowHolds } from "../../../core/plugin/narrow.ts";
import { convert, defineProfile, memoryFileSystem, validate, write } from "../../../mod.ts";
import { assertFails } from "../../support/assert.ts";
import { codesOf, writeBytes } from "../../support/jobs.ts";
import { bendingFlag, grid, meshNode, sceneOf } from "../../support/scenes.ts";

const flag = (await writeBytes(bendingFlag(), "glb")).bytes;

Deno.test("a profile narrows what a writer holds, and never widens it", () => {
  const holds: Holds = {
    maxVertices: 100,
    uvSets: 2,
    normals: true,
    morphs: "frames",
    nodes: {},
    skins: { rigidSkeleton: true },
    images: {},
    lights: ["point", "spot"],
  };
  const narrowed = narrowHolds(holds, {
    maxVertices: 500,
    maxTriangles: 9,
    uvSets: 4,
    colorSets: 1,
    tangents: true,
    normals: false,
    morphs: "weights",
    nodes: false,
    skins: { rigidSkeleton: false, maxInfluences: 2 },
    animation: { properties: ["rotation"] },
    images: { types: ["image/png"], powerOfTwo: true },
    lights: ["spot", "directional"],
  }, "it");
  assert.deepEqual(JSON.parse(JSON.stringify(narrowed)), {
    maxVertices: 100,
    maxTriangles: 9,
    uvSets: 2,
    colorSets: 0,
    morphs: "frames",
    skins: { rigidSkeleton: true, maxInfluences: 2 },
    images: { types: ["image/png"], powerOfTwo: true },
    lights: ["spot"],
  });
  assert.throws(() => narrowHolds(holds, { skins: { maxJoint: 4 } }, "it"), /"maxJoint".*did you mean "maxJoints"/);
});

Deno.test("a profile's passes run after the caller's, and those of what it extends first", async () => {
  const ran: string[] = [];
  const step = (name: string) => definePass({ name, run: () => void ran.push(name) });
  const base = defineProfile({
    name: "base",
    formats: ["opengex", "glb"],
    options: v.object({ word: v.string() }),
    passes: [step("fixed")],
    configure: ({ word }, extension) => ({ passes: [step(`${word}-${extension}`)] }),
  });
  const profile = defineProfile({ name: "mine", extends: "base:word=own", passes: ["last"] });
  const options = { plugins: [step("last")], profiles: [base], profile };
  const { outputs } = await convert(flag, null, { ...options, passes: [step("first")] });
  assert.equal(outputs[0].path, "model.ogex");
  assert.deepEqual(ran.splice(0), ["first", "fixed", "own-ogex", "last"]);
  await write(bendingFlag(), null, { ...options, to: "glb" });
  await validate(flag, { ...options, for: "glb" });
  assert.deepEqual(ran, ["fixed", "own-glb", "last", "fixed", "own-glb", "last"]);
});

Deno.test("a wrong profile, format, option or budget fails before the input is read", async () => {
  const fails = (output: string, options: object, code: string, message: RegExp) =>
    assertFails(() => convert("absent.glb", output, options), code, message);
  await fails("a.glb", { profile: "raylb" }, "unknown-profile", /choose from away3d, cocos3d, powervr, raylib, web/);
  await fails("a.a3d", { profile: "raylib" }, "usage", /"raylib" does not take a3d; choose from glb, m3d/);
  await fails("a.glb", { profile: "raylib:maxJoint=4" }, "bad-option", /did you mean "maxJoints"/);
  await fails("a.glb", { budget: { triangle: 4 } }, "bad-option", /did you mean "triangles"/);
  await fails("a.glb", { budget: { joints: NaN } }, "bad-option", /0 or more/);
  const loop = defineProfile({ name: "raylib", extends: "raylib" });
  await fails("a.glb", { profile: "raylib", profiles: [loop] }, "bad-plugin", /extends itself/);
  assert.throws(() => defineProfile({ name: "bare" }), /needs a list of formats/);
});

Deno.test("the caller's write options win over a profile's, with a warning", async () => {
  const { bytes, diagnostics } = await writeBytes(bendingFlag(), "awd:compression=zlib", { profile: "away3d" });
  assert.equal(bytes[7], 1);
  assert.match(diagnostics.find(({ code }) => code === "profile-overridden")!.message, /needs compression=none/);
  assert.ok(!codesOf(await writeBytes(bendingFlag(), "awd", { profile: "away3d" })).includes("profile-overridden"));
});

function town(): Scene {
  const tree = meshNode("tree", [grid(2), grid(1)]);
  const scene = bendingFlag();
  scene.roots.push(tree, { ...tree, name: "copy", translation: [2, 0, 0] });
  return scene;
}

Deno.test("figures count what is drawn, and the files beside the model", async () => {
  const { outputs } = await write(town(), null, { to: "gltf", budget: {} });
  assert.equal(outputs.length, 3);
  assert.deepEqual(outputs[0].figures, {
    triangles: 32 + 2 * 10,
    drawCalls: 5,
    joints: 2,
    textureSize: 2,
    textureMemory: 21,
    fileSize: outputs.reduce((sum, { size }) => sum + size, 0),
  });
  assert.ok(!("figures" in (await write(town(), null, { to: "glb" })).outputs[0]));
});

Deno.test("going over a budget names each figure, its contributors and a cure that works, and writes nothing", async () => {
  const files = new Map<string, Uint8Array>();
  const budget = { triangles: 40, drawCalls: 5, joints: 1, textureSize: 1 };
  const options = { budget, fileSystem: memoryFileSystem(files) };
  const { message } = await assertFails(() => write(town(), "town.glb", options), "over-budget");
  assert.match(
    message,
    /^triangles is 52, over the budget of 40, most of all in mesh "flag" \(32\), mesh "tree" \(20\)/,
  );
  assert.doesNotMatch(message, /drawCalls/);
  assert.equal(files.size, 0);
  const passes = Array.from(message.matchAll(/the pass (\S+)/g), ([, pass]) => pass);
  assert.deepEqual(passes, ["simplify:ratio=0.769", "bake-animation:maxJoints=1", "textures:maxSize=1"]);
  await convert((await writeBytes(town(), "glb")).bytes, null, { to: "glb", budget, passes });
});

Deno.test("a budget holds for what was written: after splitting, into a stream, and without a reader", async () => {
  const profile = defineProfile({
    name: "tiny",
    formats: ["glb"],
    holds: { maxTriangles: 8 },
    budget: { drawCalls: 3 },
  });
  const scene = sceneOf(meshNode("sheet", [{ ...grid(4), material: createMaterial() }]));
  const stream = new WritableStream({ write: () => assert.fail("bytes were sent") });
  await assertFails(() => write(scene, stream, { profile }), "over-budget", /drawCalls is [4-9]/);
  await write(scene, null, { profile, budget: { drawCalls: 9 } });
  const to = defineFormat({ name: "dot", extensions: ["dot"], write: () => new Uint8Array(7) });
  await assertFails(() => write(scene, null, { to, budget: { fileSize: 6 } }), "over-budget", /fileSize is 7/);
});

Deno.test("validate holds the input itself to a budget when there is no target", async () => {
  assert.equal((await validate(flag, { budget: { fileSize: flag.length } })).valid, true);
  const result = await validate(flag, { budget: { fileSize: flag.length - 1 } });
  assert.deepEqual([result.valid, codesOf(result)], [false, ["over-budget"]]);
});
