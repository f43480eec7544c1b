// This module is also the entry point of a build's workers. Finding it by its own URL survives packing and compiling,
// which rename or leave out a file that only a string refers to.
import type { BuildHost } from "../core/build/open.ts";
import { openProject } from "../core/build/project.ts";
import { host } from "./host.ts";

export const buildHost: BuildHost = { ...host, workerUrl: import.meta.url };

// Only the main thread has a main module, and it can go without the code for workers until it starts one.
if (!globalThis.Deno.mainModule) {
  (await import("../core/build/workers.ts")).serve((source) => openProject(host, source));
}
