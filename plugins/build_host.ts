// This module is also the entry point of a build's workers. Finding it by its own URL survives packing and compiling,
// which rename or leave out a file that only a string refers to.
import type { BuildHost } from "../core/build/open.ts";
import { serve } from "../core/build/workers.ts";
import { host } from "./host.ts";

const WORKER_NAME = "meshkiln build";

export const buildHost: BuildHost = {
  ...host,
  spawnWorker: () => new Worker(import.meta.url, { type: "module", name: WORKER_NAME }),
};

if ((globalThis as { name?: string }).name === WORKER_NAME) serve(host);
