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
    code.matchAll(/(?:(?:(import|export) (?:type )?\{([^}]*)\} )?from |import\()"(\.[^"]+)"/g),
    ([, keyword, list = "everything", specifier]) => ({
      from: path,
      to: posix.join(posix.dirname(path), specifier),
      reexports: keyword === "export",
      names: list.replace(/\btype | as \w+/g, "").match(/\w+/g) ?? [],
    }),
  )
);
const offenders = (breaks: (from: string, to: string) => boolean) => imports.filter(({ from, to }) => breaks(from, to));

Deno.test("imports run one way: cli, mod.ts, plugins, core", () => {
  const rank = (path: string) => ["core", "plugins", "mod.ts", "testing", "cli"].indexOf(path.split("/")[0]);
  assert.ok(imports.length > 500);
  assert.deepEqual(offenders((from, to) => rank(to) > rank(from)), []);
});

Deno.test("no files import each other in a circle, not even for a type", () => {
  const importsOf = Map.groupBy(imports, ({ from }) => from);
  const cleared = new Set<string>();
  const visit = (path: string, trail: string[]) => {
    assert.ok(!trail.includes(path), [...trail.slice(trail.indexOf(path)), path].join(" -> "));
    if (cleared.has(path)) return;
    for (const { to } of importsOf.get(path) ?? []) visit(to, [...trail, path]);
    cleared.add(path);
  };
  for (const { path } of sources) visit(path, []);
});

Deno.test("built-in plugins use the core's public modules, and helpers that give no further power", () => {
  const isPlugin = (path: string) => /^plugins\/(formats|passes|fit|edits|profiles)\//.test(path);
  const isInternal = (path: string) => /^core\/(\w+\/)?internal\.ts$/.test(path);
  const isDoor = (path: string) => path.startsWith("core/") && (publicModules.includes(path) || isInternal(path));
  const offered = new Set(
    imports.filter(({ from, reexports }) => isDoor(from) && reexports)
      .flatMap(({ to, names }) => names.map((name) => `${name} of ${to}`)),
  );
  // A plugin may take a name from the file that defines it, so as not to load the rest of the module that offers it.
  const taken = imports.filter(({ from, to }) => isPlugin(from) && to.startsWith("core/") && !isDoor(to))
    .flatMap(({ from, to, names }) => names.map((name) => ({ from, what: `${name} of ${to}` })));
  assert.deepEqual(taken.filter(({ what }) => !offered.has(what)), []);
  assert.deepEqual(
    offenders((from, to) => isInternal(from) && /^core\/(pipeline|build|plugin|io\/(disk|system))/.test(to)),
    [],
  );
});

Deno.test("edits lie below passes, fit and formats, and a format imports no other plugin", () => {
  const isCommon = (path: string) => /^plugins\/(edits\/|schemas\.ts)/.test(path);
  const folder = (path: string) => path.split("/").slice(0, 3).join("/");
  const leaves = (to: string) => to.startsWith("plugins/") && !isCommon(to);
  assert.deepEqual(offenders((from, to) => isCommon(from) && leaves(to)), []);
  assert.deepEqual(
    offenders((from, to) =>
      from.startsWith("plugins/formats/") && leaves(to) &&
      ![folder(from), "plugins/formats/_shared"].includes(folder(to))
    ),
    [],
  );
});

Deno.test("nothing outside the passes imports a pass's private file", () => {
  assert.deepEqual(
    offenders((from, to) => !from.startsWith("plugins/passes/") && to.startsWith("plugins/passes/_")),
    [],
  );
});

Deno.test("every format has the same rooms, and its file room knows nothing of the scene's", () => {
  const rooms = /^(mod\.ts|options\.ts|native\.ts|api\.ts|(file|read|write|shared)\/.*)$/;
  for (const { name } of FORMATS) {
    const files = filesIn(`${ROOT}/plugins/formats/${name}`);
    assert.deepEqual(files.filter((path) => !rooms.test(path)), [], name);
    assert.ok(["mod.ts", "read/mod.ts"].every((path) => files.includes(path)), name);
  }
  const roomOf = (path: string) => /^plugins\/formats\/\w+\/(\w+)\//.exec(path)?.[1] ?? "";
  const barred = { file: ["shared", "read", "write"], shared: ["read", "write"], read: ["write"], write: ["read"] };
  assert.deepEqual(offenders((from, to) => barred[roomOf(from)]?.includes(roomOf(to))), []);
});

Deno.test("the library neither prints nor exits, and only its file system and builds touch the disk", () => {
  const library = sources.filter(({ path }) => !path.startsWith("cli/"));
  const using = (pattern: RegExp) => library.filter(({ code }) => pattern.test(code)).map(({ path }) => path);
  assert.deepEqual(using(/console\.|Deno\.(exit\(|stdout|stderr)|\bfetch\(/), []);
  assert.deepEqual(using(/\bDeno\.\w/).filter((path) => !path.startsWith("core/build/")), ["core/io/system.ts"]);
});

Deno.test("the package needs no JSR module, and knows its own version", () => {
  assert.deepEqual(Object.values<string>(manifest.imports).filter((specifier) => !specifier.startsWith("npm:")), []);
  assert.equal(VERSION, manifest.version);
});

Deno.test("a package that is hidden from bundlers has the version in deno.json, and an import for packing", () => {
  const uses = sources.flatMap(({ code }) =>
    Array.from(
      code.matchAll(/importUnbundled<[^(]*\(\s*"([^"]+)",\s*"([^"]+)"/g),
      ([, name, range]) => ({ code, name, range }),
    )
  );
  assert.ok(uses.length > 0);
  for (const { code, name, range } of uses) {
    assert.equal(manifest.imports[name], `npm:${name}@${range}`);
    assert.ok(code.includes(`if (false) await import("${name}`), name);
  }
});

Deno.test("the catalog agrees with the plugins that it loads", async () => {
  for (const { name, extensions, load } of FORMATS) {
    const format = await load();
    assert.deepEqual([format.name, format.extensions], [name, extensions]);
  }
  assert.deepEqual(PASSES.map(({ name }) => name).sort(), Object.values(exportedPasses).map(({ name }) => name).sort());
});
