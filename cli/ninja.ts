// `build --ninja`, and the commands in the file that it writes. Ninja runs in that file's folder.
import { type Edge, type Graph, graphOf, runEdge, runManifestEdge } from "../core/build/graph.ts";
import { CONFIG_NAME } from "../core/build/open.ts";
import { counted } from "../core/diagnostics.ts";
import { MeshkilnError } from "../core/errors.ts";
import { folderOf, toPath, under } from "../core/io/paths.ts";
import { system } from "../core/io/system.ts";
import { relative, resolve } from "../core/io/system_paths.ts";
import { PACKAGE_NAME } from "../core/plugin/import_map.ts";
import { VERSION } from "../core/version.ts";
import type { BuildOptions } from "../mod.ts";
import { buildHost } from "../plugins/build_host.ts";
import { ninjaCanRead, ninjaDepfileText, touch } from "./depfile.ts";
import { writeTextFile } from "./files.ts";
import { type ReportFlags, usageError } from "./flags.ts";
import { print, printDiagnostics } from "./terminal.ts";

const MANIFEST_EDGE = "manifest";

interface NinjaFlags extends ReportFlags {
  config?: string;
  ninjaCommand?: string;
}

const pathFrom = (folder: string) => (path: string): string => relative(folder, path);

export async function writeNinjaFile(file: string, options: BuildOptions, flags: NinjaFlags): Promise<void> {
  const graph = await graphOf(buildHost, flags.config, options);
  const folder = folderOf(resolve(file));
  const local = pathFrom(folder);
  const depfile = under(graph.root, `.meshkiln/${encodeWord(pathFrom(graph.root)(file)).replaceAll("/", "%2F")}.d`);
  // Ninja's own files change its folder. A name that it cannot read would have it write this file for ever.
  const needs = [...graph.code, ...graph.folders].map(local).filter((path) => path !== "." && ninjaCanRead(path));
  const text = ninjaText(graph, { file, depfile, local }, options, flags);
  await writeTextFile(depfile, ninjaDepfileText({ target: local(file), needs }));
  await writeTextFile(toPath(file), text);
  printDiagnostics(graph.diagnostics, flags);
  if (!flags.quiet) print([`wrote ${file} with ${counted(graph.edges.length, "output")}`]);
}

function ninjaText(
  { root, edges, manifest, code }: Graph,
  { file, depfile, local }: { file: string; depfile: string; local: (path: string) => string },
  options: BuildOptions,
  { config = CONFIG_NAME, ninjaCommand }: NinjaFlags,
): string {
  const path = (path: string): string => escapePath(local(path));
  const flag = (name: string, ...values: (string | undefined)[]): string[] =>
    values.flatMap((value) => value === undefined ? [] : [`--${name}`, value]);
  const settings = [
    ...flag("config", local(config)),
    ...flag(
      "plugin",
      ...(options.plugins ?? []).map((plugin) => /^[a-z][a-z0-9+.-]+:/i.test(plugin) ? plugin : local(plugin)),
    ),
    ...flag("texture-path", ...(options.texturePaths ?? []).map((folder) => local(under(root, folder)))),
    ...flag("timeout", options.timeout?.toString()),
    // With a manifest, each edge measures its output.
    ...flag("manifest", options.manifest && local(options.manifest)),
    ...options.strict ? ["--strict"] : [],
  ];
  const scope = options.targets ?? [];
  const again = [...scope, ...flag("ninja-command", ninjaCommand), ...flag("ninja", local(file))];
  const outputs = edges.map(({ task }) => path(under(root, task.output)));
  const codePaths = code.map(path).join(" ");
  return [
    `# Written by meshkiln ${VERSION} from ${local(config)}. Run Ninja in this folder.`,
    "bar = |",
    `meshkiln = ${ninjaCommand?.replaceAll("$", "$$$$") ?? commandText(ownCommand(local))}`,
    `build_command = $meshkiln build --quiet ${commandText(settings)}`,
    "",
    "rule asset",
    "  command = $build_command --edge $edge",
    "  depfile = ${notes}.d",
    "  deps = gcc",
    "  description = meshkiln $out",
    "",
    "rule graph",
    `  command = $build_command ${commandText(again)}`,
    `  depfile = ${path(depfile)}`,
    "  generator = 1",
    "  description = meshkiln $out",
    "",
    `build ${path(file)}: graph ${path(config)}`,
    ...edges.flatMap(({ task, stamp, notes }, at) => [
      "",
      `build ${outputs[at]}: asset ${path(under(root, task.input))} | ${codePaths}`,
      `  edge = ${[stamp, task.recipe, encodeWord(task.input), encodeWord(task.output)].join(":")}`,
      `  notes = ${path(notes)}`,
    ]),
    ...manifest
      ? [
        "",
        "rule manifest",
        `  command = $build_command ${commandText([...scope, "--edge", MANIFEST_EDGE])}`,
        "  description = meshkiln $out",
        "",
        `build ${path(manifest)}: manifest ${outputs.join(" ")} | ${path(file)}`,
      ]
      : [],
    "",
  ].join("\n");
}

/** Starts this program again, with the permissions that it has now. */
function ownCommand(local: (path: string) => string): string[] {
  const names = ["read", "write", "env", "net", "run", "sys", "ffi"] as const;
  const granted = names.filter((name, at) => at < 2 || Deno.permissions.querySync({ name }).state === "granted");
  const permissions = granted.length === names.length ? ["-A"] : granted.map((name) => `--allow-${name}`);
  const main = new URL(Deno.mainModule);
  const entry = main.protocol === "file:" ? local(toPath(main)) : `jsr:${PACKAGE_NAME}@${VERSION}/cli`;
  return ["deno", "run", "--quiet", ...permissions, entry];
}

/** Needs no quoting in any shell. */
function encodeWord(text: string): string {
  return encodeURIComponent(text).replaceAll("%2F", "/").replace(
    /[!'()*~]/g,
    (sign) => `%${sign.charCodeAt(0).toString(16)}`,
  );
}

function escapePath(path: string): string {
  if (/[\n\r\0]/.test(path)) {
    throw new MeshkilnError("cannot-write", "Ninja cannot name a path with a line break", { file: path });
  }
  return path.replace(/[$ :]/g, "$$$&").replaceAll("|", "${bar}");
}

function commandText(words: readonly string[]): string {
  const quoted = (word: string): string =>
    system.isWindows ? `"${word.replaceAll('"', '\\"')}"` : `'${word.replaceAll("'", "'\\''")}'`;
  return words.map((word) => /^[\w@./:=-]+$/.test(word) ? word : escapePath(quoted(word))).join(" ");
}

/** Runs one edge of a Ninja file, and returns the exit code. */
export async function runNinjaEdge(edge: string, options: BuildOptions, flags: NinjaFlags): Promise<number> {
  if (edge === MANIFEST_EDGE) {
    touch(await runManifestEdge(buildHost, flags.config, options));
    return 0;
  }
  const { diagnostics, made } = await runEdge(buildHost, flags.config, options, parseEdge(edge));
  printDiagnostics(diagnostics, flags);
  if (!made) return 1;
  const local = pathFrom(".");
  // With the side files among these, one that is deleted or changed is made again.
  const needs = [...made.needs.map(local), ...made.sideFiles.map(local).filter(ninjaCanRead)];
  await writeTextFile(`${made.notes}.d`, ninjaDepfileText({ target: local(made.output), needs }));
  touch(made.output);
  return 0;
}

function parseEdge(edge: string): Edge {
  const [, recipe, input, output] = /^\w+:(\d+):([\w./%-]+):([\w./%-]+)$/.exec(edge) ?? [];
  if (!recipe) throw usageError("--edge takes what `build --ninja` has written");
  return { recipe: Number(recipe), input: decodeURIComponent(input), output: decodeURIComponent(output) };
}
