import { under } from "../io/paths.ts";
import { statOrNothing } from "./file_state.ts";
import type { OpenedProject } from "./open.ts";
import type { Project } from "./project.ts";
import type { Outcome, Task } from "./run_task.ts";
import type { BuildOptions } from "./types.ts";

const SMALL_INPUT_BYTES = 1 << 20;

/** Converts every task, up to `jobs` at once, and hands the outcomes to `finish` one at a time. */
export async function runAll(
  { root, project, inWorker, openAnother }: OpenedProject,
  tasks: readonly Task[],
  { jobs = navigator.hardwareConcurrency, onWork }: BuildOptions,
  finish: (task: Task, outcome: Outcome) => Promise<void>,
): Promise<void> {
  let next = 0;
  let finishing = Promise.resolve();
  const work = async (runner: Project): Promise<void> => {
    while (next < tasks.length) {
      const task = tasks[next++];
      const outcome = await runner.run(task, onWork);
      // The runner goes on while this outcome is stored, but never gets further ahead, so memory stays bounded.
      await finishing;
      finishing = finishing.then(() => finish(task, outcome));
      finishing.catch(() => next = tasks.length);
    }
  };
  const workApart = async (lane: number): Promise<void> => {
    if (lane === 0 && inWorker) return await work(project);
    const runner = await openAnother!();
    await work(runner).finally(runner.close);
  };
  // Even a single job gets a worker, so that no asset can take the build down with it. But one small asset would take
  // less time than the worker's start, runs no user's code, and has no others to endanger.
  const isHarmless = ({ recipe, input }: Task): boolean => {
    const { isBuiltIn, timeout } = project.plan.recipes[recipe];
    return isBuiltIn && !timeout && (statOrNothing(under(root, input))?.size ?? 0) < SMALL_INPUT_BYTES;
  };
  const ends = await Promise.allSettled(
    !openAnother || (tasks.length === 1 && isHarmless(tasks[0]))
      ? [work(project)]
      : Array.from({ length: Math.min(jobs, tasks.length) }, (_, lane) => workApart(lane)),
  );
  await finishing;
  for (const end of ends) if (end.status === "rejected") throw end.reason;
}
