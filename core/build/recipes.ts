// Turns a config into what each output is made with.
import { type Diagnostic, DiagnosticLog } from "../diagnostics.ts";
import { moduleUrlOf } from "../io/module_url.ts";
import { toPath } from "../io/paths.ts";
import { combineBudgets } from "../pipeline/budget.ts";
import { choosePasses, chooseReader, chooseWriter } from "../pipeline/choose.ts";
import { noteIdlePasses } from "../pipeline/idle_passes.ts";
import { type Host, Job } from "../pipeline/job.ts";
import { loadPlugins } from "../plugin/load.ts";
import type { PassStep } from "../plugin/pass.ts";
import type { Config } from "./config.ts";
import { asBuiltIn } from "./portable.ts";
import type { Conversion } from "./run_task.ts";
import type { BuildOptions } from "./types.ts";

/** What bears on a project besides its config. */
export interface Setting {
  root: string;
  /** The URLs of plugin modules besides the config's. */
  plugins: readonly string[];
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
  /** Whether it names only our own passes, formats and profiles. */
  isBuiltIn: boolean;
}

export interface Plan {
  recipes: Recipe[];
  manifest?: string;
  /** The URLs of the plugin modules that the config names. */
  pluginUrls: string[];
  diagnostics: Diagnostic[];
}

export interface Prepared {
  plan: Plan;
  /** One for each recipe. */
  conversions: Conversion[];
}

export async function prepare(host: Host, config: Config, setting: Setting): Promise<Prepared> {
  const { overrides } = setting;
  const { targets, manifest, plugins: named = [], profiles = [], ...ofConfig } = config;
  const pluginUrls = named.flatMap((plugin) => typeof plugin === "string" ? moduleUrlOf(plugin, setting.root) : []);
  const ownPlugins = [
    ...named.filter((plugin) => typeof plugin !== "string"),
    ...profiles,
    ...await loadPlugins(pluginUrls),
  ];
  const addedPlugins = await loadPlugins(setting.plugins);
  const plugins = [...ownPlugins, ...addedPlugins];
  const byKind = {
    plugins: plugins.filter((plugin) => plugin?.kind !== "profile"),
    profiles: plugins.filter((plugin) => plugin?.kind === "profile"),
  };
  const { registry } = new Job(host, { ...byKind, limits: config.limits });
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
      const measured = options.budget ?? (manifest || setting.hasManifest ? {} : undefined);
      conversions.push({ ...options, ...byKind, budget: measured, timeout });
      running.push(...options.passes, ...profile?.passes ?? []);
      const builtInPasses = await Promise.all(options.passes.map((step) => asBuiltIn(host, step)));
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
        isBuiltIn: plugins.length === 0 && builtInPasses.every(Boolean) &&
          [to, options.from, options.profile].every((choice) => typeof choice !== "object"),
      });
    }
  }
  const log = new DiagnosticLog();
  noteIdlePasses(addedPlugins, running, log.reporter(), "a target's `passes`");
  return { plan: { recipes, manifest, pluginUrls, diagnostics: log.entries }, conversions };
}

/** The fields of all layers. A later one wins, unless it is undefined. */
function layered<A, B, C, D>(...layers: [A, B, C, D]): A & B & C & D {
  const fields = layers.flatMap((layer) => Object.entries(layer as object));
  return Object.fromEntries(fields.filter(([, value]) => value !== undefined)) as A & B & C & D;
}

/** Gives text to the option values that JSON would drop or confuse. */
export function spellOut(key: string, value: unknown): unknown {
  if (key === "~standard") return undefined;
  if (value instanceof Map || value instanceof Set) return [...value];
  const opaque = typeof value === "function" || typeof value === "bigint" || value instanceof RegExp;
  return opaque || (typeof value === "number" && !Number.isFinite(value)) ? String(value) : value;
}
