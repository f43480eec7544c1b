// Binds the command table to commander, and runs it on the program's arguments.
import { Command, CommanderError, Option } from "commander";
import { execute, type Flag, PROGRAM, refuseCall } from "./program.ts";

function optionOf({ name, short, value, repeats, description }: Flag): Option {
  const option = new Option(`${short ? `-${short}, ` : ""}--${name}${value ? ` <${value}>` : ""}`, description);
  return repeats ? option.argParser((word: string, earlier?: string[]) => [...earlier ?? [], word]) : option;
}

const examplesText = (examples: readonly (readonly [string, string])[]): string =>
  `\nExamples:\n${examples.map(([purpose, words]) => `  # ${purpose}\n  ${PROGRAM.name} ${words}`).join("\n")}`;

const program = new Command(PROGRAM.name)
  .description(PROGRAM.description)
  .version(PROGRAM.version)
  .addHelpText("after", examplesText(PROGRAM.commands.map(({ examples }) => examples[0])))
  .exitOverride()
  // Left to itself, commander reads the environment to choose colours, which would need a further permission.
  .configureOutput({ outputError: () => {}, getOutHasColors: () => false, getErrHasColors: () => false });

for (const command of PROGRAM.commands) {
  const bound = program.command(command.name).description(command.description);
  for (const { name, optional, many } of command.args) {
    bound.argument(optional ? `[${name}${many ? "..." : ""}]` : `<${name}${many ? "..." : ""}>`);
  }
  for (const flag of command.flags) bound.addOption(optionOf(flag));
  bound.addHelpText("after", examplesText(command.examples));
  bound.action(async () => void (Deno.exitCode = await execute(command, bound.args, bound.opts())));
}

try {
  await program.parseAsync(Deno.args, { from: "user" });
} catch (error) {
  if (!(error instanceof CommanderError)) throw error;
  const message = error.code === "commander.help" ? "name a command" : error.message.replace(/^error: /, "");
  if (error.exitCode !== 0) Deno.exitCode = refuseCall(message);
}
