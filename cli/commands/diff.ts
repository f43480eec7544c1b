import { diff, type Difference } from "../../mod.ts";
import type { Command } from "../command.ts";
import {
  INPUT_FLAGS,
  type InputFlags,
  JSON_FLAG,
  numberFlag,
  readOptionsOf,
  sourceOf,
  TOLERANCE_FLAG,
  usageError,
  withDiagnostics,
} from "../flags.ts";
import { print, printJson } from "../terminal.ts";

export const diffCommand: Command<InputFlags & { tolerance?: string }> = {
  name: "diff",
  description: "Compare two assets by what they draw, at rest and through every clip. Exits 1 when they differ.",
  args: [{ name: "a" }, { name: "b" }],
  flags: [TOLERANCE_FLAG, JSON_FLAG, ...INPUT_FLAGS],
  examples: [
    ["Check a conversion", "diff hero.pod hero.glb"],
    ["Allow 1% of the model's size", "diff hero.glb small.glb --tolerance 0.01"],
  ],
  async run([a, b], flags): Promise<number> {
    if (a === "-" && b === "-") throw usageError("only one of the two can be standard input");
    const options = { tolerance: numberFlag("tolerance", flags.tolerance), ...await readOptionsOf(flags) };
    const difference = await withDiagnostics(
      flags,
      (onDiagnostic) => diff(sourceOf(a), sourceOf(b), { ...options, onDiagnostic }),
    );
    const { describeDeviation } = await import("../../core/diff/mod.ts");
    const lines = (difference.details ?? []).map((found) => `  ${describeDeviation(found)}`);
    if (flags.json) printJson(difference);
    else print([`${a} and ${b} ${verdictOf(difference)}`, ...lines]);
    return difference.same ? 0 : 1;
  },
};

function verdictOf({ same, deviations, empty }: Difference): string {
  if (empty) return "have no mesh, light or camera in their scenes, so nothing was compared";
  return !same ? "are different" : deviations.length ? "are the same within tolerance" : "are the same";
}
