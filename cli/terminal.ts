import type { Diagnostic } from "../core/diagnostics.ts";
import { failureOf, MeshkilnError, messageOf, stackOf } from "../core/errors.ts";

const LINES_PER_CODE = 10;
const COLORS = { error: 31, warning: 33, note: 36 };

/** Shows control and direction characters as escapes, so that a name from a model cannot drive the terminal. */
export function printable(text: string): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, escape);
}

/** Writes to standard output or error. A reader that has gone away, such as `head`, is no failure. */
export function writeText(target: { writeSync(bytes: Uint8Array): number }, text: string): void {
  const bytes = new TextEncoder().encode(text);
  try {
    for (let at = 0; at < bytes.length;) at += target.writeSync(bytes.subarray(at));
  } catch (cause) {
    if (cause instanceof Deno.errors.BrokenPipe) return;
    throw new MeshkilnError("cannot-write", `cannot print: ${messageOf(cause)}`, { cause });
  }
}

/** Prints results, one line each. */
export function print(lines: readonly string[]): void {
  writeText(Deno.stdout, lines.map((line) => `${printable(line)}\n`).join(""));
}

export function printOutputs(outputs: readonly { path: string; size: number }[]): void {
  print(outputs.map(({ path, size }) => `wrote ${path} (${formatSize(size)})`));
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2).split("\n"));
}

/** Prints diagnostics to standard error. Past ten of one code and file, the rest are counted, unless `verbose`. */
export function printDiagnostics(
  diagnostics: readonly Diagnostic[],
  flags: { quiet?: boolean; verbose?: boolean } = {},
): void {
  const shown = diagnostics.filter(({ severity }) => severity !== "note" || !flags.quiet);
  const groups = Map.groupBy(shown, ({ severity, code, file }) => `${severity} ${code} ${file}`);
  const lines = [...groups.values()].flatMap((group) => {
    if (flags.verbose || group.length <= LINES_PER_CODE + 1) return group;
    const message = `${group.length - LINES_PER_CODE} more like these; --verbose lists them`;
    return [...group.slice(0, LINES_PER_CODE), { ...group[0], message, count: 1 }];
  });
  const trace = ({ stack }: Diagnostic): string =>
    flags.verbose && stack ? stack.split("\n").map((frame) => `${printable(frame)}\n`).join("") : "";
  writeText(Deno.stderr, [...new Set(lines.map((line) => `${formatDiagnostic(line)}\n${trace(line)}`))].join(""));
}

function formatDiagnostic({ severity, code, file, message, count }: Diagnostic): string {
  const label = printable(`${severity}[${code}]`);
  const colored = Deno.stderr.isTerminal() && !Deno.noColor ? `\x1b[${COLORS[severity]}m${label}\x1b[0m` : label;
  return `${colored} ${printable(`${file ? `${file}: ` : ""}${message}`)}${count > 1 ? ` (${count} times)` : ""}`;
}

/** Prints a failure as one line, and its stack too when `verbose`. */
export function printError(error: unknown, verbose: boolean = false): void {
  printDiagnostics([{ ...failureOf(error), stack: stackOf(error) }], { verbose });
}

/** Lines of cells in columns. */
export function table(rows: readonly (readonly string[])[], indent: string = ""): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of cells) row.forEach((cell, column) => widths[column] = Math.max(widths[column] ?? 0, cell.length));
  return cells.map((row) => indent + row.map((cell, column) => cell.padEnd(widths[column])).join("  ").trimEnd());
}

export function formatSize(bytes: number): string {
  if (bytes < 1024) return `${bytes} B`;
  return bytes < 2 ** 20 ? `${(bytes / 1024).toFixed(1)} KiB` : `${(bytes / 2 ** 20).toFixed(1)} MiB`;
}

export function formatNumber(value: number): string {
  return String(Number(value.toPrecision(4)));
}
