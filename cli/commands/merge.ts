import { merge } from "../../mod.ts";
import type { Command } from "../command.ts";
import { uninterruptedDisk } from "../files.ts";
import {
  BUDGET_FLAG,
  INPUT_FLAGS,
  type InputFlags,
  JSON_FLAG,
  PASS_FLAG,
  PROFILE_FLAG,
  type ProfileFlags,
  profileOptionsOf,
  readOptionsOf,
  TO_FLAG,
  usageError,
  withDiagnostics,
} from "../flags.ts";
import { hintAtIdlePasses } from "../idle_passes.ts";
import { printJson, printOutputs } from "../terminal.ts";

interface MergeFlags extends InputFlags, ProfileFlags {
  output?: string;
  pass?: string[];
  to?: string;
}

export const mergeCommand: Command<MergeFlags> = {
  name: "merge",
  description: "Put several assets into one scene, each under a node of its name, and share what is identical.",
  args: [{ name: "files", many: true }],
  flags: [
    { name: "output", short: "o", value: "file", description: "Where to write the merged asset." },
    PASS_FLAG,
    PROFILE_FLAG,
    BUDGET_FLAG,
    TO_FLAG,
    JSON_FLAG,
    ...INPUT_FLAGS,
  ],
  examples: [["Make one file of several", "merge table.obj chair.fbx -o room.glb"]],
  async run(files, flags): Promise<number> {
    const { output, pass: passes, to } = flags;
    if (output === undefined) throw usageError("merge needs an output, as in -o scene.glb");
    const options = {
      ...await readOptionsOf(flags),
      ...profileOptionsOf(flags),
      passes,
      to,
      fileSystem: uninterruptedDisk,
    };
    await hintAtIdlePasses(options, flags, output);
    const report = await withDiagnostics(flags, (onDiagnostic) => merge(files, output, { ...options, onDiagnostic }));
    if (flags.json) printJson(report);
    else if (!flags.quiet) printOutputs(report.outputs);
    return 0;
  },
};
