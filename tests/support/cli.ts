import { fileURLToPath } from "node:url";
import { write } from "../../mod.ts";
import { bendingFlag } from "./scenes.ts";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url)).replace(/[\\/]$/, "");

// MESHKILN_ENTRY holds what follows `deno run` and the permissions, so that one suite covers both bindings.
const ENTRY = Deno.env.get("MESHKILN_ENTRY")?.split(" ") ?? [`${ROOT}/cli/main.ts`];

export interface RunOptions {
  cwd?: string;
  stdin?: Uint8Array;
  /** Read and write by default: all that any command needs. */
  permissions?: string[];
}

export function startDeno(args: string[], { cwd, stdin }: RunOptions = {}) {
  const options = {
    args,
    cwd,
    env: { NO_COLOR: "1" },
    stdin: stdin ? "piped" : "null",
    stdout: "piped",
    stderr: "piped",
  } as const;
  const child = new Deno.Command(Deno.execPath(), options).spawn();
  if (stdin) ReadableStream.from([stdin]).pipeTo(child.stdin).catch(() => {});
  return child;
}

export async function finished(child: Deno.ChildProcess) {
  const { code, stdout, stderr } = await child.output();
  const text = new TextDecoder();
  return { code, bytes: stdout, out: text.decode(stdout), err: text.decode(stderr) };
}

export const commandLine = (permissions = ["-R", "-W"]) => ["run", "--quiet", "--no-prompt", ...permissions, ...ENTRY];

export const startCli = (args: string[], options: RunOptions = {}) =>
  startDeno([...commandLine(options.permissions), ...args], options);

export const cli = (args: string[], options: RunOptions = {}) => finished(startCli(args, options));

/** Writes files by relative path, making folders. */
export async function writeTree(folder: string, files: Record<string, string | Uint8Array>) {
  for (const [path, contents] of Object.entries(files)) {
    await Deno.mkdir(`${folder}/${path}`.replace(/\/[^/]*$/, ""), { recursive: true });
    await Deno.writeFile(
      `${folder}/${path}`,
      typeof contents === "string" ? new TextEncoder().encode(contents) : contents,
    );
  }
}

/** The relative paths of all files below a folder, sorted. */
export function filesIn(folder: string): string[] {
  return [...Deno.readDirSync(folder)]
    .flatMap(({ name, isDirectory }) =>
      isDirectory ? filesIn(`${folder}/${name}`).map((path) => `${name}/${path}`) : [name]
    ).sort();
}

export const writeFlag = (path: string, side = 4) => write(bendingFlag(side), path);

export async function until(condition: () => boolean | Promise<boolean>, what: () => string) {
  for (let tries = 0; !await condition(); tries++) {
    if (tries > 1500) throw new Error(`gave up waiting: ${what()}`);
    await new Promise((resolve) => setTimeout(resolve, 40));
  }
}
