import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { write } from "../mod.ts";
import { FORMATS, PASSES, PROFILES } from "../plugins/catalog.ts";
import { sampleScene } from "../testing/mod.ts";
import { pages, regenerate } from "../tools/docs.ts";
import { filesIn, ROOT, writeTree } from "./support/cli.ts";
import { inTempFolder } from "./support/jobs.ts";
import { blocksOf, commandsOf, denoIn, runCommands } from "./support/manual.ts";
import { quadrantsPng } from "./support/scenes.ts";

const manual = pages().map((url) => ({ url, text: Deno.readTextFileSync(url) }));
const source = [
  "mod.ts",
  ...["core", "plugins", "cli", "testing"].flatMap((top) => filesIn(`${ROOT}/${top}`).map((path) => `${top}/${path}`)),
]
  .filter((path) => path.endsWith(".ts")).map((path) => Deno.readTextFileSync(`${ROOT}/${path}`));
// The recipes have tests of their own.
const reference = manual.filter(({ url }) => !url.pathname.endsWith("recipes.md")).map(({ text }) => text);

/** A folder with the files that the manual's examples speak of. */
const withExampleFiles = (body: (cwd: string) => unknown) =>
  inTempFolder(async (cwd) => {
    const scene = await sampleScene();
    for (const path of ["hero.pod", "hero.glb", "hero.awd", "room.glb"]) await write(scene, `${cwd}/${path}`);
    await writeTree(cwd, { "art/hero_n.png": quadrantsPng() });
    await body(cwd);
  });

Deno.test("the generated parts are current: run `deno task docs` if not", async () => {
  const unformatted = (text: string) => text.replace(/\s+/g, " ").replace(/-{3,}/g, "---");
  for (const { text } of manual) assert.equal(unformatted(text), unformatted(await regenerate(text)));
});

Deno.test("the manual lists the options of every pass, format and profile", async () => {
  const whole = manual.map(({ text }) => text).join().replace(/\s+/g, " ");
  for (const { name } of [...PASSES, ...FORMATS, ...PROFILES]) {
    const [, options] = (await regenerate(`<!-- generated: options ${name} --><!-- /generated -->`)).split(
      /<!--.*?-->/,
    );
    assert.ok(whole.includes(options.replace(/\s+/g, " ")), name);
  }
});

Deno.test("every link of the manual leads somewhere", () => {
  for (const { url, text } of manual) {
    for (const [, path, anchor] of text.matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)) {
      assert.ok(existsSync(new URL(path, url)), `${path} in ${url}`);
      if (anchor) {
        assert.match(
          Deno.readTextFileSync(new URL(path, url)).replaceAll("'", ""),
          new RegExp(`^#+ ${anchor.replaceAll("-", ".")}$`, "im"),
          `#${anchor} in ${url}`,
        );
      }
    }
  }
});

Deno.test("the list of diagnostics has every code that is raised, and no other", () => {
  const documented = new Set(
    Array.from(Deno.readTextFileSync(`${ROOT}/docs/diagnostics.md`).matchAll(/^- ((?:`[a-z-]+`,?\s*)+):/gm))
      .flatMap(([, codes]) => codes.match(/[a-z-]+/g)!),
  );
  const raised = source.flatMap((code) =>
    Array.from(
      code.matchAll(/(?:\.warn|\.note|\.error|MeshkilnError)\(\s*"([a-z-]+)"|"(lost-[a-z-]+)"/g),
      ([, first, second]) => first ?? second,
    )
  );
  assert.deepEqual([...new Set(raised)].filter((code) => !documented.has(code)), []);
  assert.deepEqual(
    [...documented].filter((code) => !source.some((text) => text.includes(`"${code}"`))),
    [],
  );
});

Deno.test("the code examples of the manual and of doc comments run", () =>
  withExampleFiles(async (cwd) => {
    const examples = [...reference, ...source.map((code) => code.replace(/^ *\* ?/gm, ""))].flatMap((text) =>
      blocksOf("ts", text)
    );
    assert.ok(examples.length >= 9);
    await writeTree(cwd, Object.fromEntries(examples.map((example, at) => [`example${at}.ts`, example])));
    await writeTree(cwd, { "all.ts": examples.map((_, at) => `await import("./example${at}.ts");`).join("\n") });
    const { code, err } = await denoIn(cwd, ["run", "-R", "-W", "all.ts"]);
    assert.equal(code, 0, err);
  }));

Deno.test("the commands of the manual run", () =>
  withExampleFiles(async (cwd) => {
    const commands = reference.flatMap((text) => commandsOf("meshkiln", text));
    assert.ok(commands.length >= 10);
    await runCommands(commands, cwd);
  }));
