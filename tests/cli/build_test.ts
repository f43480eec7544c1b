import assert from "node:assert/strict";
import { nodesOf, read } from "../../mod.ts";
import { cli, commandLine, filesIn, finished, startCli, until, writeFlag, writeTree } from "../support/cli.ts";
import { hasTool, inTempFolder } from "../support/jobs.ts";

const PROJECT = {
  "meshkiln.config.ts": `
    import { defineConfig } from "@meshkiln/meshkiln";
    export default defineConfig({
      plugins: ["./plugins/rename.ts"],
      targets: [{ input: "assets/*.glb", outDir: "dist", format: "glb", passes: ["rename"] }],
    });`,
  "plugins/rename.ts": `
    import { definePass } from "@meshkiln/meshkiln";
    import { nameFor } from "../lib/name.ts";
    export default definePass({ name: "rename", async run(scene, context) {
      context.progress(1, 3, "naming");
      scene.roots[0].name = await nameFor(scene);
    } });`,
  "lib/name.ts": 'export const nameFor = () => "first";',
};

function projectTest(name: string, body: (cwd: string) => unknown) {
  Deno.test(name, () =>
    inTempFolder(async (cwd) => {
      await writeTree(cwd, PROJECT);
      for (const [at, asset] of ["a", "b", "c"].entries()) await writeFlag(`${cwd}/assets/${asset}.glb`, at + 1);
      await body(cwd);
    }));
}

const hasNode = (path: string, name: string) =>
  read(path).then((scene) => nodesOf(scene).some((node) => node.name === name), () => false);

Deno.test("init writes a config that builds, and never replaces one", () =>
  inTempFolder(async (cwd) => {
    assert.equal((await cli(["init"], { cwd })).code, 0);
    await writeFlag(`${cwd}/assets/props/flag.m3d`);
    const { code, out, err } = await cli(["build"], { cwd });
    assert.equal(code, 0, err);
    assert.match(err, /^\[1\/1\] built dist\/props\/flag.glb/m);
    assert.match(out, /output +status +in +out +time\ndist\/props\/flag.glb +built .*\n1 asset: 1 built/);
    assert.equal((await cli(["init"], { cwd })).code, 1);
  }));

projectTest("B3: users' passes run in workers, and a change to what they import rebuilds", async (cwd) => {
  await writeTree(cwd, {
    "lib/name.ts": `import { isMainThread } from "node:worker_threads";
      export const nameFor = () => isMainThread ? "main" : "worker";`,
  });
  assert.equal((await cli(["build", "--jobs", "2"], { cwd })).code, 0);
  assert.ok(await hasNode(`${cwd}/dist/c.glb`, "worker"));
  const elsewhere = await cli(["build", "--config", `${cwd}/meshkiln.config.ts`, "--json"]);
  assert.deepEqual(JSON.parse(elsewhere.out).assets.map(({ status }: { status: string }) => status), [
    "cached",
    "cached",
    "cached",
  ]);
  await writeTree(cwd, { "lib/name.ts": PROJECT["lib/name.ts"] });
  assert.match(
    (await cli(["build", "--dry-run"], { cwd })).out,
    /would build dist\/a.glb from assets\/a.glb[^]*3 pending/,
  );
});

Deno.test("on a terminal, progress is one line with the time left and the work inside an asset", {
  ignore: Deno.build.os !== "linux" || !hasTool("script"),
}, () =>
  inTempFolder(async (cwd) => {
    await writeTree(cwd, PROJECT);
    for (const asset of ["a", "b"]) await writeFlag(`${cwd}/assets/${asset}.glb`);
    // Deno may prompt here, and must find nothing to ask for.
    const words = commandLine().filter((word) => word !== "--no-prompt");
    const command = [Deno.execPath(), ...words, "build", "-j", "1"].map((word) => `'${word}'`).join(" ");
    const { out } = await finished(
      new Deno.Command("script", {
        signal: AbortSignal.timeout(60_000),
        args: ["-qc", command, "/dev/null"],
        cwd,
        stdin: "null",
        stdout: "piped",
        stderr: "piped",
      }).spawn(),
    );
    const lines = out.split("\r\x1b[2K");
    assert.equal(lines[1], "a.glb: naming 1/3");
    assert.match(lines[2], /^█{12}░{12} 1\/2 \d+ s left dist\/a.glb$/);
    assert.match(lines[3], / left b.glb: naming 1\/3$/);
  }));

projectTest("a killed build leaves nothing corrupt, and two may run at once", async (cwd) => {
  await writeTree(cwd, {
    "lib/name.ts":
      'let calls = 0; export const nameFor = () => ++calls < 3 ? "first" : new Promise(() => setInterval(() => {}, 99));',
  });
  const child = startCli(["build", "-j", "1"], { cwd });
  await until(() => hasNode(`${cwd}/dist/b.glb`, "first"), () => "the second output");
  child.kill("SIGKILL");
  await finished(child);
  await writeTree(cwd, { ...PROJECT, "dist/.meshkiln-4fzyo82mvyr.tmp": "half", "web/.meshkiln-1.tmp": "half" });
  const both = await Promise.all([0, 1].map(() => cli(["build", "-j", "1", "--manifest", "web/list.json"], { cwd })));
  assert.deepEqual(filesIn(`${cwd}/web`), ["list.json"]);
  assert.deepEqual(both.map(({ out }) => /3 (built|cached)/.exec(out)?.[1]).sort(), ["built", "cached"]);
  assert.deepEqual(filesIn(`${cwd}/dist`), ["a.glb", "b.glb", "c.glb"]);
});

projectTest("B3: watching rebuilds what changed, survives errors and picks up edited plugins", async (cwd) => {
  const child = startCli(["build", "--watch", "-j", "1"], { cwd });
  let said = "";
  const listening = [child.stdout, child.stderr].map(async (stream) => {
    for await (const text of stream.pipeThrough(new TextDecoderStream())) said += text;
  });
  const hears = async (pattern: RegExp) => {
    await until(() => pattern.test(said), () => `${pattern} in ${said}`);
    said = "";
  };
  try {
    await hears(/3 built/);
    await writeFlag(`${cwd}/assets/b.glb`, 5);
    await hears(/1 built, 2 cached/);
    await writeTree(cwd, { "lib/name.ts": "export const nameFor = (;" });
    await hears(/error\[bad-plugin\]/);
    await writeTree(cwd, { "lib/name.ts": 'export const nameFor = () => "second";' });
    await hears(/3 built/);
    assert.ok(await hasNode(`${cwd}/dist/a.glb`, "second"));
    await Deno.remove(`${cwd}/assets/c.glb`);
    await hears(/removed dist\/c.glb/);
  } finally {
    child.kill();
    await Promise.all([child.status, ...listening]);
  }
});

// It holds its thread as a busy loop does, and costs nothing.
const BLOCK = "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50)";

const MISBEHAVING = `
  import { definePass } from "@meshkiln/meshkiln";
  const faults = {
    exit: () => Deno.exit(0),
    heap() { setInterval(() => {}, 99); for (const all = [];;) all.push(new Array(1e5).fill(1.5)); },
    idle: () => new Promise(() => {}),
    // It fails long after its own end, in the time of the next asset.
    late: () => void setTimeout(() => { globalThis.explode = () => { throw new Error("late"); }; }),
    next: () => new Promise((done) => setTimeout(() => done(globalThis.explode?.()), 20)),
    async spin() { await 0; for (;;) ${BLOCK}; },
    timer: () => new Promise(() => setTimeout(() => { throw new Error("from a timer"); })),
  };
  const passes = [definePass({ name: "bad", run: (_, { stem }) => faults[stem]?.() })];
  export default { targets: [
    { input: ["assets/*.glb", "!assets/spin.glb"], outDir: "dist", format: "glb", passes },
    { input: "assets/spin.glb", outDir: "dist", format: "glb", passes, timeout: 0.3 },
  ] };`;

Deno.test("with one job, assets that exit, crash, hang or run out of heap fail alone, and the end names them", () =>
  inTempFolder(async (cwd) => {
    await writeTree(cwd, { "meshkiln.config.ts": MISBEHAVING });
    for (const name of ["exit", "heap", "idle", "late", "next", "spin", "timer"]) {
      await writeFlag(`${cwd}/assets/${name}.glb`, 1);
    }
    const permissions = ["-R", "-W", "--v8-flags=--max-old-space-size=64"];
    const { code, out, err } = await cli(["build", "-j", "1"], { cwd, permissions });
    assert.deepEqual([code, filesIn(`${cwd}/dist`)], [1, ["late.glb", "next.glb"]], err);
    assert.deepEqual(out.trim().split("\n").slice(-5), [
      "failed: assets/exit.glb (plugin-failed), for dist/exit.glb",
      "failed: assets/heap.glb (out-of-memory), for dist/heap.glb",
      "failed: assets/idle.glb (plugin-failed), for dist/idle.glb",
      "failed: assets/timer.glb (plugin-failed), for dist/timer.glb",
      "failed: assets/spin.glb (timeout), for dist/spin.glb",
    ]);
    assert.match(err, /^error\[plugin-failed\] assets\/timer.glb: .*from a timer/m);
  }));

const LOOPING = `
  import { definePass } from "@meshkiln/meshkiln";
  const spin = (stem) => { for (;;) { Deno.writeTextFileSync(stem + ".beat", ".", { append: true }); ${BLOCK}; } };
  const sleep = (ms) => new Promise((done) => setTimeout(done, ms));
  const beats = () => ["read", "timer"].map((stem) => Deno.statSync(stem + ".beat").size).join();
  const passes = [definePass({ name: "loop", async run(_, { stem }) {
    if (stem === "read") spin(stem, await Deno.readFile("meshkiln.config.ts"));
    if (stem === "timer") await new Promise(() => setTimeout(spin, 1, stem));
    for (let before, tries = 0; stem === "witness" && before !== beats(); await sleep(400)) {
      if (++tries > 50) throw new Error("they still run");
      before = beats();
    }
  } })];
  export default { targets: [
    { input: "{read,timer}.glb", outDir: "dist", format: "glb", passes, timeout: 2 },
    { input: "witness.glb", outDir: "dist", format: "glb", passes },
  ] };`;

Deno.test("a pass that loops after an await, or in a timer, is stopped while the build goes on", () =>
  inTempFolder(async (cwd) => {
    await writeTree(cwd, { "meshkiln.config.ts": LOOPING, "read.beat": "", "timer.beat": "" });
    for (const name of ["read", "timer", "witness"]) await writeFlag(`${cwd}/${name}.glb`, name === "witness" ? 1 : 2);
    const { out, err } = await cli(["build", "-j", "2"], { cwd });
    assert.match(out, /1 built, 2 failed.*\nfailed: read.glb \(timeout\).*\nfailed: timer.glb \(timeout\)/, out + err);
  }));

const SHARING = `
  import { definePass } from "@meshkiln/meshkiln";
  const made = () => Deno.readTextFileSync("made");
  const passes = [definePass({ name: "share", async run(_, { stem, cached, writeBeside }) {
    while (stem !== "a" && !made()) await new Promise((done) => setTimeout(done, 20));
    writeBeside(stem + ".txt", await cached(["key"], async () => {
      Deno.writeTextFileSync("made", stem, { append: true });
      while (stem === "a") ${BLOCK};
      return new TextEncoder().encode("from " + made().length);
    }));
  } })];
  export default { targets: [
    { input: "assets/a.glb", outDir: "dist", format: "glb", passes, timeout: 3 },
    { input: "assets/[bc].glb", outDir: "dist", format: "glb", passes, timeout: 60 },
  ] };`;

projectTest("workers share a stored result, and go on when the one that was making it loops", async (cwd) => {
  await writeTree(cwd, { "meshkiln.config.ts": SHARING, made: "" });
  const { out } = await cli(["build", "-j", "3"], { cwd });
  assert.match(out, /1 failed, 2 built.*\nfailed: assets\/a.glb \(timeout\)/);
  assert.match(Deno.readTextFileSync(`${cwd}/made`), /^a[bc]$/);
  for (const name of "bc") assert.equal(Deno.readTextFileSync(`${cwd}/dist/${name}.txt`), "from 2");
});

Deno.test("a config that exits fails the build", () =>
  inTempFolder(async (cwd) => {
    await writeTree(cwd, { "meshkiln.config.ts": "Deno.exit(0);" });
    const { code, err } = await cli(["build", "--dry-run"], { cwd });
    assert.deepEqual([code, /it called Deno.exit/.test(err)], [1, true]);
  }));

projectTest("cached assets' notes are not replayed and their warnings are counted, unless --verbose", async (cwd) => {
  await writeTree(cwd, {
    "plugins/rename.ts": `import { definePass } from "@meshkiln/meshkiln";
      export default definePass({ name: "rename", run(_, { note, warn }) { note("fyi", "a"); warn("doubt", "b"); } });`,
  });
  const heard = async (...flags: string[]) => {
    const { out, err } = await cli(["build", "-j", "1", ...flags], { cwd });
    return [err.match(/note\[fyi\]|warning\[doubt\]/g)?.length, /^3 warnings in 3 cached assets; --verbose/m.test(out)];
  };
  assert.deepEqual([await heard(), await heard(), await heard("--verbose")], [[6, false], [undefined, true], [
    6,
    false,
  ]]);
});
