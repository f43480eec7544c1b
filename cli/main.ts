/**
 * The `meshkiln` command line. Run this module; it exports nothing.
 *
 * @module
 */

import { demandDeno } from "../core/io/system.ts";
import type { Command } from "./command.ts";
import { execute } from "./execute.ts";

/** The commands that builds run over and over start without the code of the others. */
async function commandNamed(name: string | undefined): Promise<Command | undefined> {
  if (name === "convert") return (await import("./commands/convert.ts")).convertCommand;
  if (name === "validate") return (await import("./commands/validate.ts")).validateCommand;
  if (name === "build") return (await import("./commands/build.ts")).buildCommand;
  return (await import("./commands/mod.ts")).COMMANDS.find((command) => command.name === name);
}

/** The arguments and flags of a well-formed call. Undefined for anything else. */
function parsePlainCall({ args, flags }: Command, words: string[]): [string[], Record<string, unknown>] | undefined {
  const positionals: string[] = [];
  const values: Record<string, unknown> = {};
  for (let at = 0; at < words.length; at++) {
    const word = words[at];
    const flag = flags.find(({ name, short }) => word === `--${name}` || (short && word === `-${short}`));
    if (flag) {
      const key = flag.name.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
      const value = flag.value ? words[++at] : true;
      if (value === undefined) return undefined;
      values[key] = flag.repeats ? [values[key] ?? [], value].flat() : value;
    } else if (/^-./.test(word)) return undefined;
    else positionals.push(word);
  }
  const enough = positionals.length >= args.filter(({ optional }) => !optional).length;
  return enough && (args.at(-1)?.many || positionals.length <= args.length) ? [positionals, values] : undefined;
}

demandDeno("the command line");

// Loading commander takes as long as converting a small model, so a plain call goes without it. Help, mistakes and
// spellings such as --to=glb are left to commander.
const command = await commandNamed(Deno.args[0]);
const call = command && parsePlainCall(command, Deno.args.slice(1));
if (call) {
  Deno.exitCode = await execute(command, ...call);
  // Taking the runtime down in good order is slow. Only an importer, a plugin or a config can have work left to do.
  if (import.meta.main && ["convert", "validate"].includes(command.name) && !call[1].plugin) Deno.exit();
} else await import("./commander.ts");
