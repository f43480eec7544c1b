import { DEFAULT_TOLERANCE } from "../diff/types.ts";
import { MeshkilnError } from "../errors.ts";
import { cloneScene } from "../scene/clone.ts";
import { choosePasses, chooseWriter } from "./choose.ts";
import type { Encoded } from "./encoded.ts";
import { type Job, pathOf } from "./job.ts";
import { readScene } from "./read.ts";
import type { Remake } from "./remakes.ts";
import { type Asset, runPasses } from "./transform.ts";
import type { ConvertOptions, Destination, Report, Source } from "./types.ts";
import { writeScene } from "./write.ts";

/** Read, the caller's passes, fit, write. */
export async function runConversion(
  job: Job,
  source: Source | (() => Promise<Asset>),
  destination: Destination,
  options: ConvertOptions,
): Promise<Report> {
  const output = pathOf(destination);
  const writer = await chooseWriter(job.registry, output, options);
  const steps = [...await choosePasses(job.registry, options.passes ?? []), ...writer.profile?.passes ?? []];
  const asset = typeof source === "function" ? await source() : await readScene(job, source, options);
  const { scene } = asset;
  if (output !== undefined) await refuseOverwritingInput(job, output);
  const original = options.verify ? cloneScene(scene) : undefined;
  const fromReading = job.log.entries;
  let remakes = (): Remake[] => [];
  const approve = original && (async (encoded: Encoded): Promise<void> => {
    const { tolerance = DEFAULT_TOLERANCE } = typeof options.verify === "object" ? options.verify : {};
    const { verifyOutput } = await import("./verify.ts");
    await verifyOutput(job, original, encoded, {
      format: writer.format,
      tolerance,
      file: output,
      fromReading,
      remakes: remakes(),
    });
  });
  if (original) {
    const { runNotingRemakes, watchFit } = await import("./remakes.ts");
    const byPasses = await runNotingRemakes(job, asset, steps, output), byFit = watchFit(job, scene);
    remakes = () => [...byPasses, ...byFit()];
  } else await runPasses(job, asset, steps, output);
  // A pass may have read further files.
  if (output !== undefined && steps.length) await refuseOverwritingInput(job, output);
  return job.report(await writeScene(job, scene, destination, writer, approve));
}

async function refuseOverwritingInput(job: Job, output: string): Promise<void> {
  const there = await job.fileSystem.stat(output).catch(() => undefined);
  if (there?.kind !== "file" || !job.inputs.some(({ realPath }) => realPath === there.realPath)) return;
  throw new MeshkilnError("output-is-input", "writing here would replace an input; choose another output", {
    file: output,
  });
}
