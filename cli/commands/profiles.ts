import { host } from "../../plugins/host.ts";
import type { Command } from "../command.ts";
import { type InputFlags, JSON_FLAG, PLUGIN_FLAG, pluginsOf } from "../flags.ts";
import { print, printJson } from "../terminal.ts";

export const profilesCommand: Command<InputFlags> = {
  name: "profiles",
  description: "List the profiles, or one of them, with their formats and options.",
  args: [{ name: "profile", optional: true }],
  flags: [PLUGIN_FLAG, JSON_FLAG],
  examples: [["See the options of a profile", "profiles raylib"]],
  async run([wanted], flags): Promise<number> {
    const [{ optionHelp, optionLines }, { formatsOf }] = await Promise.all([
      import("../plugin_help.ts"),
      import("../../core/pipeline/profiles.ts"),
    ]);
    const registry = host.registry.with(await pluginsOf(flags));
    const profiles = await Promise.all((wanted ? [wanted] : registry.profiles.map(({ name }) => name)).map(
      async (name) => {
        const profile = await registry.profile(name);
        const { description, options } = profile;
        return { name, description, formats: await formatsOf(registry, profile), options: optionHelp(options) };
      },
    ));
    const lines = profiles.flatMap(({ name, description, formats, options }) => [
      "",
      `${name} (${formats.join(", ")}): ${description}`,
      ...optionLines(options, "  "),
    ]);
    if (flags.json) printJson(profiles);
    else print(lines.slice(1));
    return 0;
  },
};
