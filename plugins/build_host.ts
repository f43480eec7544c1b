// This module is also the entry point of a build's workers. Finding it by its own URL survives packing and compiling,
// which rename or leave out a file that only a string refers to.
import { type BuildHost, isMainThread } from "../core/build/open.ts";
import { openProject } from "../core/build/project.ts";
import { host } from "./host.ts";

export const buildHost: BuildHost = { ...host, workerUrl: import.meta.url };

// The main thread can go without the code for workers until it starts one.
if (!isMainThread()) (await import("../core/build/workers.ts")).serve((source) => openProject(host, source));
