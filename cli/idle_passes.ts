import { DiagnosticLog } from "../core/diagnostics.ts";
import { chooseWriter } from "../core/pipeline/choose.ts";
import { Job } from "../core/pipeline/job.ts";
import type { ConvertOptions } from "../mod.ts";
import { host } from "../plugins/host.ts";
import type { ReportFlags } from "./flags.ts";
import { printDiagnostics } from "./terminal.ts";

/** Prints a note for each pass that --plugin loaded, and that neither --pass nor the profile runs. */
export async function hintAtIdlePasses(options: ConvertOptions, flags: ReportFlags, output?: string): Promise<void> {
  const { plugins = [], passes = [], profile } = options;
  if (!plugins.some(({ kind }) => kind === "pass")) return;
  const writer = profile === undefined
    ? undefined
    : await chooseWriter(new Job(host, options).registry, output, options);
  const { noteIdlePasses } = await import("../core/pipeline/idle_passes.ts");
  const log = new DiagnosticLog();
  noteIdlePasses(plugins, [...passes, ...writer?.profile?.passes ?? []], log.reporter());
  printDiagnostics(log.entries, flags);
}
