import { host } from "../../plugins/host.ts";
import type { Command } from "../command.ts";
import { type InputFlags, JSON_FLAG, PLUGIN_FLAG, pluginsOf } from "../flags.ts";
import { print, printJson } from "../terminal.ts";

export const formatsCommand: Command<InputFlags> = {
  name: "formats",
  description: "List the formats, or one of them, with their options.",
  args: [{ name: "format", optional: true }],
  flags: [PLUGIN_FLAG, JSON_FLAG],
  examples: [["See the options of a format", "formats awd"]],
  async run([wanted], flags): Promise<number> {
    const { optionHelp, optionLines } = await import("../plugin_help.ts");
    const registry = host.registry.with(await pluginsOf(flags));
    const loaded = await Promise.all(
      wanted ? [registry.format(wanted)] : registry.formats.map((entry) => entry.load()),
    );
    const formats = loaded.map(({ name, description, extensions, read, write, readOptions, writeOptions }) => ({
      name,
      description,
      extensions,
      reads: !!read,
      writes: !!write,
      readOptions: optionHelp(readOptions),
      writeOptions: optionHelp(writeOptions),
    }));
    const lines = formats.flatMap(({ name, description, extensions, reads, writes, readOptions, writeOptions }) => [
      "",
      `${name} (.${extensions.join(", .")}; ${
        [reads && "read", writes && "write"].filter(Boolean).join(" and ")
      }): ${description}`,
      ...readOptions.length ? [`  --from ${name}:...`, ...optionLines(readOptions, "    ")] : [],
      ...writeOptions.length ? [`  --to ${name}:...`, ...optionLines(writeOptions, "    ")] : [],
    ]);
    if (flags.json) printJson(formats);
    else print(lines.slice(1));
    return 0;
  },
};
