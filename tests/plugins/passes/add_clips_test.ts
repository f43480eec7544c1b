import assert from "node:assert/strict";
import {
  cloneScene,
  compose,
  createNode,
  DEFAULT_LIMITS,
  definePass,
  nodesOf,
  quatFromAxisAngle,
} from "../../../core/mod.ts";
import { convert, memoryFileSystem, read, transform, write } from "../../../mod.ts";
import { wrapNodes } from "../../../plugins/edits/mod.ts";
import { pairNodes } from "../../../plugins/passes/_add_clips/pair_nodes.ts";
import { transferClips } from "../../../plugins/passes/_add_clips/transfer.ts";
import { assertClose, assertDrawsSame, assertFails } from "../../support/assert.ts";
import { codesOf } from "../../support/jobs.ts";
import { bendingFlag, clipOf, floats, grid, meshNode, sceneOf, track } from "../../support/scenes.ts";

const named = (scene, wanted: string) => nodesOf(scene).find(({ name }) => name === wanted);

/** The flag on a skeleton with bones in three directions, whose root also walks and swells. */
function hero() {
  const scene = bendingFlag(), root = named(scene, "root");
  root.translation = [0, 0.25, 0];
  named(scene, "tip").children.push(
    createNode({ name: "thumb", translation: [0.3, 0, 0.1], rotation: quatFromAxisAngle([1, 2, 3], 1) }),
  );
  scene.clips[0].tracks.push(
    track(root, "translation", [0, 1], [0, 0, 0, 0, 0.25, 0, 1, 0, 2, 0, 1, 0, 1, 0.5, 2, 0, 0, 0], "cubic"),
    track(root, "scale", [0, 1], [1, 1, 1, 1, 2, 3]),
    track(named(scene, "thumb"), "translation", [0], [0.3, 0, 0.1]),
  );
  return scene;
}

/** Adds the clips of files that hold `sources` to a hero that has none. */
async function addedFrom(sources: Record<string, unknown>, from = "clips/*") {
  const fileSystem = memoryFileSystem(), scene = { ...hero(), clips: [] };
  for (const [path, source] of Object.entries(sources)) await write(source, path, { fileSystem });
  return { scene, ...await transform(scene, [`add-clips:from=${from}`], { fileSystem }) };
}

async function changed(passes: string[], rename = (name: string) => name) {
  const scene = hero();
  await transform(scene, passes);
  for (const node of nodesOf(scene)) node.name = rename(node.name);
  return scene;
}

Deno.test("clips arrive by name, whatever the prefix, unit, up axis or correcting root", async () => {
  const corrected = await changed(["scale:factor=100", "convert-axes:from=y,to=z"]);
  wrapNodes(corrected, corrected.roots, {
    name: "Armature",
    scale: [0.01, 0.01, 0.01],
    rotation: quatFromAxisAngle([1, 0, 0], -Math.PI / 2),
  });
  const turnedRoot = hero();
  const lift = wrapNodes(turnedRoot, turnedRoot.roots, { rotation: quatFromAxisAngle([1, 0, 0], Math.PI / 2) });
  lift.name = "z_up";
  const sources = [
    await changed([], (name) => `mixamorig:${name}`),
    await changed([], (name) => `Bip01 ${name.toUpperCase()}`),
    await changed(["scale:factor=100"], (name) => `mixamorig1${name}`),
    await changed(["scale:factor=39.37007874", "convert-axes:from=y,to=z"]),
    corrected,
    turnedRoot,
  ];
  for (const source of sources) {
    const result = await addedFrom({ "clips/a.glb": source });
    assert.deepEqual(codesOf(result), ["added-clip"]);
    assertDrawsSame(result.scene, hero());
  }
});

Deno.test("a clip with no name of its own takes its file's, in any format", async () => {
  const called = (name: string) => {
    const scene = hero();
    scene.clips[0].name = name;
    return scene;
  };
  const { scene, inputs } = await addedFrom({
    "clips/hero@Run.glb": called("Armature|mixamo.com|Layer0"),
    "clips/deep/jump.ogex": called("Take 001"),
    "clips/x.glb": called("Armature|wave"),
    "clips/y.GLB": called("wave"),
  }, '"clips/**/*.{glb,ogex}"');
  assert.deepEqual(scene.clips.map(({ name }) => name), ["jump", "Run", "wave", "y"]);
  assert.ok(inputs.includes("clips/deep/jump.ogex"));
});

Deno.test("unmatched joints and another rest pose are named, and no match at all is an error", async () => {
  const other = await changed([], (name) => name === "thumb" ? "tail" : name);
  other.clips[0].tracks.push(track(named(other, "tail"), "scale", [0], [2, 2, 2]));
  named(other, "tip").rotation = quatFromAxisAngle([0, 0, 1], 0.5);
  const said = Object.fromEntries(
    (await addedFrom({ "clips/a.glb": other })).diagnostics.map(({ code, message }) => [code, message]),
  );
  assert.match(said["lost-animation"], /lacks what "clips\/a.glb" calls "tail"/);
  assert.match(said["different-rest-pose"], /1 joint \("tip"\)/);
  const stranger = await changed([], (name) => [...name].reverse().join(""));
  await assertFails(() => addedFrom({ "clips/a.glb": stranger }), "no-match", /"toor".*"root"/);
  await assertFails(() => addedFrom({ "other/a.glb": hero() }), "not-found", /"clips\/\*"/);
});

Deno.test("a file that rests in a frame of its clip is judged by its bind pose and the lengths of its bones", async () => {
  const posed = (change) => {
    const scene = hero();
    named(scene, "tip").rotation = quatFromAxisAngle([1, 0, 0], 0.7);
    change(scene, named(scene, "flag").mesh.primitives[0].skin);
    return addedFrom({ "clips/a.glb": scene }).then(codesOf);
  };
  assert.deepEqual(await posed(() => {}), ["added-clip"]);
  assert.deepEqual(await posed((scene) => scene.roots.pop()), ["posed-clip-file", "added-clip"]);
  const rolled = (_, skin) => skin.inverseBinds[1] = compose({ translation: [0, -0.5, 0], rotation: [0, 1, 0, 0] });
  const longer = (scene) => named(scene, "tip").translation = [0, 0.6, 0];
  for (const change of [rolled, longer]) assert.deepEqual(await posed(change), ["different-rest-pose", "added-clip"]);
});

Deno.test("the model's own file is not among the matches", async () => {
  const fileSystem = memoryFileSystem();
  for (const path of ["hero.glb", "walk.glb"]) await write(hero(), path, { fileSystem });
  await convert("hero.glb", "out/hero.glb", { fileSystem, passes: ["add-clips:from=*.glb"] });
  assert.equal((await read("out/hero.glb", { fileSystem })).clips.length, 2);
});

Deno.test("morph weights go by the targets' names, and nameless poses by order", () => {
  const face = (...morphNames: string[]) => {
    const targets = morphNames.map(() => ({ position: floats(3, Array(12).fill(1)) }));
    const node = meshNode("face", [{ ...grid(), targets }], { weights: morphNames.map(() => 0.25) });
    node.mesh.morphNames = morphNames;
    return sceneOf(node);
  };
  const transfer = (source, target, warn = assert.fail) =>
    transferClips(source, target, pairNodes(source, target), "file", { warn, note() {}, limits: DEFAULT_LIMITS })[0];
  const source = face("smile", "blink");
  source.clips = [clipOf("talk", [track(source.roots[0], "weights", [0], [1, 0.5])])];
  assertClose(transfer(source, face("blink", "frown", "smile")).tracks[0].values, [0.5, 0.25, 1]);
  for (const model of [face("smile"), face()]) {
    const said = [];
    transfer(source, model, (code, message) => said.push(`${code}: ${message}`));
    assert.match(said.join(), /^lost-animation: .*"blink"/);
  }
  source.roots[0].mesh.morphNames = ["", ""];
  assertClose(transfer(source, face("blink", "frown", "smile")).tracks[0].values, [1, 0.5, 0.25]);

  const poses = sceneOf(createNode(), createNode()), flag = bendingFlag();
  poses.clips = [clipOf("bend", [{ ...cloneScene(flag).clips[0].tracks[0], target: poses.roots[1] }])];
  assertDrawsSame({ ...flag, clips: [transfer(poses, flag)] }, bendingFlag());
});

Deno.test("the clips that a job adds count against its limits, with a track for each joint", async () => {
  const fileSystem = memoryFileSystem();
  for (const path of ["a.glb", "b.glb"]) await write(hero(), path, { fileSystem });
  const keys = hero().clips[0].tracks.reduce((sum, { times }) => sum + times.length, 0);
  const add = (from: string, limits) => transform(hero(), [`add-clips:from=${from}`], { fileSystem, limits });
  for (const limits of [{ keys }, { decompressedBytes: 7000 }]) {
    await add("a.glb", limits);
    await assertFails(() => add("*.glb", limits), "limit-exceeded", /added clips/);
  }
});

Deno.test("--allow-outside holds for the files of clips too", async () => {
  const files = new Map(), fileSystem = memoryFileSystem(files);
  await write(hero(), "clips/walk.gltf", { fileSystem });
  const text = new TextDecoder().decode(files.get("clips/walk.gltf")).replace('"walk.bin"', '"../walk.bin"');
  files.set("clips/walk.gltf", new TextEncoder().encode(text)).set("walk.bin", files.get("clips/walk.bin"));
  const add = (allowOutside) => transform(hero(), ["add-clips:from=CLIPS/*.gltf"], { fileSystem, allowOutside });
  await assertFails(() => add(false), "outside-folder");
  assert.deepEqual(codesOf(await add(true)), ["added-clip"]);
});

Deno.test("verify compares added and cut clips from their pass onward, and all else from the input", async () => {
  const fileSystem = memoryFileSystem();
  await write(hero(), "clips/wave.glb", { fileSystem });
  await write({ ...hero(), clips: [] }, "hero.glb", { fileSystem });
  const add = "add-clips:from=clips/*", cut = "clips:cut=start,to=0.5";
  const verified = (...passes) => convert("hero.glb", null, { to: "glb", fileSystem, passes, verify: true });
  const { diagnostics } = await verified(add, cut, "reorder");
  assert.match(diagnostics.at(-1).message, /^it draws like the input with the clips that add-clips and clips made/);
  const spoil = definePass({ name: "spoil", run: ({ clips }) => void clips[0].tracks.shift() });
  await assertFails(() => verified(add, spoil()), "verify-failed", /in clip "bend"/);
  await assertFails(() => verified("scale:factor=2", add), "verify-failed", /at rest/);
});

Deno.test("a sheared joint that no added clip moves keeps its matrix", () => {
  const [source, target] = [bendingFlag(), { ...bendingFlag(), clips: [] }];
  const matrix = [1, 0, 0, 0, 0.3, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
  for (const scene of [source, target]) named(scene, "root").matrix = matrix;
  const context = { limits: DEFAULT_LIMITS, warn: assert.fail, note: assert.fail };
  transferClips(source, target, pairNodes(source, target), "bend.glb", context);
  assert.equal(named(target, "root").matrix, matrix);
});
