import type { OpenedProject } from "./open.ts";
import type { Outcome, Project, Task } from "./project.ts";

/** Converts every task, up to `jobs` at once, and hands the outcomes to `finish` one at a time. */
export async function runAll(
  { project, openAnother }: OpenedProject,
  tasks: readonly Task[],
  jobs: number,
  finish: (task: Task, outcome: Outcome) => Promise<void>,
): Promise<void> {
  let next = 0;
  let finishing = Promise.resolve();
  const work = async (runner: Project): Promise<void> => {
    while (next < tasks.length) {
      const task = tasks[next++];
      const outcome = await runner.run(task);
      // The runner goes on while this outcome is stored, but never gets further ahead, so memory stays bounded.
      await finishing;
      finishing = finishing.then(() => finish(task, outcome));
      finishing.catch(() => next = tasks.length);
    }
  };
  const inWorker = async (): Promise<void> => {
    const runner = await openAnother!();
    await work(runner).finally(runner.close);
  };
  const lanes = Math.min(jobs, tasks.length);
  const ends = await Promise.allSettled(
    openAnother && lanes > 1 ? Array.from({ length: lanes }, inWorker) : [work(project)],
  );
  await finishing;
  for (const end of ends) if (end.status === "rejected") throw end.reason;
}
