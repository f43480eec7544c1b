// The side of a build that runs users' code. Everything it hands back can cross from a worker.
import { MeshkilnError } from "../errors.ts";
import { moduleUrlOf } from "../io/module_url.ts";
import type { Host } from "../pipeline/job.ts";
import type { JobOptions } from "../pipeline/types.ts";
import { loadFailure } from "../plugin/blame.ts";
import { importUserModule } from "../plugin/user_module.ts";
import { checkConfig } from "./check_config.ts";
import { divertExit } from "./exits.ts";
import { isPlainData, unpackConfig } from "./portable.ts";
import { type Plan, prepare, type Prepared, type Setting, spellOut } from "./recipes.ts";
import type { Outcome, Task } from "./run_task.ts";
import { forgetful, type Remember } from "./store.ts";

/** Where a project comes from. */
export interface ProjectSource extends Setting {
  /** The config, packed or not, or the path of its module. */
  config: object | string;
  /** The folder of its store. */
  store: string;
}

/** A loaded config, in this thread or another. */
export interface Project {
  plan: Plan;
  /** Converts one asset in memory. It may use that many `threads`. It reports a failure and does not throw. */
  run(task: Task, threads: number, onWork?: JobOptions["onWork"]): Promise<Outcome>;
  close(): void;
}

/** A config that exits fails. Telling its call from one of the running script's would need Node's modules loaded. */
export function openProject(host: Host, source: ProjectSource, remember: Remember = forgetful): Promise<Project> {
  const { promise: failure, reject: fail } = Promise.withResolvers<never>();
  const restore = divertExit(Deno, () => fail);
  return Promise.race([failure, load(host, source, remember)]).finally(restore);
}

async function load(host: Host, source: ProjectSource, remember: Remember): Promise<Project> {
  const { config: given, plugins, overrides, hasManifest } = source;
  const config = await (typeof given === "string" ? importConfig(given) : unpackConfig(host, given));
  checkConfig(config);
  let preparing: Promise<Prepared> | undefined;
  const prepared = (): Promise<Prepared> => preparing ??= prepare(host, config, source);
  const makePlan = async (): Promise<Plan> => (await prepared()).plan;
  // Planning loads every pass and format that is named. With no code of the user's, the same words give the same plan.
  const isOnlyWords = isPlainData(config) && !config.plugins?.length && plugins.length === 0;
  return {
    plan:
      await (isOnlyWords
        ? remember(`plan ${JSON.stringify([config, overrides, hasManifest], spellOut)}`, makePlan)
        : makePlan()),
    async run(task, threads, onWork): Promise<Outcome> {
      const [{ runTask }, { conversions }] = await Promise.all([import("./run_task.ts"), prepared()]);
      return await runTask(host, source, task, { ...conversions[task.recipe], threads, onWork });
    },
    close(): void {},
  };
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
