import assert from "node:assert/strict";
import { OWN_MODULES } from "../../../core/plugin/import_map.ts";
import { cli, ROOT, writeTree } from "../../support/cli.ts";
import { inTempFolder } from "../../support/jobs.ts";

Deno.test("the table of our own modules is deno.json's", () => {
  assert.deepEqual(OWN_MODULES, JSON.parse(Deno.readTextFileSync(`${ROOT}/deno.json`)).exports);
});

Deno.test("a plugin's project resolves the names that the program cannot, and errors give the place", () =>
  inTempFolder(async (cwd) => {
    await writeTree(cwd, {
      "deno.jsonc": '{ // ours\n "imports": { "lib/": "./lib/", "schemas": "npm:valibot@^1.6.0", }, }',
      "lib/words.ts": 'export const words: string = "From the project.";',
      "tools/mine.ts": `import { definePass } from "@meshkiln/meshkiln"; import { words } from "lib/words.ts";
        import * as v from "schemas";
        export default definePass({ name: "mine", description: words, options: v.object({}), run() {} });`,
      "unknown.ts": 'import "nowhere";',
      "broken.ts": 'import "./lib/broken.ts";',
      "lib/broken.ts": "\n\nconst a = ;",
    });
    const passes = (plugin: string) => cli(["passes", "mine", "--plugin", plugin], { cwd });
    const [mine, unknown, broken] = await Promise.all(["tools/mine.ts", "unknown.ts", "broken.ts"].map(passes));
    assert.equal(mine.out.trim(), "mine: From the project.", mine.err);
    assert.match(unknown.err, /"nowhere".*"deno run -R -W --config deno.json \S+cli\/main.ts"/);
    assert.match(broken.err, /lib\/broken.ts:3:/);
  }));
