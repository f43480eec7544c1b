/**
 * The meshkiln command line on Cliffy, with Cliffy's help and shell completions.
 *
 * @example Mount it in your own tool
 * ```ts ignore
 * import { Command } from "@cliffy/command";
 * import { meshkiln } from "@meshkiln/cliffy";
 *
 * await new Command().name("studio").command("assets", meshkiln).parse(Deno.args);
 * ```
 *
 * @module
 */

import { Command } from "@cliffy/command";
import { CompletionsCommand } from "@cliffy/command/completions";
import { HelpCommand } from "@cliffy/command/help";
import { CHOICES, type Command as CommandData, execute, PROGRAM, refuseCall } from "@meshkiln/meshkiln/commands";

function bind(data: CommandData): Command {
  const command = new Command().description(data.description);
  for (const [name, choices] of Object.entries(CHOICES)) command.complete(name, () => [...choices]);
  const typeOf = (name: string, otherwise: string): string => name in CHOICES ? `string:${name}` : otherwise;
  const args = data.args.map(({ name, optional, many }) =>
    `${optional ? "[" : "<"}${name}${many ? "..." : ""}:${typeOf(name, "file")}${optional ? "]" : ">"}`
  );
  if (args.length) command.arguments(args.join(" "));
  for (const { name, short, value, repeats, description } of data.flags) {
    command.option(
      `${short ? `-${short}, ` : ""}--${name}${
        value ? ` <${value}:${typeOf(value, /^(file|folder)$/.test(value) ? "file" : "string")}>` : ""
      }`,
      description,
      {
        collect: repeats,
      },
    );
  }
  for (const [purpose, words] of data.examples) command.example(purpose, `${PROGRAM.name} ${words}`);
  command.action(async (flags: unknown, ...words: unknown[]) => {
    Deno.exitCode = await execute(data, words, flags as Record<string, unknown>);
  });
  return command;
}

/** The whole program, to run with `parse` or to mount as a subcommand. It sets `Deno.exitCode`. */
export const meshkiln: Command = new Command();

meshkiln.name(PROGRAM.name).version(PROGRAM.version).description(PROGRAM.description).action(() => {
  meshkiln.showHelp();
  Deno.exitCode = refuseCall("name a command");
});
for (const { examples: [[purpose, words]] } of PROGRAM.commands) meshkiln.example(purpose, `${PROGRAM.name} ${words}`);
for (const data of PROGRAM.commands) meshkiln.command(data.name, bind(data));
meshkiln.command("help", new HelpCommand()).command("completions", new CompletionsCommand()).reset();
