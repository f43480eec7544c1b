import { failureOf, MeshkilnError } from "../errors.ts";
import type { Host } from "../pipeline/job.ts";
import { openProject, type Outcome, type Plan, type Project, type ProjectSource, type Task } from "./project.ts";

type Request = { open: ProjectSource } | { run: Task };
type Reply = { value: Plan | Outcome } | { error: Pick<MeshkilnError, "code" | "message" | "file"> };

/** The part of a worker's global scope that is used. */
interface WorkerScope {
  onmessage: ((event: { data: Request }) => void) | null;
  postMessage(reply: Reply): void;
}

/** Opens a project in a new worker, which has its own module cache and so runs users' code as it is on disk now. */
export async function openInWorker(spawn: () => Worker, source: ProjectSource): Promise<Project> {
  let worker: Worker | undefined;
  let waiting: PromiseWithResolvers<Plan | Outcome>;
  const close = (): void => {
    worker?.terminate();
    worker = undefined;
  };
  const ask = (request: Request): Promise<Plan | Outcome> => {
    waiting = Promise.withResolvers();
    worker!.postMessage(request);
    return waiting.promise;
  };
  const start = async (): Promise<Plan> => {
    worker = spawn();
    worker.onmessage = ({ data }: MessageEvent<Reply>) =>
      "value" in data
        ? waiting.resolve(data.value)
        : waiting.reject(new MeshkilnError(data.error.code, data.error.message, data.error));
    worker.onerror = (event) => {
      event.preventDefault();
      close();
      waiting.reject(new MeshkilnError("plugin-failed", `a plugin crashed its worker: ${event.message}`));
    };
    try {
      return await ask({ open: source }) as Plan;
    } catch (error) {
      close();
      throw error;
    }
  };
  const run = async (task: Task): Promise<Outcome> => {
    try {
      if (!worker) await start();
      return await ask({ run: task }) as Outcome;
    } catch (error) {
      return { inputs: [], lookups: [], diagnostics: [failureOf(error, task.input)], milliseconds: 0 };
    }
  };
  return { plan: await start(), run, close };
}

/** Makes this worker answer `openInWorker`. */
export function serve(host: Host): void {
  const scope = globalThis as unknown as WorkerScope;
  // In a worker, exiting would end the thread without a word and leave the build waiting for it.
  Object.defineProperty(Deno, "exit", {
    value(): never {
      throw new Error("it called Deno.exit");
    },
  });
  let project: Project;
  scope.onmessage = async ({ data }) => {
    try {
      scope.postMessage({
        value: "open" in data ? (project = await openProject(host, data.open)).plan : await project.run(data.run),
      });
    } catch (error) {
      scope.postMessage({ error: failureOf(error) });
    }
  };
}
