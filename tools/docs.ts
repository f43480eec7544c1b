// Fills the generated parts of the README and the docs from the plugins and the command table:  deno task docs
import { type OptionHelp, optionHelp } from "../cli/plugin_help.ts";
import { type Command, type Flag, PROGRAM } from "../cli/program.ts";
import { DEFAULT_LIMITS } from "../core/limits.ts";
import type { OptionsSchema } from "../core/mod.ts";
import { host } from "../plugins/host.ts";
import { keepsTable } from "./keeps_table.ts";
import { code, list } from "./markdown.ts";

const ROOT = new URL("..", import.meta.url);

const textOf = (path: string): string => Deno.readTextFileSync(new URL(path, ROOT));

/** How a value of each type is spelt. */
const PLACEHOLDERS: Record<string, string> = {
  integer: "N",
  number: "NUMBER",
  string: "TEXT",
  boolean: "true|false",
  list: "[...]",
  strict_tuple: "[...]",
};

function optionItem({ name, type, default: fallback, description }: OptionHelp): string {
  if (fallback === false) return `${code(name)}: ${description}`;
  const words = type.split(" | ");
  // A list of allowed values may hold the name of a type, such as "integer".
  const values = words.every((word) => word in PLACEHOLDERS) ? words.map((word) => PLACEHOLDERS[word]) : words;
  return `${code(`${name}=${values.join("|")}`)}: ${description}${
    fallback === undefined ? "" : ` Default: ${fallback}.`
  }`;
}

const optionList = (schema: OptionsSchema | undefined): string => list(optionHelp(schema).map(optionItem));

async function options(name: string): Promise<string> {
  const { registry } = host;
  if (registry.passes.some((pass) => pass.name === name)) return optionList((await registry.pass(name)).options);
  if (registry.profiles.some((profile) => profile.name === name)) {
    return optionList((await registry.profile(name)).options);
  }
  const { readOptions, writeOptions } = await registry.format(name);
  return Object.entries({ from: optionList(readOptions), to: optionList(writeOptions) })
    .flatMap(([flag, items]) => items ? [`Options for ${code(`--${flag} ${name}:...`)}`, items] : []).join("\n\n");
}

function flagItem({ name, short, value, repeats, description }: Flag): string {
  const usage = `${short ? `-${short}, ` : ""}--${name}${value ? ` ${value.toUpperCase()}` : ""}`;
  return `${code(usage)}: ${description}${repeats ? " Repeatable." : ""}`;
}

const usersOf = (flag: Flag): Command[] =>
  PROGRAM.commands.filter(({ flags }) => flags.some((other) => flagItem(other) === flagItem(flag)));

/** Each command, with the flags that only it takes. */
function commands(): string {
  return list(PROGRAM.commands.map(({ name, args, description, flags }) => {
    const words = args.map(({ name, optional, many }) => {
      const word = name.toUpperCase() + (many ? "..." : "");
      return optional ? `[${word}]` : word;
    });
    const own = list(flags.filter((flag) => usersOf(flag).length === 1).map(flagItem));
    return `**${code([name, ...words].join(" "))}**: ${description}${own && `\n${own}`}`;
  }));
}

/** The flags that several commands take, grouped by those commands. */
function flags(): string {
  const shared = PROGRAM.commands.flatMap(({ flags }) => flags).filter((flag) => usersOf(flag).length > 1);
  const groups = Map.groupBy(shared, (flag) => {
    const users = usersOf(flag);
    const others = PROGRAM.commands.filter((command) => !users.includes(command));
    return others.length === 1 ? `all but ${code(others[0].name)}` : users.map(({ name }) => code(name)).join(", ");
  });
  return list(Array.from(groups, ([users, flags]) => `For ${users}:\n${list([...new Set(flags.map(flagItem))])}`));
}

/** Each limit, with the comment on its field. */
function limits(): string {
  const declarations = textOf("core/limits.ts");
  return list(
    Object.entries(DEFAULT_LIMITS).map(([name, value]) => {
      const [, meaning] = declarations.match(new RegExp(`/\\*\\* (.*) \\*/\\s+${name}\\??: number`))!;
      return `${code(`${name}=${value}`)}: ${meaning}`;
    }),
  );
}

const source = (path: string): string => `\`\`\`ts\n${textOf(path)}\`\`\``;

const GENERATORS: Record<string, (argument: string) => string | Promise<string>> = {
  options,
  commands,
  flags,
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
