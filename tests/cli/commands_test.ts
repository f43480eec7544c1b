import assert from "node:assert/strict";
import { createCamera } from "../../core/mod.ts";
import { VERSION } from "../../core/version.ts";
import { nodesOf, primitivesOf, read, write } from "../../mod.ts";
import { cli, commandLine, filesIn, finished, startCli, writeFlag, writeTree } from "../support/cli.ts";
import { assertValidGltf, hasTool, inTempFolder, writeBytes } from "../support/jobs.ts";
import { bendingFlag } from "../support/scenes.ts";

/** Runs in a folder that holds flag.glb, and lens.glb, which has a camera and a hostile name besides. */
function cliTest(name: string, body: (run: typeof cli, folder: string) => unknown, ignore = false) {
  Deno.test(name, { ignore }, () =>
    inTempFolder(async (cwd) => {
      await writeFlag(`${cwd}/flag.glb`);
      const scene = bendingFlag();
      Object.assign(scene.roots[1], { camera: createCamera(), name: "evil\x1b[2J\nname" });
      await write(scene, `${cwd}/lens.glb`);
      await body((args, options) => cli(args, { cwd, ...options }), cwd);
    }));
}

cliTest(
  "a user's profile extends a built-in one, and its budget shows in validate and inspect",
  async (run, folder) => {
    await writeTree(folder, {
      "mine.ts": `import { definePass, defineProfile } from "${new URL("../../mod.ts", import.meta.url)}";
      export default [
        definePass({ name: "own", run() {} }),
        defineProfile({ name: "mine", extends: "raylib", passes: ["own"], budget: { triangles: 9 } }),
      ];`,
    });
    const mine = ["--plugin", "mine.ts", "--profile", "mine"];
    const [refused, made, wrong, listed] = await Promise.all([
      run(["validate", "flag.glb", ...mine]),
      run(["convert", "flag.glb", "--out-dir", "dist", ...mine, "--budget", "triangles=32"]),
      run(["convert", "flag.glb", "flag.pod", ...mine]),
      run(["profiles", "mine", "--plugin", "mine.ts"]),
    ]);
    assert.deepEqual([refused.code, made.code, wrong.code], [1, 0, 2]);
    assert.match(refused.err, /over-budget.*triangles is 32/);
    assert.doesNotMatch(made.err, /unused-pass/);
    assert.match(listed.out, /^mine \(glb, m3d\)/);
    const { figures, size } = JSON.parse((await run(["inspect", "dist/flag.glb", "--json"])).out);
    assert.deepEqual([figures.triangles, figures.fileSize], [32, size]);
  },
);

cliTest("help has examples, and version is the package's", async (run) => {
  const help = await run(["convert", "--help"]);
  assert.equal(help.code, 0);
  assert.match(help.out, /--pass[^]*meshkiln convert hero.pod hero.glb/);
  assert.ok((await run(["--version"], { permissions: ["-R"] })).out.includes(VERSION));
});

cliTest("convert runs passes in order with only read and write permission", async (run, folder) => {
  const { code, out } = await run([
    "convert",
    "flag.glb",
    "new/dé jà.GLB",
    "--pass",
    "split:maxTriangles=8",
    "-p",
    "downcast",
  ]);
  assert.equal(code, 0);
  assert.match(out, /^wrote new\/dé jà.GLB/);
  await assertValidGltf(await Deno.readFile(`${folder}/new/dé jà.GLB`));
  assert.equal(primitivesOf(await read(`${folder}/new/dé jà.GLB`)).length, 4);
});

cliTest("a dash is standard input or output", async (run, folder) => {
  const stdin = (await writeBytes(bendingFlag(), "awd")).bytes;
  const { code, bytes } = await run(["convert", "-", "-", "--to", "glb"], { stdin });
  assert.equal(code, 0);
  await assertValidGltf(bytes);
  assert.deepEqual(filesIn(folder), ["flag.glb", "lens.glb"]);
});

cliTest("a loss is one warning line, and fails under --strict", async (run, folder) => {
  const strict = await run(["convert", "lens.glb", "a.m3d", "--strict"]);
  assert.equal(strict.code, 1);
  assert.match(strict.err, /^warning\[lost-camera\] a.m3d: .*\n(.*\n)*error\[strict\]/m);
  assert.deepEqual(filesIn(folder), ["flag.glb", "lens.glb"]);
  const { outputs, diagnostics } = JSON.parse((await run(["convert", "lens.glb", "a.m3d", "--json"])).out);
  assert.equal(outputs[0].size, (await Deno.stat(`${folder}/a.m3d`)).size);
  assert.ok(diagnostics.some(({ code }: { code: string }) => code === "lost-camera"));
});

cliTest("bad input exits 1 with one line, and a stack only under --verbose", async (run, folder) => {
  await writeTree(folder, { "cut.glb": (await Deno.readFile(`${folder}/flag.glb`)).subarray(0, 99), "old.awd": "old" });
  const { code, err } = await run(["convert", "cut.glb", "old.awd"]);
  assert.equal(code, 1);
  assert.match(err, /^error\[truncated\] cut.glb: [^\n]*\n$/);
  assert.equal(await Deno.readTextFile(`${folder}/old.awd`), "old");
  assert.match(
    (await run(["convert", "flag.glb", "old.awd", "--verbose", "--limit", "inputBytes=9"])).err,
    /limit-exceeded[^]*^\s+at /m,
  );
});

cliTest("a wrong call exits 2 and suggests the nearest name", async (run) => {
  const calls: [string[], RegExp][] = [
    [["convrt"], /did you mean.*convert/i],
    [["convert", "flag.glb", "a.glb", "--strcit"], /did you mean.*--strict/i],
    [["convert", "flag.glb", "a.glb", "--pass", "splt"], /did you mean "split"/],
    [["convert", "flag.glb", "a.glb", "--pass", "split:maxVerts=5"], /did you mean "maxVertices"/],
    [["convert", "flag.glb", "a.gbl"], /did you mean "glb"/],
    [["convert", "flag.glb"], /IN and OUT/],
    [[], /name a command/],
  ];
  await Promise.all(calls.map(async ([args, message]) => {
    const { code, err } = await run(args);
    assert.equal(code, 2, err);
    assert.match(err, message);
  }));
});

cliTest("--out-dir takes several inputs, and one bad one fails alone", async (run, folder) => {
  assert.equal(
    (await run(["convert", "flag.glb", "absent.glb", "lens.glb", "--out-dir", "dist", "--to", "awd"])).code,
    1,
  );
  assert.deepEqual(filesIn(`${folder}/dist`), ["flag.awd", "lens.awd"]);
  assert.match(
    (await run(["convert", "flag.glb", "dist/flag.awd", "--out-dir", "more", "--to", "glb"])).err,
    /error\[output-clash\]/,
  );
});

cliTest("inspect shows the scene, with names as harmless text", async (run) => {
  const { out } = await run(["inspect", "lens.glb"], { permissions: ["-R"] });
  for (
    const part of [
      "triangles 32",
      "(0, 0, 0) to (1, 1, 0)",
      "    tip  [joint]",
      "evil\\u001b[2J\\u000aname",
      "2 x 2",
      '"bend"',
    ]
  ) {
    assert.ok(out.includes(part), `${part} in ${out}`);
  }
  const { counts, clips } = JSON.parse((await run(["inspect", "flag.glb", "--json"])).out);
  assert.deepEqual([counts.vertices, clips], [25, [{ name: "bend", duration: 1, tracks: 1, keys: 2 }]]);
});

cliTest("diff and --verify exit 1 beyond the tolerance", async (run) => {
  assert.match(
    (await run(["convert", "flag.glb", "big.pod", "-p", "scale:factor=1.01", "--verify"])).err,
    /error\[verify-failed\]/,
  );
  assert.equal(
    (await run(["convert", "flag.glb", "big.glb", "-p", "scale:factor=1.01", "--verify", "--tolerance", "0.02"])).code,
    0,
  );
  const { code, out } = await run(["diff", "flag.glb", "big.glb"], { permissions: ["-R"] });
  assert.equal(code, 1);
  assert.match(out, /surface differs by 0.99% .* on mesh "flag"/);
  const loose = await run(["diff", "flag.glb", "big.glb", "--tolerance", "0.02", "--json"]);
  assert.deepEqual([loose.code, JSON.parse(loose.out).same], [0, true]);
});

cliTest("validate goes through all files, and tells a target's losses", async (run) => {
  const { code, out, err } = await run(["validate", "absent.glb", "lens.glb", "--for", "m3d"], { permissions: ["-R"] });
  assert.equal(code, 1);
  assert.match(out, /absent.glb: not valid\nlens.glb: valid gltf/);
  assert.match(err, /^warning\[lost-camera\] lens.glb/m);
});

cliTest("a user's plugins get help, option checking and their name in errors", async (run, folder) => {
  await writeTree(folder, {
    "mine.ts": `
      import * as v from "valibot";
      import { definePass, nodesOf } from "@meshkiln/meshkiln";
      const options = v.object({ text: v.pipe(v.string(), v.description("What to add.")) });
      export default [
        definePass({ name: "suffix", options, run: (scene, { options }) => nodesOf(scene).forEach((node) => node.name += options.text) }),
        definePass({ name: "crash", run() { throw new Error("oops"); } }),
      ];`,
    "none.ts": "export const pass = 1;",
  });
  const convert = (...args: string[]) => run(["convert", "flag.glb", "a.glb", "--plugin", ...args]);
  assert.equal((await convert("mine.ts", "-p", "suffix:text=007", "--depfile", "a.d")).code, 0);
  assert.ok(nodesOf(await read(`${folder}/a.glb`)).some(({ name }) => name === "tip007"));
  assert.equal(await Deno.readTextFile(`${folder}/a.d`), "a.glb: flag.glb mine.ts\nflag.glb:\nmine.ts:\n");
  assert.match(
    (await run(["passes", "--plugin", "./mine.ts"])).out,
    /maxVertices=<integer>[^]*text=<string>\s+What to add/,
  );
  assert.match(
    (await convert("mine.ts", "-p", "crash")).err,
    /error\[plugin-failed\] flag.glb: plugin "crash" failed: oops/,
  );
  assert.match((await convert("none.ts")).err, /error\[bad-plugin\].*default export of none.ts/);
});

cliTest("formats lists each format's options", async (run) => {
  const formats = JSON.parse((await run(["formats", "--json"])).out);
  assert.deepEqual(formats.map(({ name }: { name: string }) => name).sort(), [
    "awd",
    "fbx",
    "gltf",
    "m3d",
    "obj",
    "opengex",
    "ply",
    "pod",
    "stl",
  ]);
  assert.match((await run(["formats", "awd"])).out, /compression=<.*lzma/);
});

cliTest("a folder that may not be written leaves the old file whole", async (run, folder) => {
  await writeTree(folder, { "locked/old.glb": "old" });
  const { code, err } = await run(["convert", "flag.glb", "locked/old.glb"], {
    permissions: ["-R", "-W", `--deny-write=${folder}/locked`],
  });
  assert.deepEqual([code, await Deno.readTextFile(`${folder}/locked/old.glb`)], [1, "old"]);
  assert.match(err, /^error\[cannot-write\] locked\/old.glb/);
});

cliTest("a disk that fills up leaves the old file whole", async (_, folder) => {
  await writeFlag(`${folder}/large.glb`, 200);
  await writeTree(folder, { "old.glb": "old" });
  // A cap on file size fails a write halfway, as a full disk does.
  const args = [
    "-c",
    'trap "" XFSZ; ulimit -f 1000; exec "$@"',
    "sh",
    Deno.execPath(),
    ...commandLine(),
    "convert",
    "large.glb",
    "old.glb",
  ];
  const { code, err } = await finished(
    new Deno.Command("sh", { args, cwd: folder, stdout: "piped", stderr: "piped" }).spawn(),
  );
  assert.deepEqual([code, await Deno.readTextFile(`${folder}/old.glb`)], [1, "old"]);
  assert.match(err, /error\[cannot-write\]/);
  assert.deepEqual(filesIn(folder), ["flag.glb", "large.glb", "lens.glb", "old.glb"]);
}, !hasTool("sh"));

cliTest("a closed pipe is one error line", async (_, folder) => {
  await writeFlag(`${folder}/large.glb`, 100);
  const child = startCli(["convert", "large.glb", "-", "--to", "glb"], { cwd: folder });
  await child.stdout.cancel();
  assert.match(await new Response(child.stderr).text(), /^error\[cannot-write\] [^\n]*\n$/);
  assert.equal((await child.status).code, 1);
});

cliTest("Ctrl-C leaves the old file whole", async (_, folder) => {
  await writeTree(folder, {
    "old.slow": "old",
    "slow.ts": `
      import { defineFormat } from "@meshkiln/meshkiln";
      export default defineFormat({ name: "slow", extensions: ["slow"], *write() { yield Uint8Array.of(1); console.log("half"); for (;;); } });`,
  });
  const child = startCli(["convert", "flag.glb", "old.slow", "--plugin", "slow.ts"], { cwd: folder });
  await child.stdout.values().next();
  child.kill("SIGINT");
  assert.equal((await child.status).signal, "SIGINT");
  assert.equal(await Deno.readTextFile(`${folder}/old.slow`), "old");
  assert.deepEqual(filesIn(folder), ["flag.glb", "lens.glb", "old.slow", "slow.ts"]);
}, Deno.build.os === "windows");
