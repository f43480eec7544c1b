import assert from "node:assert/strict";
import { dirname } from "node:path";
import { build } from "../../mod.ts";
import { cli, commandLine, filesIn, finished, ROOT, writeFlag, writeTree } from "../support/cli.ts";
import { hasTool, inTempFolder } from "../support/jobs.ts";

const env = { PATH: `${dirname(Deno.execPath())}:${Deno.env.get("PATH")}`, NO_COLOR: "1" };
const tool = (name: string, cwd: string, ...args: string[]) =>
  finished(new Deno.Command(name, { args, cwd, env, stdout: "piped", stderr: "piped" }).spawn());
const SIDECAR = Deno.readTextFileSync(`${ROOT}/examples/pass/sidecar.ts`);
const AWKWARD = "bob's $5 (old): a|b";

Deno.test("Ninja makes the same bytes as a build, and follows all that bears on them", {
  ignore: !hasTool("ninja") || Deno.build.os === "windows",
}, () =>
  inTempFolder(async (cwd) => {
    await writeTree(cwd, {
      "sidecar.ts": SIDECAR,
      "meshkiln.config.ts": `import sidecar from "./sidecar.ts";
        export default { manifest: "dist/list.json", targets: [
          { input: "assets/**/*.glb", outDir: "dist", format: "m3d", passes: [sidecar, "scale:factor=2"] },
        ] };`,
    });
    await writeFlag(`${cwd}/assets/a.glb`);
    await Deno.rename(`${cwd}/assets/a.glb`, `${cwd}/assets/${AWKWARD}.glb`);
    // Under another binding, the entry needs flags that the default command does not know.
    const command = Deno.env.has("MESHKILN_ENTRY") ? ["--ninja-command", `deno ${commandLine().join(" ")}`] : [];
    assert.equal((await cli(["build", "--ninja", "out/build.ninja", ...command], { cwd })).code, 0);
    const text = Deno.readTextFileSync(`${cwd}/out/build.ninja`);
    assert.ok(text.includes("\nbuild ../dist/bob's$ $$5$ (old)$:$ a${bar}b.m3d: asset ../assets/bob's"), text);
    if (command.length === 0) assert.doesNotMatch(text, /[ '=]\//);
    const ninja = async (...args: string[]) => {
      const { code, out, err } = await tool("ninja", `${cwd}/out`, ...args);
      assert.equal(code, 0, out + err);
      return out;
    };
    const contents = () => filesIn(`${cwd}/dist`).map((path) => [path, Deno.readFileSync(`${cwd}/dist/${path}`)]);
    await ninja();
    assert.match(await ninja(), /no work to do/);
    const fromNinja = contents();
    await Deno.rename(`${cwd}/dist`, `${cwd}/kept`);
    assert.ok((await build(`${cwd}/meshkiln.config.ts`)).ok);
    assert.deepEqual([fromNinja.length, contents()], [3, fromNinja]);
    await Deno.remove(`${cwd}/dist`, { recursive: true });
    await Deno.rename(`${cwd}/kept`, `${cwd}/dist`);

    // The folder stands in for the optional file, and is where new inputs appear.
    const needs = await ninja("-t", "deps");
    for (const path of ["../assets", "../sidecar.ts"]) assert.ok(needs.includes(` ${path}\n`), needs);
    await writeFlag(`${cwd}/assets/b.glb`);
    assert.match(await ninja("../dist/b.m3d"), /build.ninja\n.*dist\/b.m3d/);
    assert.match(await ninja("-t", "deps", "../dist/b.m3d"), / \.\.\/dist\/b.clips.json\n/);
  }));

Deno.test("with a depfile, Make notices a pass's optional file appear and change", {
  ignore: !hasTool("make") || Deno.build.os === "windows",
}, () =>
  inTempFolder(async (cwd) => {
    await writeFlag(`${cwd}/a.glb`);
    await writeTree(cwd, { "sidecar.ts": SIDECAR, Makefile: "b.glb: a.glb\n\tconvert\n-include b.d\n" });
    const convert = (...flags: string[]) =>
      cli(["convert", "a.glb", "b.glb", "--plugin", "sidecar.ts", "--depfile", "b.d", ...flags], { cwd });
    const isStale = async () => (await tool("make", cwd, "-q")).code === 1;
    assert.doesNotMatch((await convert("--pass", "sidecar")).err, /unused-pass/);
    assert.equal(await isStale(), false);
    await writeTree(cwd, { "a.json": "{}" });
    assert.equal(await isStale(), true);
    await convert("--pass", "sidecar");
    assert.match(Deno.readTextFileSync(`${cwd}/b.d`), /^b.glb: a.glb a.json sidecar.ts\n/);
    assert.match((await convert()).err, /^note\[unused-pass\] .*"sidecar".*--pass/m);
  }));
