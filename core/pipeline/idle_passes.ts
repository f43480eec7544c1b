import type { Reporter } from "../diagnostics.ts";
import type { Profile } from "../plugin/profile.ts";
import type { Plugin } from "../plugin/registry.ts";
import { splitSpec } from "../plugin/spec.ts";
import type { PassChoice } from "./types.ts";

/** Loading a pass does not run it, which surprises people. `place` is where a pass is named to be run. */
export function noteIdlePasses(
  plugins: readonly (Plugin | Profile)[],
  chosen: readonly PassChoice[],
  reporter: Reporter,
  place: string = "--pass",
): void {
  const running = new Set(chosen.map((choice) => typeof choice === "string" ? splitSpec(choice)[0] : choice.name));
  for (const { kind, name } of plugins) {
    if (kind !== "pass" || running.has(name)) continue;
    reporter.note("unused-pass", `--plugin loaded the pass "${name}", but nothing runs it; name it in ${place}`);
  }
}
