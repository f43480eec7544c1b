import assert from "node:assert/strict";
import sidecar from "../../../examples/pass/sidecar.ts";
import { DEFAULT_LIMITS } from "../../../core/mod.ts";
import { convert, defineFormat, definePass, memoryFileSystem, nodesOf, read, transform, write } from "../../../mod.ts";
import { runPass } from "../../../testing/mod.ts";
import { assertFails } from "../../support/assert.ts";
import { bendingFlag, grid, meshNode, sceneOf } from "../../support/scenes.ts";

const bytes = (text: string) => new TextEncoder().encode(text);
const text = (data?: Uint8Array) => new TextDecoder().decode(data);

async function project() {
  const files = new Map([["art/flag.json", bytes('{"tip":{"socket":1}}')], ["shared.txt", bytes("shared")]]);
  const fileSystem = memoryFileSystem(files);
  await write(bendingFlag(), "art/flag.glb", { fileSystem });
  return { files, fileSystem };
}

Deno.test("a pass reads beside the asset and writes beside the output, and the report lists both", async () => {
  const { files, fileSystem } = await project();
  const report = await convert("art/flag.glb", "out/banner.glb", { fileSystem, passes: [sidecar] });
  assert.deepEqual(report.inputs, ["art/flag.glb", "art/flag.json"]);
  assert.deepEqual(report.outputs.map(({ path }) => path), ["out/banner.glb", "out/banner.clips.json"]);
  assert.equal(JSON.parse(text(files.get("out/banner.clips.json")))[0].duration, 1);
  const tip = nodesOf(await read("out/banner.glb", { fileSystem })).find(({ name }) => name === "tip");
  assert.deepEqual(tip.extras, { socket: 1 });
});

Deno.test("a pass reads from the working folder, and a missing file is named", async () => {
  const { fileSystem } = await project();
  const reading = (path: string) =>
    definePass({ name: "reading", run: async (scene, { readFile }) => void (scene.name = text(await readFile(path))) });
  const { scene } = await runPass(reading("shared.txt"), bendingFlag(), { fileSystem });
  assert.equal(scene.name, "shared");
  await assertFails(() => runPass(reading("gone.txt"), scene, { fileSystem }), "not-found", /"gone.txt"/);
  const context = { warn() {}, note() {}, limits: DEFAULT_LIMITS };
  await assertFails(() => reading("shared.txt")().run(scene, context), "bad-plugin", /context that has none/);
});

Deno.test("a pass's file is not written when the job fails, nor outside the folder, nor over an input", async () => {
  const { files, fileSystem } = await project();
  const before = [...files.keys()];
  const failing = definePass({ name: "failing", run: (_, context) => context.warn("lost-node", "gone") });
  const options = { fileSystem, passes: [sidecar, failing], strict: true };
  await assertFails(() => convert("art/flag.glb", "out/flag.glb", options), "strict");
  assert.deepEqual([...files.keys()], before);

  const rude = definePass({
    name: "rude",
    async run(_, context) {
      await context.readBeside("flag.json");
      for (const name of ["../up.txt", "flag.json"]) context.writeBeside(name, bytes("rude"));
    },
  });
  const { outputs, diagnostics } = await convert("art/flag.glb", "art/copy.glb", { fileSystem, passes: [rude] });
  assert.deepEqual(outputs.map(({ path }) => path), ["art/copy.glb", "art/up.txt", "art/flag_2.json"]);
  assert.deepEqual(diagnostics.filter(({ code }) => code === "renamed").length, 2);
});

Deno.test("read, transform and write carry the asset's path and a pass's files along", async () => {
  const { files, fileSystem } = await project();
  const scene = await read("art/flag.glb", { fileSystem });
  const { inputs, outputs } = await transform(scene, [sidecar], { fileSystem });
  assert.deepEqual([inputs, outputs.map(({ path }) => path)], [["art/flag.json"], ["flag.clips.json"]]);
  await write(scene, "out/flag.glb", { fileSystem });
  assert.deepEqual(files.get("out/flag.clips.json"), outputs[0].bytes);
});

Deno.test("a plugin's throw names its own file and line, also from inside our helpers", async () => {
  const careless = definePass({ name: "careless", run: () => void nodesOf(undefined) });
  const line = Number(/_test\.ts:(\d+)/.exec(new Error().stack)[1]) - 1;
  await assertFails(() => transform(bendingFlag(), [careless]), "plugin-failed", RegExp(`pass_files_test.ts:${line}:`));
});

Deno.test("an error found after parsing gives the place that the reader noted", async () => {
  const from = defineFormat({
    name: "broken",
    extensions: ["broken"],
    read(_, context) {
      const primitive = grid();
      primitive.attributes.position.array[0] = NaN;
      const node = meshNode("wall", [primitive]);
      context.locate(node.mesh, { line: 3 });
      context.locate(primitive, () => ({ line: 7 }));
      return sceneOf(node);
    },
  });
  assert.equal((await assertFails(() => read(bytes("x"), { from }), "malformed", /"wall".*, on line 7$/)).line, 7);
});
