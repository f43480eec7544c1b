import assert from "node:assert/strict";
import { posix } from "node:path";
import { VERSION } from "../core/version.ts";
import { FORMATS, PASSES } from "../plugins/catalog.ts";
import * as exportedPasses from "../plugins/passes/mod.ts";
import { filesIn, ROOT } from "./support/cli.ts";

const manifest = JSON.parse(Deno.readTextFileSync(`${ROOT}/deno.json`));
const publicModules = Object.values<string>(manifest.exports).map((path) => path.slice(2));
const sources = [
  "mod.ts",
  ...["core", "plugins", "cli", "testing"].flatMap((top) => filesIn(`${ROOT}/${top}`).map((path) => `${top}/${path}`)),
]
  .filter((path) => /\.[jt]s$/.test(path) && !path.startsWith("cli/cliffy/"))
  .map((path) => ({ path, code: Deno.readTextFileSync(`${ROOT}/${path}`).replace(/^\s*(\/?\*|\/\/).*/gm, "") }));
const imports = sources.flatMap(({ path, code }) =>
  Array.from(
    code.matchAll(/(?:from |import\()"(\.[^"]+)"/g),
    ([, specifier]) => ({ from: path, to: posix.join(posix.dirname(path), specifier) }),
  )
);
const offenders = (breaks: (from: string, to: string) => boolean) => imports.filter(({ from, to }) => breaks(from, to));

Deno.test("imports run one way: cli, mod.ts, plugins, core", () => {
  const rank = (path: string) => ["core", "plugins", "mod.ts", "testing", "cli"].indexOf(path.split("/")[0]);
  assert.ok(imports.length > 500);
  assert.deepEqual(offenders((from, to) => rank(to) > rank(from)), []);
});

Deno.test("built-in plugins use only what a user's plugin can import", () => {
  const isPlugin = (path: string) => /^plugins\/(formats|passes|fit)\//.test(path);
  assert.deepEqual(
    offenders((from, to) => isPlugin(from) && to.startsWith("core/") && !publicModules.includes(to)),
    [],
  );
});

Deno.test("a format imports no other plugin", () => {
  const folder = (path: string) => path.split("/").slice(0, 3).join("/");
  assert.deepEqual(
    offenders((from, to) =>
      from.startsWith("plugins/formats/") && to.startsWith("plugins/") && folder(from) !== folder(to)
    ),
    [],
  );
});

Deno.test("the library neither prints nor exits, and only its file system and builds touch the disk", () => {
  const library = sources.filter(({ path }) => !path.startsWith("cli/"));
  const using = (pattern: RegExp) => library.filter(({ code }) => pattern.test(code)).map(({ path }) => path);
  assert.deepEqual(using(/console\.|Deno\.(exit\(|stdout|stderr)|\bfetch\(/), []);
  assert.deepEqual(using(/\bDeno\.\w/).filter((path) => !path.startsWith("core/build/")), ["core/io/disk.ts"]);
});

Deno.test("the package needs no JSR module, and knows its own version", () => {
  assert.deepEqual(Object.values<string>(manifest.imports).filter((specifier) => !specifier.startsWith("npm:")), []);
  assert.equal(VERSION, manifest.version);
});

Deno.test("the catalog agrees with the plugins that it loads", async () => {
  for (const { name, extensions, load } of FORMATS) {
    const format = await load();
    assert.deepEqual([format.name, format.extensions], [name, extensions]);
  }
  assert.deepEqual(PASSES.map(({ name }) => name).sort(), Object.values(exportedPasses).map(({ name }) => name).sort());
});
