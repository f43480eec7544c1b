// Fills the generated parts of the README and the docs from the plugins and the command table:  deno task docs
import { optionHelp } from "../cli/plugin_help.ts";
import { PROGRAM } from "../cli/program.ts";
import { DEFAULT_LIMITS, type Limits } from "../core/limits.ts";
import type { OptionsSchema } from "../core/mod.ts";
import { host } from "../plugins/host.ts";
import { keepsTable } from "./keeps_table.ts";
import { code, table } from "./markdown.ts";

const ROOT = new URL("..", import.meta.url);

const LIMIT_MEANINGS: Record<keyof Limits, string> = {
  inputBytes: "Bytes in all the input files of a job",
  decompressedBytes: "Bytes that a job's inputs decompress or expand to",
  nesting: "Depth of structures, nodes, bones or shapes",
  vertices: "Vertices that a job makes, by reading, copying or generating",
  voxels: "Cells in a job's voxel blocks",
  segments: "Segments along one side of a generated shape",
  keys: "Keys that a job makes, over all clips",
  pixels: "Pixels that a job decodes or makes. Unless it is lowered, 64 for each byte of an image's file go uncounted",
  triangles: "Triangles that a job makes by expanding instances",
  comparisons: "Triangles and nodes that one diff may pose, over all clips",
};

function optionsTable(title: string, schema: OptionsSchema | undefined): string[] {
  const rows = optionHelp(schema).map(({ name, type, default: fallback, description }) => [
    code(name),
    type.includes("|") ? type.split(" | ").map(code).join(", ") : type,
    fallback === undefined ? "" : code(JSON.stringify(fallback)),
    description,
  ]);
  return rows.length ? [table([title, "Type", "Default", "Meaning"], rows)] : [];
}

async function options(name: string): Promise<string> {
  if (host.registry.passes.some((pass) => pass.name === name)) {
    return optionsTable("Option", (await host.registry.pass(name)).options)[0] ?? "It has no options.";
  }
  if (host.registry.profiles.some((profile) => profile.name === name)) {
    return optionsTable("Option", (await host.registry.profile(name)).options)[0];
  }
  const format = await host.registry.format(name);
  return [...optionsTable("Read option", format.readOptions), ...optionsTable("Write option", format.writeOptions)]
    .join("\n\n");
}

function commands(): string {
  const uses = Map.groupBy(
    PROGRAM.commands.flatMap(({ name, flags }) => flags.map((flag) => ({ flag, name }))),
    ({ flag }) => flag,
  );
  const usage = ({ name, args }: typeof PROGRAM.commands[number]): string =>
    [
      name,
      ...args.map(({ name, optional, many }) =>
        `${optional ? "[" : ""}${name.toUpperCase()}${many ? "..." : ""}${optional ? "]" : ""}`
      ),
    ].join(" ");
  return [
    table(["Command", "What it does"], PROGRAM.commands.map((command) => [code(usage(command)), command.description])),
    table(
      ["Flag", "Commands", "Meaning"],
      Array.from(uses, ([{ name, short, value, repeats, description }, users]) => [
        code(`${short ? `-${short}, ` : ""}--${name}${value ? ` ${value.toUpperCase()}` : ""}`),
        users.length === PROGRAM.commands.length - 1 ? "all but init" : users.map(({ name }) => name).join(", "),
        description + (repeats ? " Repeatable." : ""),
      ]),
    ),
  ].join("\n\n");
}

const limits = (): string =>
  table(
    ["Limit", "Default", "What it counts"],
    Object.entries(LIMIT_MEANINGS).map(([name, meaning]) => [
      code(name),
      DEFAULT_LIMITS[name as keyof Limits].toLocaleString("en"),
      meaning,
    ]),
  );

const source = (path: string): string => `\`\`\`ts\n${Deno.readTextFileSync(new URL(path, ROOT))}\`\`\``;

const GENERATORS: Record<string, (argument: string) => string | Promise<string>> = {
  options,
  commands,
  limits,
  source,
  keeps: keepsTable,
};

export function pages(): URL[] {
  const inFolder = (folder: string): string[] =>
    Array.from(Deno.readDirSync(new URL(folder, ROOT)), ({ name }) => folder + name).filter((path) =>
      path.endsWith(".md")
    );
  return ["README.md", ...inFolder("docs/"), ...inFolder("docs/formats/")].sort().map((path) => new URL(path, ROOT));
}

/** A page with what lies between `<!-- generated: KIND ARGUMENT -->` and `<!-- /generated -->` made anew. */
export async function regenerate(page: string): Promise<string> {
  const block = /(<!-- generated: (\w+) ?(\S*) -->)[^]*?(<!-- \/generated -->)/g;
  const bodies = await Promise.all(
    Array.from(page.matchAll(block), ([, , kind, argument]) => GENERATORS[kind](argument)),
  );
  return page.replace(block, (_, start, _kind, _argument, end) => `${start}\n\n${bodies.shift()}\n\n${end}`);
}

if (import.meta.main) {
  for (const page of pages()) Deno.writeTextFileSync(page, await regenerate(Deno.readTextFileSync(page)));
}
