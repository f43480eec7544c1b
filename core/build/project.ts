// The side of a build that runs users' code. Everything it hands back can cross from a worker.
import { type Diagnostic, DiagnosticLog } from "../diagnostics.ts";
import { MeshkilnError } from "../errors.ts";
import { moduleUrlOf } from "../io/module_url.ts";
import { toPath } from "../io/paths.ts";
import { combineBudgets } from "../pipeline/budget.ts";
import { choosePasses, chooseReader, chooseWriter } from "../pipeline/choose.ts";
import { noteIdlePasses } from "../pipeline/idle_passes.ts";
import { type Host, Job } from "../pipeline/job.ts";
import type { JobOptions } from "../pipeline/types.ts";
import { loadFailure } from "../plugin/blame.ts";
import { loadPlugins } from "../plugin/load.ts";
import type { PassStep } from "../plugin/pass.ts";
import { importUserModule } from "../plugin/user_module.ts";
import { checkConfig } from "./check_config.ts";
import type { Config } from "./config.ts";
import { guarded } from "./guard.ts";
import type { Conversion, Outcome, Task } from "./run_task.ts";
import type { BuildOptions } from "./types.ts";

/** Where a project comes from. */
export interface ProjectSource {
  root: string;
  /** The config, or the path of its module. */
  config: Config | string;
  /** The URLs of plugin modules besides the config's. */
  plugins: readonly string[];
  /** The folder of its store. */
  store: string;
  /** What the caller sets over the config. */
  overrides: Pick<BuildOptions, "strict" | "timeout" | "texturePaths">;
  /** Whether the caller asks for a manifest, which lists the figures of each model. */
  hasManifest: boolean;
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
  texturePaths: string[];
  /** In seconds. */
  timeout?: number;
  /** Whether it names only our own passes and formats. */
  isBuiltIn: boolean;
}

export interface Plan {
  recipes: Recipe[];
  manifest?: string;
  /** The URLs of the plugin modules that the config names. */
  pluginUrls: string[];
  diagnostics: Diagnostic[];
}

/** A loaded config, in this thread or another. */
export interface Project {
  plan: Plan;
  /** Converts one asset in memory. It reports a failure and does not throw. */
  run(task: Task, onWork?: JobOptions["onWork"]): Promise<Outcome>;
  close(): void;
}

export function openProject(host: Host, source: ProjectSource): Promise<Project> {
  return guarded(() => load(host, source));
}

async function load(host: Host, { config: given, overrides, ...source }: ProjectSource): Promise<Project> {
  const config = typeof given === "string" ? await importConfig(given) : given;
  checkConfig(config);
  const { targets, manifest, plugins: named = [], ...ofConfig } = config;
  const pluginUrls = named.flatMap((plugin) => typeof plugin === "string" ? moduleUrlOf(plugin, source.root) : []);
  const ownPlugins = [...named.filter((plugin) => typeof plugin !== "string"), ...await loadPlugins(pluginUrls)];
  const addedPlugins = await loadPlugins(source.plugins);
  const plugins = [...ownPlugins, ...addedPlugins];
  const { registry } = new Job(host, { plugins, limits: config.limits });
  const recipes: Recipe[] = [];
  const conversions: Conversion[] = [];
  const running: PassStep[] = [];
  for (const { name, input, outDir: targetDir, outputs, format, writeOptions, ...ofTarget } of targets) {
    if (ofTarget.from) await chooseReader(registry, ofTarget.from, ofTarget);
    for (const output of outputs ?? [{ format: format!, writeOptions }]) {
      const { format: to, outDir = targetDir, suffix = "", ...ofOutput } = output;
      // Every field that is not picked out above is an option of `convert`, and so reaches the key and Ninja's edges.
      const { timeout, ...options } = {
        ...layered(ofConfig, ofTarget, ofOutput, overrides),
        to,
        budget: (ofTarget.budget ?? ofOutput.budget) && combineBudgets([ofTarget.budget, ofOutput.budget]),
        passes: await choosePasses(registry, [...ofTarget.passes ?? [], ...ofOutput.passes ?? []]),
        texturePaths: [overrides, ofTarget, ofConfig].flatMap(({ texturePaths = [] }) => texturePaths.map(toPath)),
      };
      const { extension, options: written, profile, budget } = await chooseWriter(registry, undefined, options);
      // Any budget has an output measured. One for the manifest's sake changes no output, so it stays out of the key.
      const measured = options.budget ?? (manifest || source.hasManifest ? {} : undefined);
      conversions.push({ ...options, budget: measured, plugins, timeout });
      running.push(...options.passes, ...profile?.passes ?? []);
      recipes.push({
        target: name ?? targetDir,
        named: name !== undefined,
        globs: [input].flat(),
        outDir: toPath(outDir),
        ending: `${suffix}.${extension}`,
        settings: JSON.stringify(
          [options, plugins.map(({ name }) => name), profile && [profile, written, budget]],
          spellOut,
        ),
        texturePaths: options.texturePaths,
        timeout,
        isBuiltIn: plugins.length === 0 && [to, ofTarget.from].every((format) => typeof format !== "object") &&
          options.passes.every((step) => host.registry.passes.some(({ name }) => name === step.name)),
      });
    }
  }
  const log = new DiagnosticLog();
  noteIdlePasses(addedPlugins, running, log.reporter(), "a target's `passes`");
  return {
    plan: { recipes, manifest, pluginUrls, diagnostics: log.entries },
    async run(task, onWork): Promise<Outcome> {
      const { runTask } = await import("./run_task.ts");
      return await runTask(host, source, task, { ...conversions[task.recipe], onWork });
    },
    close(): void {},
  };
}

/** The fields of all layers. A later one wins, unless it is undefined. */
function layered<A, B, C, D>(...layers: [A, B, C, D]): A & B & C & D {
  const fields = layers.flatMap((layer) => Object.entries(layer as object));
  return Object.fromEntries(fields.filter(([, value]) => value !== undefined)) as A & B & C & D;
}

async function importConfig(path: string): Promise<unknown> {
  const module = await importUserModule(moduleUrlOf(path)).catch((cause) => {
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
