import { counted } from "../../core/diagnostics.ts";
import { validateWith } from "../../core/pipeline/validate.ts";
import type { Validation } from "../../mod.ts";
import { host } from "../../plugins/host.ts";
import type { Command } from "../command.ts";
import {
  BUDGET_FLAG,
  INPUT_FLAGS,
  type InputFlags,
  JSON_FLAG,
  PROFILE_FLAG,
  type ProfileFlags,
  profileOptionsOf,
  readOptionsOf,
  sourceOf,
} from "../flags.ts";
import { print, printDiagnostics, printJson } from "../terminal.ts";

export const validateCommand: Command<InputFlags & ProfileFlags & { for?: string }> = {
  name: "validate",
  description: "Report what is wrong with each file, and what a format would lose or split. Exits 1 on an error.",
  args: [{ name: "files", many: true }],
  flags: [
    { name: "for", value: "format", description: "Also report what writing FORMAT[:key=value,...] would change." },
    PROFILE_FLAG,
    BUDGET_FLAG,
    JSON_FLAG,
    ...INPUT_FLAGS,
  ],
  examples: [
    ["See what M3D cannot hold", "validate hero.glb --for m3d"],
    ["See what an engine would not show", "validate hero.glb --profile raylib"],
    ["Fail on any warning", "validate a.awd b.ogex --strict"],
  ],
  async run(files, flags): Promise<number> {
    const options = { ...await readOptionsOf(flags), ...profileOptionsOf(flags), for: flags.for };
    const results: (Validation & { file: string })[] = [];
    for (const file of files) {
      const result = await validateWith(host, sourceOf(file), options);
      results.push({ file, ...result });
      printDiagnostics(result.diagnostics, flags);
      const warnings = result.diagnostics.filter(({ severity }) => severity === "warning").length;
      const verdict = result.valid ? `valid ${result.format}` : "not valid";
      if (!flags.json && !flags.quiet) {
        print([`${file}: ${verdict}${warnings ? `, ${counted(warnings, "warning")}` : ""}`]);
      }
    }
    if (flags.json) printJson(results);
    return results.every(({ valid }) => valid) ? 0 : 1;
  },
};
