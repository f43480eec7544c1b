import { counted } from "../core/diagnostics.ts";
import type { BuildReport, BuiltAsset } from "../mod.ts";
import type { ReportFlags } from "./flags.ts";
import { formatSize, print, printable, printDiagnostics, printJson, table, writeText } from "./terminal.ts";

const BAR_WIDTH = 24;
const ASSET_ROWS = 20;
const CLEAR_LINE = "\r\x1b[2K";

const formatTime = (milliseconds: number): string =>
  milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(1)} s`;

/** A bar that redraws itself on a terminal, and a plain line for each asset elsewhere. Both go to standard error. */
export function showProgress({ status, input, output }: BuiltAsset, done: number, total: number): void {
  if (!Deno.stderr.isTerminal()) {
    return writeText(Deno.stderr, `${printable(`[${done}/${total}] ${status} ${output} from ${input}`)}\n`);
  }
  const bar = "█".repeat(Math.round(BAR_WIDTH * done / total)).padEnd(BAR_WIDTH, "░");
  writeText(Deno.stderr, CLEAR_LINE + (done < total ? `${bar} ${done}/${total} ${printable(output).slice(-40)}` : ""));
}

export function showReport(report: BuildReport, flags: ReportFlags & { dryRun?: boolean }): void {
  const { assets, removed } = report;
  printDiagnostics([...report.diagnostics, ...assets.flatMap(({ diagnostics }) => diagnostics)], flags);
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
    `${counted(assets.length, "asset")}${assets.length ? `: ${tally(assets)}` : ""} in ${
      formatTime(report.milliseconds)
    }`,
  ]);
}
