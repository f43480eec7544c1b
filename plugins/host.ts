import type { Host } from "../core/pipeline/job.ts";
import { Registry } from "../core/plugin/registry.ts";
import { FORMATS, PASSES, PROFILES } from "./catalog.ts";

/** The built-in formats, passes, profiles and fit, as the core is handed them. */
export const host: Host = {
  registry: new Registry(FORMATS, PASSES, PROFILES),
  fit: async (scene, target, context) => (await import("./fit/mod.ts")).fit(scene, target, context),
};
