import { DiagnosticLog } from "../diagnostics.ts";
import { failureOf, MeshkilnError } from "../errors.ts";
import { diskFileSystem } from "../io/disk.ts";
import { folderOf, toPath, under } from "../io/paths.ts";
import { relative } from "../io/system_paths.ts";
import { Cache, CACHE_FOLDER, type Entry, keptAt } from "./cache.ts";
import { clean, sweep } from "./clean.ts";
import type { Config } from "./config.ts";
import { foldersSearched, freshnessTest } from "./freshness.ts";
import { Ledger, type Written } from "./ledger.ts";
import { readManifest, writeManifest } from "./manifest.ts";
import { type BuildHost, CONFIG_NAME, open, type OpenedProject } from "./open.ts";
import { Outputs } from "./outputs.ts";
import { runAll } from "./pool.ts";
import type { Outcome, Task } from "./run_task.ts";
import { Sources } from "./sources.ts";
import { pruneStore } from "./store.ts";
import { outDirsOf, type Work, workOf } from "./tasks.ts";
import type { BuildOptions, BuildReport, BuiltAsset } from "./types.ts";
import type { WatchList } from "./watch_list.ts";

// A killed build loses at most this much of its record.
const SAVE_INTERVAL_MS = 2000;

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
  const opened = await open(host, config, options, sources)
    .finally(() => sources.paths.forEach((path) => watched?.addFile(path)));
  const cache = new Cache(opened.root, opened.name);
  try {
    if (!options.dryRun) await cache.lock();
    await cache.load();
    const report = await new Build(opened, cache, options).run(sources, watched);
    return { ...report, milliseconds: performance.now() - start };
  } finally {
    cache.unlock();
    opened.project.close();
  }
}

class Build {
  readonly #opened: OpenedProject;
  readonly #cache: Cache;
  readonly #options: BuildOptions;
  readonly #manifest?: string;
  readonly #ledger: Ledger;
  readonly #outputs: Outputs;
  readonly #assets = new Map<Task, BuiltAsset>();

  constructor(opened: OpenedProject, cache: Cache, options: BuildOptions) {
    [this.#opened, this.#cache, this.#options] = [opened, cache, options];
    const { manifest = opened.project.plan.manifest } = options;
    this.#manifest = manifest && under(opened.root, toPath(manifest));
    this.#ledger = new Ledger(opened.root, keptAt(opened, "written"));
    this.#outputs = new Outputs(opened.root, this.#ledger);
  }

  async run(sources: Sources, watched?: WatchList): Promise<Omit<BuildReport, "milliseconds">> {
    const { root, project: { plan } } = this.#opened;
    const { targets = [], dryRun = false } = this.#options;
    const log = new DiagnosticLog();
    for (const path of sources.opaque) {
      const message = "it imports a computed name, whose changes cannot be seen, so everything is converted each time";
      log.reporter({ file: relative(root, path) }).note("uncached", message);
    }
    await this.#ledger.load(() => this.#recoverLedger());
    if (watched) {
      for (const { globs } of plan.recipes) {
        globs.filter((glob) => glob[0] !== "!").forEach((glob) => watched.addGlob(glob));
      }
    }
    const visit = (folder: string): void => watched?.addFolder(under(root, folder));
    const isOurs = (path: string): boolean => this.#ledger.about(path).length > 0;
    const work = await workOf(this.#opened, targets, isOurs, log.reporter(), visit);
    for (const path of [...sources.paths, ...work.otherInputs]) this.#outputs.protect(path);
    this.#dropUnplanned(work);
    const stale = await this.#findStale(work.tasks);
    try {
      if (!dryRun) await this.#convert(stale);
    } finally {
      if (watched) await this.#watch(watched, work);
    }
    const removed = await this.#clean();
    if (!dryRun) await this.#save();
    const assets = [...this.#assets.values()];
    const ok = assets.every(({ status }) => status !== "failed");
    return { ok, assets, removed, diagnostics: [...plan.diagnostics, ...log.entries] };
  }

  #isSelected(target: string): boolean {
    return !this.#options.targets?.length || this.#options.targets.includes(target);
  }

  /** Without a ledger, the cache tells what we wrote. Without that too, the manifest does. */
  async #recoverLedger(): Promise<Written[]> {
    const { entries } = this.#cache;
    if (entries.size === 0 && this.#manifest) {
      const listed = await readManifest(diskFileSystem, this.#manifest);
      // Another config may have written it.
      return listed.filter(({ target }) =>
        this.#opened.project.plan.recipes.some((recipe) => recipe.target === target)
      );
    }
    return [...entries.values()].flatMap(({ target, input, outputs }) =>
      outputs.filter(({ found }) => !found).map((state) => ({ ...state, input, target }))
    );
  }

  #dropUnplanned({ tasks }: Work): void {
    const planned = new Set(tasks.map(({ output }) => output));
    for (const [output, { target, inputs }] of this.#cache.entries) {
      if (planned.has(output)) continue;
      if (this.#isSelected(target)) this.#cache.entries.delete(output);
      else for (const { path } of inputs) if (this.#ledger.about(path).length === 0) this.#outputs.protect(path);
    }
  }

  async #findStale(tasks: Task[]): Promise<Task[]> {
    const isFresh = freshnessTest(this.#opened.root);
    const stale: Task[] = [];
    for (const task of tasks) {
      const entry = this.#cache.entries.get(task.output);
      const matches = !this.#options.force && entry?.key === this.#opened.keys[task.recipe] &&
        entry.input === task.input && (!this.#manifest || entry.outputs.at(-1)?.figures);
      const fresh = matches && await isFresh(entry) ? entry : undefined;
      this.#assets.set(task, this.#assetOf(task, fresh ? "cached" : "pending", fresh));
      for (const path of [task.input, ...fresh?.inputs.map(({ path }) => path) ?? []]) this.#outputs.protect(path);
      if (fresh) this.#outputs.claim(task.input, fresh.outputs);
      else stale.push(task);
    }
    return stale;
  }

  async #convert(stale: Task[]): Promise<void> {
    const { root, project: { plan } } = this.#opened;
    if (this.#cache.interrupted) {
      sweep(root, [CACHE_FOLDER, ...outDirsOf(plan.recipes), ...this.#manifest ? [folderOf(this.#manifest)] : []]);
    }
    if (this.#options.force) {
      pruneStore(
        keptAt(this.#opened, "store"),
        this.#cache.entries.values().filter(({ target }) => !this.#isSelected(target)),
      );
    }
    let done = 0;
    let savedAt = performance.now();
    await runAll(this.#opened, stale, this.#options, async (task, outcome) => {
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
  async #entryOf(task: Task, { files, inputs, lookups, stored, diagnostics }: Outcome): Promise<Entry> {
    const recipe = this.#opened.project.plan.recipes[task.recipe];
    const { outputs = [], stored: storedBefore = [] } = this.#cache.entries.get(task.output) ?? {};
    const failed: Entry = {
      ...{ target: recipe.target, input: task.input, key: "", inputs, lookups, outputs, diagnostics },
      stored: [...new Set([...storedBefore, ...stored])],
    };
    for (const { path } of inputs) this.#outputs.protect(path);
    try {
      return files
        ? {
          ...failed,
          key: this.#opened.keys[task.recipe],
          stored,
          outputs: await this.#outputs.store(recipe, task.input, files),
        }
        : failed;
    } catch (error) {
      return { ...failed, diagnostics: [...diagnostics, failureOf(error, task.input)] };
    }
  }

  #clean(): Promise<string[]> {
    const { root, project: { plan } } = this.#opened;
    const unfinished = [...this.#assets.values()].filter(({ status }) => status === "failed" || status === "pending");
    const unfinishedInputs = new Set(unfinished.map(({ input }) => input));
    const known = new Set(
      this.#cache.entries.values().filter(({ outputs }) => outputs.length).map(({ input }) => input),
    );
    return clean({
      root,
      ledger: this.#ledger,
      wanted: new Set(this.#cache.entries.values().flatMap(({ outputs }) => outputs.map(({ path }) => path))),
      // An asset that fails keeps its old files, even if the cache has forgotten which those are.
      canJudge: ({ target, input }) => this.#isSelected(target) && (known.has(input) || !unfinishedInputs.has(input)),
      isSource: (path) => this.#outputs.isSource(path),
      outDirs: outDirsOf(plan.recipes),
      dryRun: this.#options.dryRun ?? false,
    });
  }

  async #save(): Promise<void> {
    const { entries } = this.#cache;
    await this.#cache.save();
    await this.#ledger.save();
    pruneStore(keptAt(this.#opened, "store"), [this.#opened, ...entries.values()]);
    if (!this.#manifest) return;
    await writeManifest(diskFileSystem, this.#manifest, entries.values(), (path) => this.#outputs.isSource(path));
  }

  async #watch(watched: WatchList, { tasks }: Work): Promise<void> {
    const { root, project: { plan } } = this.#opened;
    const entries = tasks.flatMap(({ output }) => this.#cache.entries.get(output) ?? []);
    const lookups = entries.flatMap(({ lookups }) => lookups);
    const files = entries.flatMap((
      { input, inputs, outputs },
    ) => [input, ...[...inputs, ...outputs].map(({ path }) => path)]);
    for (const path of new Set(files.concat(this.#manifest || []))) watched.addFile(under(root, path));
    for (const lookup of lookups) watched.addLookup(lookup);
    const texturePaths = plan.recipes.flatMap(({ texturePaths }) => texturePaths).map((folder) => under(root, folder));
    for (const folder of [...texturePaths, ...await foldersSearched(root, lookups)]) watched.addFolder(folder);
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
