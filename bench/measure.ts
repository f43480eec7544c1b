import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const ROOT: string = fileURLToPath(new URL("..", import.meta.url));
export const DENO: string[] = [Deno.execPath(), "run", "--quiet"];
export const MESHKILN: string[] = [...DENO, "-R", "-W", `${ROOT}cli/main.ts`];

export const PEER: string[] = [...DENO, "-A", "--no-config", "--no-lock"];
export const GLTFPACK: string[] = [...PEER, "npm:gltfpack@1.3.0"];

export interface Measurement {
  seconds: number;
  /** Peak resident memory. */
  mebibytes: number;
  /** What the command printed. */
  output: string;
}

export interface Bench {
  /** Where inputs and outputs go. */
  folder: string;
  runs: number;
  /** A folder of real models. */
  models?: string;
  /** A folder of reference readers. */
  readers?: string;
}

/** Runs a whole process once, under GNU time for its peak memory. */
export async function measureOnce(command: string[], cwd: string): Promise<Measurement> {
  const start = performance.now();
  const { success, stdout, stderr } = await new Deno.Command("time", { args: ["-f", "%M", ...command], cwd }).output();
  const seconds = (performance.now() - start) / 1000;
  const said = new TextDecoder().decode(stderr).trim();
  if (!success) throw new Error(`${command.join(" ")} failed:\n${said}`);
  return { seconds, mebibytes: Number(said.split("\n").at(-1)) / 1024, output: new TextDecoder().decode(stdout) };
}

/** The median for each command, after one run that warms the caches. They take turns, so that drift hits all alike. */
export async function measure(
  { folder, runs }: Bench,
  commands: string[][],
  prepare?: (at: number) => void,
): Promise<Measurement[]> {
  const samples = commands.map((): Measurement[] => []);
  for (let run = 0; run <= runs; run++) {
    for (const [at, command] of commands.entries()) {
      // Replacing a file makes some file systems flush it, which would time the disk.
      for (const name of ["out.glb", "out.bin"]) rmSync(`${folder}/${name}`, { force: true });
      prepare?.(at);
      const sample = await measureOnce(command, folder);
      if (run > 0) samples[at].push(sample);
    }
  }
  return samples.map((all) => ({
    ...all[0],
    seconds: median(all.map(({ seconds }) => seconds)),
    mebibytes: median(all.map(({ mebibytes }) => mebibytes)),
  }));
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export function isInstalled(program: string): boolean {
  const { success } = new Deno.Command("sh", { args: ["-c", `command -v ${program}`] }).outputSync();
  if (!success) console.log(`${program} is not installed; skipping it\n`);
  return success;
}

export const shown = ({ seconds, mebibytes }: Measurement): string =>
  `${seconds.toFixed(seconds < 0.3 ? 3 : 2)} s, ${mebibytes.toFixed(0)} MiB`;
export const ratio = (a: number, b: number): string => (a / b).toFixed(a / b < 3 ? 2 : 1);

export function printTable(head: string[], rows: string[][]): void {
  console.log([head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |\n`).join(""));
}
