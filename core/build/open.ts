import { MeshkilnError } from "../errors.ts";
import { moduleUrlOf } from "../io/module_url.ts";
import { fileNameOf, folderOf, toPath } from "../io/paths.ts";
import { resolve } from "../io/system_paths.ts";
import { attributed, type Host } from "../pipeline/job.ts";
import { VERSION } from "../version.ts";
import { keptAt } from "./cache.ts";
import type { Config } from "./config.ts";
import { sha256, statOrNothing } from "./file_state.ts";
import { packConfig } from "./portable.ts";
import { openProject, type Project, type ProjectSource } from "./project.ts";
import type { Sources } from "./sources.ts";
import { forgetful, type Remember, Store } from "./store.ts";
import type { BuildOptions } from "./types.ts";

export const CONFIG_NAME = "meshkiln.config.ts";

/** What a build is handed from outside the core. */
export interface BuildHost extends Host {
  /** The module that calls `serve` when it finds itself in a build's worker. */
  workerUrl: string;
}

/** Only that has a main module, and asking Node's module for threads would load it. */
export const isMainThread = (): boolean => Boolean(Deno.mainModule);

export interface OpenedProject {
  root: string;
  /** What tells this config's cache from that of another in the same folder. */
  name: string;
  project: Project;
  /** Whether `project` is open in a worker. */
  inWorker: boolean;
  /** For each recipe, a hash of its settings, our version and the users' code. */
  keys: string[];
  /** Opens the project again in a worker. Absent for a config that cannot be sent to one. */
  openAnother?(): Promise<Project>;
  /** Keeps what is slow to work out, so that a build with no change loads little. */
  remember: Remember;
  /** The names of those results in the store. */
  stored: ReadonlySet<string>;
}

// A thread imports a module only once, so after the first build only a new worker sees users' code as it is now.
let hasImported = false;

/** Loads a config. `sources` learns every module that it depends on, even when loading fails. */
export async function open(
  host: BuildHost,
  given: Config | string | URL,
  options: BuildOptions,
  sources: Sources,
): Promise<OpenedProject> {
  if (options.timeout !== undefined && !(options.timeout >= 0)) {
    throw new MeshkilnError("bad-option", `timeout must be 0 or more seconds, but is ${options.timeout}`);
  }
  const isModule = typeof given === "string" || given instanceof URL;
  const file = isModule ? toPath(given) : undefined;
  const config = isModule ? resolve(file!) : given;
  const root = typeof config === "string" ? folderOf(config) : resolve(options.root ?? ".");
  const plugins = (options.plugins ?? []).map((specifier) => moduleUrlOf(specifier));
  // A config that is an object was written in the running script, whose code therefore counts.
  const entry = typeof config === "string" ? moduleUrlOf(config) : Deno.mainModule;
  const place = { root, name: fileNameOf(toPath(new URL(entry))) };
  const overrides = {
    strict: options.strict || undefined,
    timeout: options.timeout,
    texturePaths: options.texturePaths,
  };
  const source: ProjectSource = {
    root,
    config,
    plugins,
    store: keptAt(place, "store"),
    overrides,
    hasManifest: Boolean(options.manifest),
  };
  const portable = typeof config === "string" ? config : await packConfig(host, config);
  const openAnother = portable === undefined
    ? undefined
    : () =>
      attributed({ file }, async () =>
        (await import("./workers.ts")).openInWorker(host.workerUrl, { ...source, config: portable }));
  const isMissing = file !== undefined && statOrNothing(file)?.kind !== "file";
  const store = new Store(source.store);
  const remember = options.dryRun || options.force || isMissing ? forgetful : store.remember;
  await sources.add([entry, ...plugins], remember);
  if (isMissing) throw new MeshkilnError("not-found", "no such config; `meshkiln init` writes one", { file });
  const imports = typeof config === "string" || plugins.length > 0 || Boolean(config?.plugins?.length);
  const inWorker = openAnother !== undefined && imports && hasImported;
  hasImported = true;
  const project = await (inWorker ? openAnother() : attributed({ file }, () => openProject(host, source, remember)));
  await sources.add(project.plan.pluginUrls, remember);
  sources.addProjectFiles(root);
  const code = await sources.hash();
  const keys = await Promise.all(project.plan.recipes.map(({ settings }) => sha256(`${VERSION} ${code} ${settings}`)));
  return { ...place, project, inWorker, keys, openAnother, remember, stored: store.used };
}
