import type { BuildHost } from "../core/build/open.ts";
import { Registry } from "../core/plugin/registry.ts";
import { FORMATS, PASSES } from "./catalog.ts";

/** The built-in formats, passes and fit, as the core is handed them. */
export const host: BuildHost = {
  registry: new Registry(FORMATS, PASSES),
  fit: async (scene, target, context) => (await import("./fit/mod.ts")).fit(scene, target, context),
  spawnWorker: () => new Worker(new URL("./build_worker.ts", import.meta.url), { type: "module" }),
};
