import { host } from "../../plugins/host.ts";
import type { Command } from "../command.ts";
import { type InputFlags, JSON_FLAG, PLUGIN_FLAG, pluginsOf } from "../flags.ts";
import { print, printJson } from "../terminal.ts";

export const passesCommand: Command<InputFlags> = {
  name: "passes",
  description: "List the passes, or one of them, with their options.",
  args: [{ name: "pass", optional: true }],
  flags: [PLUGIN_FLAG, JSON_FLAG],
  examples: [["See the options of a pass", "passes downcast"]],
  async run([wanted], flags): Promise<number> {
    const { optionHelp, optionLines } = await import("../plugin_help.ts");
    const registry = host.registry.with(await pluginsOf(flags));
    const loaded = await Promise.all(wanted ? [registry.pass(wanted)] : registry.passes.map((entry) => entry.load()));
    const passes = loaded.map(({ name, description, options }) => ({
      name,
      description,
      options: optionHelp(options),
    }));
    const lines = passes.flatMap(({ name, description, options }) => [
      "",
      `${name}: ${description}`,
      ...optionLines(options, "  "),
    ]);
    if (flags.json) printJson(passes);
    else print(lines.slice(1));
    return 0;
  },
};
