import { MeshkilnError } from "../errors.ts";
import { moduleUrlOf } from "../io/module_url.ts";
import { toPath } from "../io/paths.ts";
import { basename, dirname, resolve } from "../io/system_paths.ts";
import { attributed, type Host } from "../pipeline/job.ts";
import type { Config } from "./config.ts";
import { statOrNothing } from "./file_state.ts";
import { openProject, type Project, type ProjectSource } from "./project.ts";
import type { Sources } from "./sources.ts";
import type { BuildOptions } from "./types.ts";
import { openInWorker } from "./workers.ts";

export const CONFIG_NAME = "meshkiln.config.ts";

/** What a build is handed from outside the core. */
export interface BuildHost extends Host {
  spawnWorker(): Worker;
}

export interface OpenedProject {
  root: string;
  /** What tells this config's cache from that of another in the same folder. */
  name: string;
  project: Project;
  /** A hash of the users' code. */
  code: string;
  /** Opens the project again in a worker. Absent for a config that cannot be sent to one. */
  openAnother?(): Promise<Project>;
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
  const isModule = typeof given === "string" || given instanceof URL;
  const file = isModule ? toPath(given) : undefined;
  const config = isModule ? resolve(file!) : given;
  const root = toPath(typeof config === "string" ? dirname(config) : resolve(options.root ?? "."));
  const plugins = (options.plugins ?? []).map((specifier) => moduleUrlOf(specifier));
  const source: ProjectSource = { root, config, plugins, strict: options.strict ?? false };
  // A config that is an object was written in the running script, whose code therefore counts.
  const entry = typeof config === "string" ? moduleUrlOf(config) : Deno.mainModule;
  await sources.add([entry, ...plugins], root);
  if (file !== undefined && !statOrNothing(file)?.isFile) {
    throw new MeshkilnError("not-found", "no such config; `meshkiln init` writes one", { file });
  }
  const openAnother = isPortable(source)
    ? () => attributed({ file }, () => openInWorker(host.spawnWorker, source))
    : undefined;
  const mayBeStale = openAnother && hasImported;
  hasImported = true;
  const project = await (mayBeStale ? openAnother() : attributed({ file }, () => openProject(host, source)));
  await sources.add(project.plan.pluginUrls, root);
  return { root, name: basename(toPath(new URL(entry))), project, code: await sources.hash(), openAnother };
}

function isPortable(source: ProjectSource): boolean {
  try {
    structuredClone(source);
    return true;
  } catch {
    return false;
  }
}
