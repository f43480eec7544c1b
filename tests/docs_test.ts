import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { DEFAULT_LIMITS } from "../core/mod.ts";
import { write } from "../mod.ts";
import { sampleScene } from "../testing/mod.ts";
import { pages, regenerate } from "../tools/docs.ts";
import { filesIn, finished, ROOT, startDeno, writeTree } from "./support/cli.ts";
import { inTempFolder } from "./support/jobs.ts";
import { quadrantsPng } from "./support/scenes.ts";

const manual = pages().map((url) => ({ url, text: Deno.readTextFileSync(url) }));
const source = [
  "mod.ts",
  ...["core", "plugins", "cli", "testing"].flatMap((top) => filesIn(`${ROOT}/${top}`).map((path) => `${top}/${path}`)),
]
  .filter((path) => path.endsWith(".ts")).map((path) => Deno.readTextFileSync(`${ROOT}/${path}`));
const blocksOf = (language: string, text: string) =>
  Array.from(text.matchAll(new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``, "g")), ([, block]) => block);

/** A folder with the files that the manual's examples speak of. */
const withExampleFiles = (body: (cwd: string) => unknown) =>
  inTempFolder(async (cwd) => {
    const heroes = ["pod", "glb", "awd", "ogex", "m3d", "gltf"].map((extension) => `hero.${extension}`);
    const others = [
      "part.m3d",
      "metals.m3d",
      "room.glb",
      "in.glb",
      "park.awd",
      "wall.pod",
      "level.ogex",
      "clips/walk.glb",
    ];
    const scene = await sampleScene();
    for (const path of [...heroes, ...others]) await write(scene, `${cwd}/${path}`);
    await writeTree(cwd, { "art/wall_n.png": quadrantsPng() });
    await Deno.copyFile(`${ROOT}/examples/pass/ground.ts`, `${cwd}/ground.ts`);
    await body(cwd);
  });

Deno.test("the generated tables are current: run `deno task docs` if not", async () => {
  const unpadded = (text: string) => text.replace(/ +/g, " ").replace(/-{3,}/g, "---");
  for (const { text } of manual) assert.equal(unpadded(text), unpadded(await regenerate(text)));
});

Deno.test("every link of the manual leads somewhere", () => {
  for (const { url, text } of manual) {
    for (const [, path, anchor] of text.matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)) {
      assert.ok(existsSync(new URL(path, url)), `${path} in ${url}`);
      if (anchor) {
        assert.match(
          Deno.readTextFileSync(new URL(path, url)),
          new RegExp(`^#+ ${anchor.replaceAll("-", ".")}$`, "im"),
        );
      }
    }
  }
});

Deno.test("the table of diagnostics has every code that is raised, and no other", () => {
  const documented = new Set(
    Array.from(Deno.readTextFileSync(`${ROOT}/docs/diagnostics.md`).matchAll(/^\| (`[a-z-]+`(?:, )?)+ +\|/gm))
      .flatMap(([row]) => row.match(/[a-z-]+/g)!),
  );
  const raised = source.flatMap((code) =>
    Array.from(
      code.matchAll(/(?:\.warn|\.note|\.error|MeshkilnError)\(\s*"([a-z-]+)"|"(lost-[a-z-]+)"/g),
      ([, first, second]) => first ?? second,
    )
  );
  assert.deepEqual([...new Set(raised)].filter((code) => !documented.has(code)), []);
  const limits = Object.keys(DEFAULT_LIMITS);
  assert.deepEqual(
    [...documented].filter((code) => !limits.includes(code) && !source.some((text) => text.includes(`"${code}"`))),
    [],
  );
});

Deno.test("the code examples of the manual and of doc comments run", () =>
  withExampleFiles(async (cwd) => {
    const written = manual.map(({ text }) => text.replace(/<!-- generated: source[^]*?\/generated -->/g, ""));
    const examples = [...written, ...source.map((code) => code.replace(/^ *\* ?/gm, ""))].flatMap((text) =>
      blocksOf("ts", text)
    );
    assert.ok(examples.length >= 9);
    await writeTree(cwd, Object.fromEntries(examples.map((example, at) => [`example${at}.ts`, example])));
    await writeTree(cwd, { "all.ts": examples.map((_, at) => `await import("./example${at}.ts");`).join("\n") });
    const { code, err } = await finished(
      startDeno(["run", "-R", "-W", "--config", `${ROOT}/deno.json`, "all.ts"], { cwd }),
    );
    assert.equal(code, 0, err);
  }));

Deno.test("the commands of the manual run", () =>
  withExampleFiles(async (cwd) => {
    const commands = manual.flatMap(({ text }) => blocksOf("sh", text)).flatMap((block) =>
      block.match(/^meshkiln [^#\n]*/gm) ?? []
    );
    assert.ok(commands.length >= 10);
    const calls = commands.map((command) =>
      command.match(/'[^']*'|"[^"]*"|\S+/g)!.slice(1).map((word) => word.replace(/^['"]|['"]$/g, ""))
    );
    // One process runs them all, since starting one costs more than most commands.
    await writeTree(cwd, {
      "calls.ts": `for (const [at, value] of ${JSON.stringify(calls)}.entries()) {
        Object.defineProperty(Deno, "args", { value });
        await import("file://${ROOT}/cli/main.ts?" + at);
        if (Deno.exitCode) throw new Error(value.join(" "));
      }`,
    });
    const { code, err } = await finished(
      startDeno(["run", "-R", "-W", "--config", `${ROOT}/deno.json`, "calls.ts"], { cwd }),
    );
    assert.equal(code, 0, err.slice(-2000));
  }));
