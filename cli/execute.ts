import { MeshkilnError } from "../core/errors.ts";
import { WRONG_CALLS } from "../core/pipeline/job.ts";
import { didYouMean } from "../core/suggest.ts";
import { closeThreads } from "../core/threads.ts";
import type { Command } from "./command.ts";
import { printError } from "./terminal.ts";

/** Runs a command on what a parser found, prints any failure, and returns the exit code. */
export async function execute(
  command: Command,
  args: readonly unknown[],
  flags: Record<string, unknown>,
): Promise<number> {
  try {
    const words = args.flat().filter((word) => word !== undefined).map(String);
    // A parser may hand over an unknown flag as one more of a list of files.
    const stray = words.find((word) => word.startsWith("--"));
    if (stray) {
      return refuseCall(`unknown flag ${stray}${didYouMean(stray, command.flags.map(({ name }) => `--${name}`))}`);
    }
    return await command.run(words, flags as never);
  } catch (error) {
    printError(error, flags.verbose === true);
    return error instanceof MeshkilnError && WRONG_CALLS.includes(error.code) ? 2 : 1;
  } finally {
    closeThreads();
  }
}

/** Prints a parser's complaint about the words given, and returns the exit code. */
export function refuseCall(message: string): number {
  printError(new MeshkilnError("usage", `${message.trim().replace(/\s*\n\s*/g, " ")} (see meshkiln --help)`));
  return 2;
}
