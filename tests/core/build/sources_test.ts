import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { stableName } from "../../../core/build/imports.ts";
import { Sources } from "../../../core/build/sources.ts";
import { writeTree } from "../../support/cli.ts";
import { inTempFolder } from "../../support/jobs.ts";

async function sourcesOf(path: string) {
  const sources = new Sources();
  await sources.add([pathToFileURL(path).href]);
  return sources;
}

Deno.test("the key follows require and the imports of JSX", () =>
  inTempFolder(async (root) => {
    await writeTree(root, {
      "main.ts": 'import "./view.tsx"; import "./old.cjs";\n// require(anything)',
      "view.tsx":
        `/** @jsxImportSource ./ui */\nimport a from './a.ts';\nexport default <p>it's {a}</p>; import("./b.ts");`,
      "old.cjs": 'require("node:fs"); module.exports = require("./lib");',
      "lib/index.js": 'require("../data.json");',
      "data.json": "1",
    });
    const sources = await sourcesOf(`${root}/main.ts`);
    assert.deepEqual(sources.opaque, []);
    assert.deepEqual(sources.paths.map((path) => path.slice(root.length + 1)).sort(), [
      ...["a.ts", "b.ts", "data.json", "lib/index.js", "main.ts", "old.cjs", "ui/jsx-runtime", "view.tsx"],
    ]);
    assert.equal(await (await sourcesOf(`${root}/main.ts`)).hash(), await sources.hash());
    await writeTree(root, { "data.json": "2" });
    assert.notEqual(await (await sourcesOf(`${root}/main.ts`)).hash(), await sources.hash());
  }));

Deno.test("code with a computed import never has the same key twice", () =>
  inTempFolder(async (root) => {
    for (const code of ["import(name)", "import(`./${name}.ts`)", 'require("./" + name)', "<a/>; import(name)"]) {
      const path = `${root}/main.${code.startsWith("<") ? "tsx" : "ts"}`;
      await Deno.writeTextFile(path, code);
      const sources = await sourcesOf(path);
      assert.deepEqual(sources.opaque, [path], code);
      assert.notEqual(await sources.hash(), await sources.hash());
    }
  }));

Deno.test("a package from JSR has one name before and after it is loaded", () => {
  const answers = ["jsr:@a/b@^1/passes", "jsr:/@a/b/passes", "https://registry.example/@a/b/1.2.3/plugins/mod.ts"];
  assert.deepEqual(answers.map((answer) => stableName("@a/b/passes", answer)), Array(3).fill("@a/b/passes"));
  assert.equal(stableName("b", "https://example.com/b.ts"), "https://example.com/b.ts");
});
