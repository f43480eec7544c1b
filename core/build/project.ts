// The side of a build that runs users' code. Everything it hands back can cross from a worker.
import type { Diagnostic } from "../diagnostics.ts";
import { failureOf, MeshkilnError, stackOf } from "../errors.ts";
import { concatBytes } from "../io/bytes.ts";
import { diskFileSystem } from "../io/disk.ts";
import type { FileSystem } from "../io/file_system.ts";
import { moduleUrlOf } from "../io/module_url.ts";
import { choosePasses, chooseReader, chooseWriter } from "../pipeline/choose.ts";
import { runConversion } from "../pipeline/convert.ts";
import type { Lookup } from "../pipeline/input_files.ts";
import { type Host, Job } from "../pipeline/job.ts";
import type { ConvertOptions } from "../pipeline/types.ts";
import { loadFailure } from "../plugin/blame.ts";
import { loadPlugins } from "../plugin/load.ts";
import { checkConfig } from "./check_config.ts";
import type { Config } from "./config.ts";
import { type FileState, settledStampOf, sha256, under } from "./file_state.ts";

/** Where a project comes from. */
export interface ProjectSource {
  root: string;
  /** The config, or the path of its module. */
  config: Config | string;
  /** The URLs of plugin modules besides the config's. */
  plugins: readonly string[];
  strict: boolean;
}

/** One output of one target. */
export interface Recipe {
  target: string;
  named: boolean;
  globs: string[];
  outDir: string;
  /** What replaces an input's extension. */
  ending: string;
  /** Every setting that bears on the result, as text. */
  settings: string;
}

export interface Plan {
  recipes: Recipe[];
  manifest?: string;
  /** The URLs of the plugin modules that the config names. */
  pluginUrls: string[];
}

export interface Task {
  recipe: number;
  input: string;
  output: string;
}

export interface Outcome {
  /** Absent after a failure. The model is last. */
  files?: { path: string; bytes: Uint8Array; hash: string }[];
  inputs: FileState[];
  lookups: Lookup[];
  diagnostics: Diagnostic[];
  milliseconds: number;
}

/** A loaded config, in this thread or another. */
export interface Project {
  plan: Plan;
  /** Converts one asset in memory. It reports a failure and does not throw. */
  run(task: Task): Promise<Outcome>;
  close(): void;
}

export async function openProject(host: Host, source: ProjectSource): Promise<Project> {
  const config = typeof source.config === "string" ? await importConfig(source.config) : source.config;
  checkConfig(config);
  const pluginUrls = (config.plugins ?? []).flatMap((plugin) =>
    typeof plugin === "string" ? moduleUrlOf(plugin, source.root) : []
  );
  const plugins = [
    ...(config.plugins ?? []).filter((plugin) => typeof plugin !== "string"),
    ...await loadPlugins([...pluginUrls, ...source.plugins]),
  ];
  const { limits, allowOutside } = config;
  const shared = { limits, allowOutside, strict: source.strict || (config.strict ?? false) };
  const { registry } = new Job(host, { plugins, limits });
  const recipes: Recipe[] = [];
  const conversions: ConvertOptions[] = [];
  for (const target of config.targets) {
    const { from, readOptions, verify } = target;
    if (from) await chooseReader(registry, from, target);
    for (const output of target.outputs ?? [{ format: target.format!, writeOptions: target.writeOptions }]) {
      const { format: to, writeOptions, outDir = target.outDir, suffix = "" } = output;
      const passes = await choosePasses(registry, [...target.passes ?? [], ...output.passes ?? []]);
      const { extension } = await chooseWriter(registry, undefined, { to, writeOptions });
      const conversion = { ...shared, from, readOptions, passes, to, writeOptions, verify };
      conversions.push({ ...conversion, plugins });
      recipes.push({
        target: target.name ?? target.outDir,
        named: target.name !== undefined,
        globs: [target.input].flat(),
        outDir,
        ending: `${suffix}.${extension}`,
        settings: JSON.stringify([conversion, plugins.map(({ name }) => name)], spellOut),
      });
    }
  }
  return {
    plan: { recipes, manifest: config.manifest, pluginUrls },
    run: (task) => runTask(host, source.root, task, conversions[task.recipe]),
    close(): void {},
  };
}

async function importConfig(path: string): Promise<unknown> {
  const module = await import(moduleUrlOf(path)).catch((cause) => {
    if (cause instanceof MeshkilnError) throw cause;
    throw new MeshkilnError("bad-config", `cannot load it: ${loadFailure(cause)}`, { cause });
  });
  if (module.default === undefined) {
    throw new MeshkilnError("bad-config", "it has no default export; add `export default defineConfig({ ... })`");
  }
  return module.default;
}

/** Gives text to the option values that JSON would drop or confuse. */
function spellOut(key: string, value: unknown): unknown {
  if (key === "~standard") return undefined;
  if (value instanceof Map || value instanceof Set) return [...value];
  const opaque = typeof value === "function" || typeof value === "bigint" || value instanceof RegExp;
  return opaque || (typeof value === "number" && !Number.isFinite(value)) ? String(value) : value;
}

async function runTask(host: Host, root: string, { input, output }: Task, options: ConvertOptions): Promise<Outcome> {
  const start = performance.now();
  const inputs: FileState[] = [];
  let files: Outcome["files"];
  const fileSystem: FileSystem = {
    stat: (path) => diskFileSystem.stat(under(root, path)),
    listFolder: (path) => diskFileSystem.listFolder(under(root, path)),
    async readFile(path): Promise<Uint8Array> {
      // Stamped before it is read, so that a change in between shows next time.
      const stamp = settledStampOf(Deno.statSync(under(root, path)));
      const bytes = await diskFileSystem.readFile(under(root, path));
      inputs.push({ path, size: bytes.length, hash: await sha256(bytes), stamp });
      return bytes;
    },
    async writeFiles(written): Promise<void> {
      const whole = written.map(({ path, chunks }) => ({ path, bytes: concatBytes(chunks) }));
      files = await Promise.all(whole.map(async (file) => ({ ...file, hash: await sha256(file.bytes) })));
    },
  };
  const job = new Job(host, { ...options, fileSystem });
  const errors = await runConversion(job, input, output, options).then(
    () => [],
    (error) => [{ ...failureOf(error, input), stack: stackOf(error) }],
  );
  const diagnostics = [...job.log.entries, ...errors];
  return { files, inputs, lookups: job.lookups, diagnostics, milliseconds: performance.now() - start };
}
