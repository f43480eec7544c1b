import type { Command } from "../command.ts";
import { buildCommand } from "./build.ts";
import { convertCommand } from "./convert.ts";
import { diffCommand } from "./diff.ts";
import { formatsCommand } from "./formats.ts";
import { initCommand } from "./init.ts";
import { inspectCommand } from "./inspect.ts";
import { mergeCommand } from "./merge.ts";
import { passesCommand } from "./passes.ts";
import { previewCommand } from "./preview.ts";
import { profilesCommand } from "./profiles.ts";
import { validateCommand } from "./validate.ts";

export const COMMANDS: readonly Command[] = [
  convertCommand,
  mergeCommand,
  inspectCommand,
  diffCommand,
  validateCommand,
  previewCommand,
  buildCommand,
  initCommand,
  formatsCommand,
  passesCommand,
  profilesCommand,
];
