import { DiagnosticLog } from "../diagnostics.ts";
import { failureOf, MeshkilnError } from "../errors.ts";
import { diskFileSystem } from "../io/disk.ts";
import { folderOf } from "../io/paths.ts";
import { VERSION } from "../version.ts";
import { Cache, CACHE_FOLDER, type Entry } from "./cache.ts";
import type { Config } from "./config.ts";
import { sha256, under } from "./file_state.ts";
import { freshnessTest } from "./freshness.ts";
import { splitGlob } from "./glob.ts";
import { writeManifest } from "./manifest.ts";
import { type BuildHost, CONFIG_NAME, open, type OpenedProject } from "./open.ts";
import { Outputs } from "./outputs.ts";
import { runAll } from "./pool.ts";
import type { Outcome, Task } from "./project.ts";
import { Sources } from "./sources.ts";
import { tasksOf } from "./tasks.ts";
import type { BuildOptions, BuildReport, BuiltAsset } from "./types.ts";

// A killed build loses at most this much of its record.
const SAVE_INTERVAL_MS = 2000;

/** The folders in which a change could alter a build, each with whether its subfolders count too. */
export type WatchList = Map<string, boolean>;

/** Runs a build. It throws for a fault of the config, and reports a fault of an asset. `watched` is filled either way. */
export async function runBuild(
  host: BuildHost,
  config: Config | string | URL = CONFIG_NAME,
  options: BuildOptions = {},
  watched?: WatchList,
): Promise<BuildReport> {
  const start = performance.now();
  if (options.jobs !== undefined && !(Number.isInteger(options.jobs) && options.jobs >= 1)) {
    throw new MeshkilnError("bad-option", `jobs must be a whole number of 1 or more, but is ${options.jobs}`);
  }
  const sources = new Sources();
  const watch = (folder: string, deep = false): void =>
    void watched?.set(folder, deep || (watched.get(folder) ?? false));
  const opened = await open(host, config, options, sources).finally(() =>
    sources.paths.forEach((path) => watch(folderOf(path)))
  );
  const { root, project } = opened;
  const cache = new Cache(root, opened.name);
  try {
    for (const glob of project.plan.recipes.flatMap(({ globs }) => globs)) {
      if (!glob.startsWith("!")) watch(under(root, splitGlob(glob)[0]), true);
    }
    if (!options.dryRun) await cache.lock();
    await cache.load();
    const report = await new Build(opened, cache, options).run();
    for (const { inputs, lookups } of watched ? cache.entries.values() : []) {
      for (const folder of [...inputs.map(({ path }) => folderOf(path)), ...lookups.map(({ folder }) => folder)]) {
        watch(under(root, folder));
      }
    }
    return { ...report, milliseconds: performance.now() - start };
  } finally {
    cache.unlock();
    project.close();
  }
}

class Build {
  readonly #opened: OpenedProject;
  readonly #cache: Cache;
  readonly #options: BuildOptions;
  readonly #outputs: Outputs;
  readonly #assets = new Map<Task, BuiltAsset>();
  #keys: string[] = [];

  constructor(opened: OpenedProject, cache: Cache, options: BuildOptions) {
    [this.#opened, this.#cache, this.#options] = [opened, cache, options];
    this.#outputs = new Outputs(opened.root, diskFileSystem, cache.entries.values());
  }

  async run(): Promise<Omit<BuildReport, "milliseconds">> {
    const { root, code, project: { plan } } = this.#opened;
    const { targets = [], dryRun = false, manifest = plan.manifest } = this.#options;
    const { entries } = this.#cache;
    const log = new DiagnosticLog();
    const tasks = tasksOf(root, plan, targets, (path) => this.#outputs.wasWritten(path), log.reporter());
    this.#keys = await Promise.all(plan.recipes.map(({ settings }) => sha256(`${VERSION} ${code} ${settings}`)));
    if (this.#cache.interrupted) this.#outputs.sweep([CACHE_FOLDER, ...plan.recipes.map(({ outDir }) => outDir)]);

    const planned = new Set(tasks.map(({ output }) => output));
    for (const [output, { target }] of entries) {
      if (!planned.has(output) && (targets.length === 0 || targets.includes(target))) entries.delete(output);
    }
    const stale = await this.#findStale(tasks);
    if (!dryRun) await this.#convert(stale);
    const removed = await this.#outputs.clean(entries.values(), dryRun);
    if (!dryRun) await this.#cache.save();
    if (!dryRun && manifest) await writeManifest(diskFileSystem, under(root, manifest), entries.values());
    const assets = [...this.#assets.values()];
    return { ok: assets.every(({ status }) => status !== "failed"), assets, removed, diagnostics: log.entries };
  }

  async #findStale(tasks: Task[]): Promise<Task[]> {
    const isFresh = freshnessTest(this.#opened.root);
    const stale: Task[] = [];
    for (const task of tasks) {
      const entry = this.#cache.entries.get(task.output);
      const matches = !this.#options.force && entry?.key === this.#keys[task.recipe] && entry.input === task.input;
      const fresh = matches && await isFresh(entry) ? entry : undefined;
      this.#assets.set(task, this.#assetOf(task, fresh ? "cached" : "pending", fresh));
      for (const path of [task.input, ...fresh?.inputs.map(({ path }) => path) ?? []]) this.#outputs.protect(path);
      if (fresh) this.#outputs.claim(task.input, fresh.outputs);
      else stale.push(task);
    }
    return stale;
  }

  async #convert(stale: Task[]): Promise<void> {
    let done = 0;
    let savedAt = performance.now();
    await runAll(this.#opened, stale, this.#options.jobs ?? navigator.hardwareConcurrency, async (task, outcome) => {
      const entry = await this.#entryOf(task, outcome);
      this.#cache.entries.set(task.output, entry);
      const asset = {
        ...this.#assetOf(task, entry.key ? "built" : "failed", entry),
        milliseconds: outcome.milliseconds,
      };
      this.#assets.set(task, asset);
      this.#options.onProgress?.(asset, ++done, stale.length);
      if (performance.now() - savedAt < SAVE_INTERVAL_MS) return;
      await this.#cache.save();
      savedAt = performance.now();
    });
  }

  /** Stores an asset's files. After a failure, the old ones stay in place and on record. */
  async #entryOf(task: Task, { files, inputs, lookups, diagnostics }: Outcome): Promise<Entry> {
    const { target } = this.#opened.project.plan.recipes[task.recipe];
    const outputs = this.#cache.entries.get(task.output)?.outputs ?? [];
    const failed: Entry = { target, input: task.input, key: "", inputs, lookups, outputs, diagnostics };
    for (const { path } of inputs) this.#outputs.protect(path);
    try {
      return files
        ? { ...failed, key: this.#keys[task.recipe], outputs: await this.#outputs.store(task.input, files) }
        : failed;
    } catch (error) {
      return { ...failed, diagnostics: [...diagnostics, failureOf(error, task.input)] };
    }
  }

  #assetOf({ recipe, input, output }: Task, status: BuiltAsset["status"], entry?: Entry): BuiltAsset {
    const sizeOf = (files: { size: number }[] = []): number => files.reduce((sum, { size }) => sum + size, 0);
    return {
      target: this.#opened.project.plan.recipes[recipe].target,
      input,
      output,
      status,
      inputSize: sizeOf(entry?.inputs),
      outputSize: status === "failed" ? 0 : sizeOf(entry?.outputs),
      milliseconds: 0,
      diagnostics: entry?.diagnostics ?? [],
    };
  }
}
