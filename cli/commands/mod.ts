import type { Command } from "../command.ts";
import { convertCommand } from "./convert.ts";

export const COMMANDS: readonly Command[] = [convertCommand];
