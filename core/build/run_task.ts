import type { Diagnostic } from "../diagnostics.ts";
import { failureOf, stackOf } from "../errors.ts";
import { concatBytes } from "../io/bytes.ts";
import { diskFileSystem } from "../io/disk.ts";
import type { FileSystem } from "../io/file_system.ts";
import type { Lookup } from "../io/folder_index.ts";
import { under } from "../io/paths.ts";
import { system } from "../io/system.ts";
import { relative } from "../io/system_paths.ts";
import { runConversion } from "../pipeline/convert.ts";
import type { Reach } from "../pipeline/input_files.ts";
import { type Host, Job } from "../pipeline/job.ts";
import type { ConvertOptions } from "../pipeline/types.ts";
import type { PassStep } from "../plugin/pass.ts";
import type { Figures } from "../plugin/profile.ts";
import { allowThreads } from "../threads.ts";
import { type FileState, settledStampOf, sha256 } from "./file_state.ts";
import { guarded } from "./guard.ts";
import { Store } from "./store.ts";

export interface Task {
  recipe: number;
  input: string;
  output: string;
  /** Those of the whole config. */
  outDirs: readonly string[];
}

export interface Conversion extends ConvertOptions {
  passes: PassStep[];
  /** In seconds. */
  timeout?: number;
}

export interface MadeFile {
  path: string;
  bytes: Uint8Array;
  hash: string;
  /** Of a model that was measured. */
  figures?: Figures;
}

export interface Outcome {
  /** Absent after a failure. The model is last. */
  files?: MadeFile[];
  inputs: FileState[];
  lookups: Lookup[];
  /** The names of the results in the store that it used. */
  stored: string[];
  diagnostics: Diagnostic[];
  milliseconds: number;
}

/** Converts one asset in memory, and records all that it touches. */
export async function runTask(
  host: Host,
  { root, store: storeFolder }: { root: string; store: string },
  { input, output, outDirs }: Task,
  { threads, ...options }: Conversion & { threads: number },
): Promise<Outcome> {
  const start = performance.now();
  const inputs: FileState[] = [];
  let files: Outcome["files"];
  const fileSystem: FileSystem = {
    stat: (path) => diskFileSystem.stat(under(root, path)),
    listFolder: (path) => diskFileSystem.listFolder(under(root, path)),
    async readFile(path): Promise<Uint8Array> {
      // Stamped before it is read, so that a change in between shows next time.
      const stamp = settledStampOf(system.stat(under(root, path)));
      const bytes = await diskFileSystem.readFile(under(root, path));
      inputs.push({ path, size: bytes.length, hash: await sha256(bytes), stamp });
      return bytes;
    },
    async writeFiles(written): Promise<void> {
      const whole = written.map(({ path, chunks }) => ({ path, bytes: concatBytes(chunks) }));
      files = await Promise.all(whole.map(async (file) => ({ ...file, hash: await sha256(file.bytes) })));
    },
  };
  const outDirsFrom: Reach["outDirsFrom"] = (folder) =>
    outDirs.map((outDir) => relative(under(root, folder), under(root, outDir))).filter((path) => path !== ".");
  const job = new Job(host, { ...options, fileSystem });
  const store = new Store(storeFolder);
  job.cached = (key, make) => store.get(key, make);
  const allowed = allowThreads(1);
  allowThreads(Math.min(threads, allowed));
  const errors = await guarded(async (interruptible) => {
    job.interruptible = interruptible;
    const settings: ConvertOptions & Reach = { ...options, outDirsFrom };
    const [{ figures }] = (await runConversion(job, input, output, settings)).outputs;
    files!.at(-1)!.figures = figures;
  }, options.timeout).then(() => [], (error) => [{ ...failureOf(error, input), stack: stackOf(error) }]);
  allowThreads(allowed);
  store.close();
  // Copies, since an asset that ran out of time may still be at work.
  return {
    files: errors.length ? undefined : files,
    inputs: [...inputs],
    lookups: [...job.lookups],
    stored: [...store.used],
    diagnostics: [...job.log.entries, ...errors],
    milliseconds: performance.now() - start,
  };
}
