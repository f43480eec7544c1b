// Takes the examples out of the manual's pages, and runs them.
import assert from "node:assert/strict";
import { globSync } from "node:fs";
import { finished, ROOT, startDeno, writeTree } from "./cli.ts";

export const blocksOf = (language: string, text: string) =>
  Array.from(text.matchAll(new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``, "g")), ([, block]) => block);

/** The lines of a page's `sh` blocks that call `program`. */
export const commandsOf = (program: string, text: string) =>
  blocksOf("sh", text).flatMap((block) =>
    block.replaceAll("\\\n", "").match(new RegExp(`^${program} [^#\n]*`, "gm")) ?? []
  );

/** The arguments that a shell in `cwd` would make of a command. */
export const argumentsOf = (command: string, cwd: string) =>
  command.match(/'[^']*'|"[^"]*"|\S+/g)!.slice(1).flatMap((word) =>
    /^['"]/.test(word) ? word.slice(1, -1) : word.includes("*") ? globSync(word, { cwd }).sort() : word
  );

/** Runs a Deno subcommand in a folder that has no `deno.json`, as if it had added meshkiln. */
export const denoIn = (cwd: string, [subcommand, ...args]: string[]) =>
  finished(startDeno([subcommand, "--no-check", "--config", `${ROOT}/deno.json`, ...args], { cwd }));

/** Runs `meshkiln` commands until one fails. One process runs them all, since starting one costs more than most. */
export async function runCommands(commands: string[], cwd: string, expectedCode = 0) {
  const calls = commands.map((command, at) => `
    Object.defineProperty(Deno, "args", { value: ${JSON.stringify(argumentsOf(command, cwd))} });
    if (!Deno.exitCode) await import("file://${ROOT}/cli/main.ts?${at}");`);
  await writeTree(cwd, { "calls.ts": calls.join("") });
  const result = await denoIn(cwd, ["run", "-R", "-W", "calls.ts"]);
  assert.equal(result.code, expectedCode, result.err.slice(-2000));
  return result;
}
