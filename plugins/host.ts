import type { Host } from "../core/pipeline/job.ts";
import { Registry } from "../core/plugin/registry.ts";
import { FORMATS, PASSES } from "./catalog.ts";

/** The built-in formats, passes and fit, as the core is handed them. */
export const host: Host = {
  registry: new Registry(FORMATS, PASSES),
  fit: async (scene, target, context) => (await import("./fit/mod.ts")).fit(scene, target, context),
};
