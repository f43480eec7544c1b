import { choosePasses } from "../core/pipeline/choose.ts";
import { Job } from "../core/pipeline/job.ts";
import { type ReadResult, readScene } from "../core/pipeline/read.ts";
import { runPasses } from "../core/pipeline/transform.ts";
import type { ReadOptions } from "../mod.ts";
import { host } from "../plugins/host.ts";
import { sourceOf } from "./flags.ts";

/** Reads a file named on the command line and runs passes over it, for commands that show a scene. */
export async function loadScene(
  word: string,
  passes: string[],
  options: ReadOptions,
): Promise<ReadResult & { job: Job }> {
  const job = new Job(host, options);
  const steps = await choosePasses(job.registry, passes);
  const result = await readScene(job, sourceOf(word), options);
  await runPasses(job, result, steps);
  job.enforceStrict(result.file);
  return { ...result, job };
}
