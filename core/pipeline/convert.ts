import { MeshkilnError } from "../errors.ts";
import { choosePasses, chooseWriter } from "./choose.ts";
import { type Host, Job, pathOf } from "./job.ts";
import { readScene } from "./read.ts";
import { runPasses } from "./transform.ts";
import type { ConvertOptions, Destination, Report, Source } from "./types.ts";
import { writeScene } from "./write.ts";

/** Read, the caller's passes, fit, write. */
export async function convertWith(
  host: Host,
  source: Source,
  destination: Destination,
  options: ConvertOptions,
): Promise<Report> {
  const job = new Job(host, options);
  const output = pathOf(destination);
  const writer = await chooseWriter(job.registry, output, options);
  const steps = await choosePasses(job.registry, options.passes ?? []);
  const { scene, file } = await readScene(job, source, options);
  if (output !== undefined) await refuseOverwritingInput(job, output);
  await runPasses(job, scene, steps, file);
  return job.report(await writeScene(job, scene, destination, writer));
}

async function refuseOverwritingInput(job: Job, output: string): Promise<void> {
  const there = await job.fileSystem.stat(output).catch(() => undefined);
  if (there?.kind !== "file" || !job.inputs.some(({ realPath }) => realPath === there.realPath)) return;
  throw new MeshkilnError("output-is-input", "writing here would replace an input; choose another output", {
    file: output,
  });
}
