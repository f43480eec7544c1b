import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { createCamera } from "../../../core/mod.ts";
import {
  convert,
  defineFormat,
  definePass,
  memoryFileSystem,
  nodesOf,
  primitivesOf,
  read,
  validate,
  write,
} from "../../../mod.ts";
import { scale, split } from "../../../plugins/passes/mod.ts";
import { assertDrawsSame, assertFails } from "../../support/assert.ts";
import { codesOf, inTempFolder, readBytes, writeBytes } from "../../support/jobs.ts";
import { bendingFlag, floats } from "../../support/scenes.ts";

const EXTENSIONS = ["glb", "gltf", "m3d", "a3d", "awd", "pod", "ogex"];
const glb = (await writeBytes(bendingFlag(), "glb")).bytes;
const inPieces = (bytes: Uint8Array, size: number) =>
  ReadableStream.from(
    Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) => bytes.slice(at * size, (at + 1) * size)),
  );

Deno.test("paths, URLs, bytes and streams give the same bytes", () =>
  inTempFolder(async (folder) => {
    const path = `${folder}/café modèle.GLB`;
    await write(bendingFlag(), pathToFileURL(path));
    const expected = (await convert(glb, null, { to: "m3d" })).outputs[0].bytes;
    for (const source of [path, pathToFileURL(path), inPieces(glb, 5)]) {
      const { readable, writable } = new TransformStream();
      const [bytes] = await Promise.all([new Response(readable).bytes(), convert(source, writable, { to: "m3d" })]);
      assert.deepEqual(bytes, expected);
    }
  }));

Deno.test("every format is known by content: under a wrong name, gzipped, and in a stream", async () => {
  for (const extension of EXTENSIONS) {
    const { bytes, files } = await writeBytes(bendingFlag(), extension);
    const options = { to: "glb", fileSystem: memoryFileSystem(files) };
    const expected = (await convert(bytes, null, { ...options, inputPath: `a.${extension}` })).outputs[0].bytes;
    for (const source of [bytes, gzipSync(bytes), inPieces(bytes, 7)]) {
      const { outputs } = await convert(source, null, {
        ...options,
        inputPath: extension === "pod" ? "a.AWD" : "a.POD",
      });
      assert.deepEqual(outputs[0].bytes, expected, extension);
    }
  }
});

Deno.test("a file that is cut off is refused, in every format", async () => {
  for (const to of [...EXTENSIONS.filter((extension) => extension !== "a3d"), "awd:compression=lzma"]) {
    const { bytes, files } = await writeBytes(bendingFlag(), to);
    for (const share of [0.13, 0.5, 0.9, 0.998]) {
      const cut = bytes.subarray(0, Math.min(bytes.length - 3, Math.floor(bytes.length * share)));
      await assert.rejects(
        readBytes(cut, files),
        { name: "MeshkilnError", file: "model", code: /truncated|malformed/ },
        `${to} at ${share}`,
      );
    }
  }
});

Deno.test("text formats give the same output however they were saved", async () => {
  const scene = bendingFlag();
  nodesOf(scene)[0].name = "racine-é";
  for (const extension of ["gltf", "a3d", "ogex"]) {
    const { bytes, files } = await writeBytes(scene, extension);
    const text = new TextDecoder().decode(bytes);
    const utf16 = new Uint8Array(Uint16Array.from(`\ufeff${text}`, (character) => character.charCodeAt(0)).buffer);
    const windows1252 = Uint8Array.from(text, (character) => character.charCodeAt(0));
    const utf8 = [`\ufeff${text}`, text.replaceAll("\n", "\r\n"), `${text}\x1a`].map((variant) =>
      new TextEncoder().encode(variant)
    );
    const toGlb = async (file: Uint8Array) => (await writeBytes((await readBytes(file, files)).scene, "glb")).bytes;
    for (const variant of [utf16, windows1252, ...utf8]) {
      assert.deepEqual(await toGlb(variant), await toGlb(bytes), extension);
    }
  }
});

Deno.test("hostile names stay names in every format", async () => {
  for (const extension of EXTENSIONS) {
    const scene = bendingFlag();
    nodesOf(scene)[0].name = "__proto__";
    nodesOf(scene)[1].name = 'a"}\n\nEnd\n\\';
    primitivesOf(scene)[0].material!.name = "constructor";
    scene.clips[0].name = "toString";
    const { bytes, files } = await writeBytes(scene, extension);
    const back = (await readBytes(bytes, files)).scene;
    assertDrawsSame(back, scene, 2e-3);
    assert.ok(nodesOf(back).some(({ name }) => name === "__proto__"), extension);
    assert.deepEqual([primitivesOf(back)[0].material!.name, back.clips[0].name], ["constructor", "toString"]);
  }
});

Deno.test("what is no model gets a typed error that names the file", async () => {
  await assertFails(() => read(new Uint8Array()), "truncated", /empty/);
  await assertFails(() => read(Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8, 9)), "unrecognized", /01 02 03/);
  assert.equal(
    (await assertFails(() => read("absent.glb", { fileSystem: memoryFileSystem() }), "not-found")).file,
    "absent.glb",
  );
  await assertFails(() => read("https://example.invalid/a.glb"), "remote-reference");
  for (const source of [glb, inPieces(glb, 100)]) {
    await assertFails(() => read(source, { limits: { inputBytes: 500 } }), "limit-exceeded");
  }
});

Deno.test("passes run in order, in any spelling, and may be async", async () => {
  const append = (letter: string) =>
    definePass({ name: letter, run: async (scene) => void (scene.roots[0].name += await letter) });
  const passes = [append("a")(), append("b"), "c", split({ maxTriangles: 8 })];
  const scene = await read((await convert(glb, null, { to: "glb", passes, plugins: [append("c")] })).outputs[0].bytes!);
  assert.ok(nodesOf(scene).some(({ name }) => name === "rootabc"));
  assert.equal(primitivesOf(scene).length, 4);
});

Deno.test("the host names the plugin in its diagnostics and errors, and counts repeats", async () => {
  const nag = definePass({ name: "nag", run: (_, context) => [1, 2].forEach(() => context.warn("nagging", "again")) });
  const { diagnostics } = await convert(glb, null, { to: "glb", passes: [nag], inputPath: "a.glb" });
  assert.deepEqual(diagnostics, [{
    severity: "warning",
    code: "nagging",
    message: "again",
    file: "a.glb",
    plugin: "nag",
    count: 2,
  }]);
  const crash = definePass({ name: "crash", run: () => Promise.reject(new TypeError("oops")) });
  await assertFails(
    () => convert(glb, null, { to: "glb", passes: [crash] }),
    "plugin-failed",
    /plugin "crash" failed: oops/,
  );
});

Deno.test("write leaves the caller's scene as it was, and strict writes nothing", async () => {
  const scene = bendingFlag();
  scene.roots[1].camera = createCamera();
  const before = structuredClone(scene);
  const disk = new Map();
  await assertFails(
    () => write(scene, "a.m3d", { strict: true, fileSystem: memoryFileSystem(disk) }),
    "strict",
    /lost-camera/,
  );
  assert.equal(disk.size, 0);
  assert.deepEqual(scene, before);
});

Deno.test("a user's format gets fit from its declaration", async () => {
  const counts = defineFormat({
    name: "counts",
    extensions: ["n"],
    holds: () => ({ maxTriangles: 16 }),
    write: (scene) => Uint8Array.from(primitivesOf(scene), ({ indices }) => indices.length / 3),
  });
  const report = await convert(glb, null, { to: counts });
  assert.deepEqual(report.outputs[0].bytes, Uint8Array.of(16, 16));
  for (const code of ["lost-skin", "lost-animation"]) assert.ok(codesOf(report).includes(code), code);
});

Deno.test("a stream that closes early is a typed error", async () => {
  const closed = new WritableStream({ write: () => Promise.reject(new Error("Broken pipe")) });
  await assertFails(() => convert(glb, closed, { to: "glb" }), "cannot-write", /Broken pipe/);
});

Deno.test("verify passes a true copy, and writes nothing for a changed one", async () => {
  for (const to of EXTENSIONS) {
    assert.ok(codesOf(await convert(glb, null, { to, verify: true })).includes("verified"), to);
  }
  const disk = new Map();
  const options = { passes: [scale({ factor: 1.01 })], fileSystem: memoryFileSystem(disk) };
  await assertFails(
    () => convert(glb, "a.glb", { ...options, verify: true }),
    "verify-failed",
    /surface differs by 0.99% .* mesh "flag"/,
  );
  assert.equal(disk.size, 0);
  await convert(glb, "a.glb", { ...options, verify: { tolerance: 0.02 } });
  assert.equal(disk.size, 1);
});

Deno.test("validate reports errors, flaws and a target's losses", async () => {
  assert.deepEqual(await validate(glb), { valid: true, format: "gltf", diagnostics: [] });
  const cut = await validate(glb.subarray(0, 200));
  assert.deepEqual([cut.valid, codesOf(cut)], [false, ["truncated"]]);

  const scene = bendingFlag(1);
  scene.roots[1].camera = createCamera();
  primitivesOf(scene)[0].attributes.normal = floats(3, [0, 0, 1, 0, 0, 1, 0, 0, 0, NaN, 0, 0]);
  const from = defineFormat({ name: "given", extensions: ["given"], read: () => scene });
  const result = await validate(glb, { from, for: "m3d" });
  assert.ok(result.valid && codesOf(result).includes("lost-camera"));
  assert.match(result.diagnostics[0].message, /"flag" has 2 vertices whose normal/);
  assert.equal((await validate(glb, { from, strict: true })).valid, false);
});
