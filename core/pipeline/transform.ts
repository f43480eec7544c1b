import { MeshkilnError } from "../errors.ts";
import { keepFreedMemory } from "../io/bytes.ts";
import { fileNameOf, toPath, withoutExtension } from "../io/paths.ts";
import type { PassStep } from "../plugin/pass.ts";
import { findProblems } from "../scene/invariants.ts";
import type { Scene } from "../scene/model.ts";
import { type InputFiles, LARGE_MODEL } from "./input_files.ts";
import { attributed, type Job } from "./job.ts";

/** The asset that passes run on. */
export interface Asset {
  scene: Scene;
  file?: string;
  files: InputFiles;
}

/** Runs the steps in order, and checks the scene after each so that the one at fault is named. */
export async function runPasses(
  job: Job,
  { scene, file, files }: Asset,
  steps: readonly PassStep[],
  output?: string,
): Promise<void> {
  if (steps.length && job.inputs.some(({ size }) => size >= LARGE_MODEL)) keepFreedMemory();
  for (const step of steps) {
    const origin = { file, plugin: step.name };
    const reporter = job.log.reporter(origin);
    await attributed(origin, async () => {
      await job.interruptible(() =>
        step.run(scene, {
          ...reporter,
          limits: job.limits,
          file,
          stem: withoutExtension(fileNameOf(output ?? file ?? "model")),
          readBeside: (reference) => files.readBeside(reference, reporter),
          readFile: (path) => files.readNamed(toPath(path)),
          async *readAssets(glob) {
            yield* (await import("./other_assets.ts")).readAssets(job, files, glob, file);
          },
          writeBeside(name, bytes): void {
            if (!(bytes instanceof Uint8Array)) throw new TypeError("writeBeside takes a name and a Uint8Array");
            job.attachments.set(name, bytes);
          },
          cached: job.cached,
          progress: (done, total, what) => job.onWork?.({ file, what, done, total }),
        })
      );
      demandValid(job, scene, `pass "${step.name}" broke the scene`);
    });
  }
}

export function demandValid(job: Job, scene: Scene, lead: string): void {
  const [problem] = findProblems(scene, job.limits);
  if (problem) throw new MeshkilnError("invalid-scene", `${lead}: ${problem.message}`);
}
