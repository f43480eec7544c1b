import { MeshkilnError } from "../errors.ts";
import type { PassStep } from "../plugin/pass.ts";
import { findProblems } from "../scene/invariants.ts";
import type { Scene } from "../scene/model.ts";
import { attributed, type Job } from "./job.ts";

/** Runs the steps in order, and checks the scene after each so that the one at fault is named. */
export async function runPasses(job: Job, scene: Scene, steps: readonly PassStep[], file?: string): Promise<void> {
  for (const step of steps) {
    const origin = { file, plugin: step.name };
    await attributed(origin, async () => {
      await step.run(scene, { ...job.log.reporter(origin), limits: job.limits });
      demandValid(job, scene, `pass "${step.name}" broke the scene`);
    });
  }
}

export function demandValid(job: Job, scene: Scene, lead: string): void {
  const [problem] = findProblems(scene, job.limits);
  if (problem) throw new MeshkilnError("invalid-scene", `${lead}: ${problem}`);
}
