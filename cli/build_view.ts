import { counted } from "../core/diagnostics.ts";
import { fileNameOf } from "../core/io/paths.ts";
import type { BuildOptions, BuildReport, BuiltAsset } from "../mod.ts";
import type { ReportFlags } from "./flags.ts";
import { clearProgress, drawProgress, progressBar, showsProgress } from "./progress.ts";
import { formatSize, print, printable, printDiagnostics, printJson, table, writeText } from "./terminal.ts";

const ASSET_ROWS = 20;

const formatTime = (milliseconds: number): string =>
  milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(1)} s`;

function formatTimeLeft(milliseconds: number): string {
  const seconds = Math.ceil(milliseconds / 1000);
  return `${seconds < 100 ? `${seconds} s` : `${Math.round(seconds / 60)} min`} left`;
}

/** For one build: a line that redraws itself on a terminal, and elsewhere one for each asset. Both go to standard error. */
export function progressView(flags: ReportFlags): Pick<BuildOptions, "onProgress" | "onWork"> {
  if (flags.quiet || flags.json) return {};
  if (!showsProgress(flags)) {
    return {
      onProgress: ({ status, input, output }, done, total) =>
        writeText(Deno.stderr, `${printable(`[${done}/${total}] ${status} ${output} from ${input}`)}\n`),
    };
  }
  let start: number | undefined;
  let overall = "";
  return {
    onProgress({ output, milliseconds }, done, total): void {
      start ??= performance.now() - milliseconds;
      overall = `${progressBar(done, total)} ${formatTimeLeft((performance.now() - start) / done * (total - done))} `;
      if (done < total) drawProgress(overall + output);
      else clearProgress();
    },
    onWork: ({ file = "", what, done, total }) =>
      drawProgress(`${overall}${fileNameOf(file)}: ${what} ${done}/${total}`),
  };
}

export function showReport(report: BuildReport, flags: ReportFlags & { dryRun?: boolean }): void {
  const { assets, removed } = report;
  const withStatus = (wanted: BuiltAsset["status"]): BuiltAsset[] => assets.filter(({ status }) => status === wanted);
  const [cached, failed] = [withStatus("cached"), withStatus("failed")];
  // Errors come last, where they are seen.
  const heard = [...flags.verbose ? cached : [], ...withStatus("built"), ...failed];
  printDiagnostics([...report.diagnostics, ...heard.flatMap(({ diagnostics }) => diagnostics)], flags);
  if (flags.json) return printJson(report);
  if (flags.quiet) return;
  const tally = (group: BuiltAsset[]): string =>
    Array.from(Map.groupBy(group, ({ status }) => status), ([status, { length }]) => `${length} ${status}`).sort().join(
      ", ",
    );
  const row = (label: string, status: string, group: BuiltAsset[]): string[] => {
    const sum = (field: "inputSize" | "outputSize" | "milliseconds"): number =>
      group.reduce((total, asset) => total + asset[field], 0);
    return [
      label,
      status,
      formatSize(sum("inputSize")),
      formatSize(sum("outputSize")),
      formatTime(sum("milliseconds")),
    ];
  };
  const listsAssets = flags.verbose || assets.length <= ASSET_ROWS;
  const rows = listsAssets
    ? assets.map((asset) => row(asset.output, asset.status, [asset]))
    : Array.from(Map.groupBy(assets, ({ target }) => target), ([target, group]) => row(target, tally(group), group));
  print([
    ...flags.dryRun
      ? assets.filter(({ status }) => status === "pending").map(({ input, output }) =>
        `would build ${output} from ${input}`
      )
      : rows.length
      ? table([[listsAssets ? "output" : "target", "status", "in", "out", "time"], ...rows])
      : [],
    ...removed.map((path) => `${flags.dryRun ? "would remove" : "removed"} ${path}`),
    ...flags.verbose ? [] : countOfWarnings(cached),
    `${counted(assets.length, "asset")}${assets.length ? `: ${tally(assets)}` : ""} in ${
      formatTime(report.milliseconds)
    }`,
    ...failed.map(({ input, output, diagnostics }) => `failed: ${input} (${diagnostics.at(-1)?.code}), for ${output}`),
  ]);
}

function countOfWarnings(cached: BuiltAsset[]): string[] {
  const counts = cached.map(({ diagnostics }) => diagnostics.filter(({ severity }) => severity === "warning").length)
    .filter(Boolean);
  if (counts.length === 0) return [];
  const total = counts.reduce((sum, count) => sum + count);
  return [`${counted(total, "warning")} in ${counted(counts.length, "cached asset")}; --verbose lists them`];
}
