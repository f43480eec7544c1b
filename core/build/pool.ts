import { under } from "../io/paths.ts";
import { statOrNothing } from "./file_state.ts";
import type { OpenedProject } from "./open.ts";
import type { Project } from "./project.ts";
import type { Outcome, Task } from "./run_task.ts";
import type { BuildOptions } from "./types.ts";

const SMALL_INPUT_BYTES = 1 << 20;

/** Converts every task, on up to `jobs` cores, and hands the outcomes to `finish` one at a time. */
export async function runAll(
  { root, project, inWorker, openAnother }: OpenedProject,
  given: readonly Task[],
  { jobs = navigator.hardwareConcurrency, onWork }: BuildOptions,
  finish: (task: Task, outcome: Outcome) => Promise<void>,
): Promise<void> {
  const sizes = new Map(given.map((task) => [task, statOrNothing(under(root, task.input))?.size ?? 0]));
  const lanes = Math.min(openAnother ? jobs : 1, given.length);
  // A large asset that started last would leave the other cores idle.
  const tasks = lanes > 1 ? given.toSorted((a, b) => sizes.get(b)! - sizes.get(a)!) : given;
  let next = 0;
  let unfinished = tasks.length;
  let finishing = Promise.resolve();
  const work = async (runner: Project): Promise<void> => {
    while (next < tasks.length) {
      const task = tasks[next++];
      // Cores that have no asset of their own help with those of the others.
      const outcome = await runner.run(task, Math.floor(jobs / Math.min(lanes, unfinished)), onWork);
      unfinished--;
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
  const isHarmless = (task: Task): boolean => {
    const { isBuiltIn, timeout } = project.plan.recipes[task.recipe];
    return isBuiltIn && !timeout && sizes.get(task)! < SMALL_INPUT_BYTES;
  };
  const ends = await Promise.allSettled(
    !openAnother || (tasks.length === 1 && isHarmless(tasks[0]))
      ? [work(project)]
      : Array.from({ length: lanes }, (_, lane) => workApart(lane)),
  );
  await finishing;
  for (const end of ends) if (end.status === "rejected") throw end.reason;
}
