/**
 * The command line as data, for binding it to another argument parser.
 *
 * @module
 */

import { VERSION } from "../core/version.ts";
import { FORMATS, PASSES, PROFILES } from "../plugins/catalog.ts";
import type { Command } from "./command.ts";
import { COMMANDS } from "./commands/mod.ts";

export type { Argument, Command, Flag } from "./command.ts";
export { execute, refuseCall } from "./execute.ts";

/** The built-in names that an argument or a flag's value can be, by what help calls it. For shell completions. */
export const CHOICES: Readonly<Record<string, readonly string[]>> = {
  pass: PASSES.map(({ name }) => name),
  profile: PROFILES.map(({ name }) => name),
  format: [...new Set(FORMATS.flatMap(({ name, extensions }) => [name, ...extensions]))],
};

/** All that a binding to a parser needs to know. */
export const PROGRAM: { name: string; version: string; description: string; commands: readonly Command[] } = {
  name: "meshkiln",
  version: VERSION,
  description: "Converts, checks and builds 3D assets: glTF, AWD, M3D, PowerVR POD, OpenGEX, FBX, OBJ, STL and PLY.",
  commands: COMMANDS,
};
