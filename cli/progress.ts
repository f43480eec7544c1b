import type { JobOptions } from "../mod.ts";
import type { ReportFlags } from "./flags.ts";
import { printable, writeText } from "./terminal.ts";

const BAR_WIDTH = 24;
const CLEAR_LINE = "\r\x1b[2K";
let isShown = false;

export const showsProgress = ({ quiet, json }: ReportFlags): boolean => !quiet && !json && Deno.stderr.isTerminal();

export function progressBar(done: number, total: number): string {
  const filled = Math.round(BAR_WIDTH * Math.min(Math.max(done / total || 0, 0), 1));
  return `${"█".repeat(filled).padEnd(BAR_WIDTH, "░")} ${done}/${total}`;
}

/** Redraws the one line of progress. It is cut to the terminal's width, since a line that wraps cannot be cleared. */
export function drawProgress(text: string): void {
  isShown = true;
  writeText(Deno.stderr, CLEAR_LINE + printable(text).slice(0, columns() - 1));
}

export function clearProgress(): void {
  if (isShown) writeText(Deno.stderr, CLEAR_LINE);
  isShown = false;
}

/** Shows long work inside one job. */
export const showWork: NonNullable<JobOptions["onWork"]> = ({ what, done, total }) =>
  drawProgress(`${progressBar(done, total)} ${what}`);

function columns(): number {
  try {
    return Deno.consoleSize().columns || 80;
  } catch {
    return 80;
  }
}
