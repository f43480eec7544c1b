import { choosePasses, chooseWriter } from "../core/pipeline/choose.ts";
import { readBack } from "../core/pipeline/encoded.ts";
import { Job } from "../core/pipeline/job.ts";
import { type ReadResult, readScene } from "../core/pipeline/read.ts";
import { runPasses } from "../core/pipeline/transform.ts";
import { writeScene } from "../core/pipeline/write.ts";
import type { ReadOptions, WriteOptions } from "../mod.ts";
import { host } from "../plugins/host.ts";
import { sourceOf } from "./flags.ts";

/**
 * Reads a file named on the command line and runs passes over it, for commands that show a scene. With a profile, the
 * scene is what the profile's first format holds of that.
 */
export async function loadScene(
  word: string,
  passes: string[],
  options: ReadOptions & Pick<WriteOptions, "profile">,
): Promise<ReadResult & { job: Job }> {
  const job = new Job(host, options);
  const steps = await choosePasses(job.registry, passes);
  const writer = options.profile === undefined ? undefined : await chooseWriter(job.registry, undefined, options);
  const result = await readScene(job, sourceOf(word), options);
  await runPasses(job, result, [...steps, ...writer?.profile?.passes ?? []]);
  if (writer) {
    await writeScene(job, result.scene, null, writer, async (encoded) => {
      if (writer.format.read) result.scene = await readBack(job, encoded, writer.format);
    });
  }
  job.enforceStrict(result.file);
  return { ...result, job };
}
