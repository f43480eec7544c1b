// These are Node's workers, since a web worker that runs out of heap aborts the whole process. Child processes would
// need the permission to run programs, and could not inherit the import map.
import { failureOf, MeshkilnError, messageOf } from "../errors.ts";
import type { JobOptions } from "../pipeline/types.ts";
import { after, breakOffAfter, timeoutError } from "./guard.ts";
import type { Project, ProjectSource } from "./project.ts";
import type { Plan } from "./recipes.ts";
import type { Outcome, Task } from "./run_task.ts";
import { abandonUnfinished } from "./store.ts";

const nodeThreads = globalThis.process.getBuiltinModule("node:worker_threads");
const { Worker, parentPort, workerData } = nodeThreads;

const WORKER_MARK = "meshkiln build";
// V8's own default. Deno survives a full heap only in a worker that has a limit. V8's flag overrides the number.
const HEAP_MEGABYTES = 4096;
// A worker that can still run its timers reports a timeout itself, with what it had read and said.
const GRACE_SECONDS = 0.5;
const HEAP_CHECK_MS = 500;

type OnWork = JobOptions["onWork"];
type Request = { open: ProjectSource } | { run: Task; threads: number };
type Reply =
  | { value: Plan | Outcome }
  | { error: Pick<MeshkilnError, "code" | "message" | "file"> }
  | { work: Parameters<NonNullable<OnWork>>[0] }
  | { crash: string }
  | { outOfHeap: true };

function outOfHeap(): MeshkilnError {
  const remedy = "if it truly needs more, set DENO_V8_FLAGS=--max-old-space-size=MEGABYTES";
  return new MeshkilnError("out-of-memory", `it ran out of heap; ${remedy}`);
}

/** One worker, which answers one request at a time until it is closed or dies. */
class Thread {
  isAlive = true;
  readonly #worker: InstanceType<typeof Worker>;
  #waiting?: PromiseWithResolvers<Plan | Outcome> & { onWork: OnWork };

  constructor(url: string) {
    // Such a worker starts only from a file or from data, and ours may lie in a registry.
    const start = new URL(`data:text/javascript,${encodeURIComponent(`import ${JSON.stringify(url)};`)}`);
    const resourceLimits = { maxOldGenerationSizeMb: HEAP_MEGABYTES };
    const crash = (message: string): void => this.close(new MeshkilnError("plugin-failed", message));
    // A copy of the environment would need the permission to read it.
    this.#worker = new Worker(start, { workerData: WORKER_MARK, resourceLimits, env: nodeThreads.SHARE_ENV });
    this.#worker.on("message", (reply: Reply) => {
      if ("crash" in reply) crash(`a plugin crashed its worker: ${reply.crash}`);
      else if ("outOfHeap" in reply) this.close(outOfHeap());
      else if ("work" in reply) this.#waiting?.onWork?.(reply.work);
      else if ("value" in reply) this.#waiting?.resolve(reply.value);
      else this.#waiting?.reject(new MeshkilnError(reply.error.code, reply.error.message, reply.error));
    });
    this.#worker.on("error", (error: Error & { code?: string }) => {
      if (error.code === "ERR_WORKER_OUT_OF_MEMORY") this.close(outOfHeap());
      else crash(`a plugin crashed its worker: ${error.message}`);
    });
    this.#worker.on("exit", () => crash("a plugin ended its worker, or waits for something that can never happen"));
  }

  async ask(request: Request, seconds?: number, onWork?: OnWork): Promise<Plan | Outcome> {
    this.#waiting = { ...Promise.withResolvers(), onWork };
    const cancel = after(seconds && seconds + GRACE_SECONDS, () => this.close(timeoutError(seconds!)));
    this.#worker.postMessage(request);
    return await this.#waiting.promise.finally(cancel);
  }

  close(reason?: MeshkilnError): void {
    if (reason) this.#waiting?.reject(reason);
    if (this.isAlive) this.#worker.terminate();
    this.isAlive = false;
  }
}

/** Opens a project in a new worker, which has its own module cache and so runs users' code as it is on disk now. */
export async function openInWorker(url: string, source: ProjectSource): Promise<Project> {
  let thread: Thread;
  let isUsed = false;
  const start = async (): Promise<Plan> => {
    [thread, isUsed] = [new Thread(url), false];
    try {
      return await thread.ask({ open: source }) as Plan;
    } catch (error) {
      thread.close();
      throw error;
    }
  };
  const plan = await start();
  const run = async (task: Task, threads: number, onWork: OnWork): Promise<Outcome> => {
    const began = performance.now();
    try {
      if (!thread.isAlive) await start();
      const outcome = await thread.ask({ run: task, threads }, plan.recipes[task.recipe].timeout, onWork) as Outcome;
      isUsed = true;
      // What it left running must not slow or break the next asset.
      if (outcome.diagnostics.at(-1)?.code === "timeout") thread.close();
      return outcome;
    } catch (error) {
      const failure = failureOf(error, task.input);
      abandonUnfinished(source.store);
      // An earlier asset may have left a timer or a leak behind, so only a crash in a new worker counts.
      if (isUsed && !thread.isAlive && failure.code !== "timeout") return await run(task, threads, onWork);
      return { inputs: [], lookups: [], stored: [], diagnostics: [failure], milliseconds: performance.now() - began };
    }
  };
  return { plan, run, close: () => thread.close() };
}

/** Makes this thread answer `openInWorker`, if that started it. */
export function serve(open: (source: ProjectSource) => Promise<Project>): void {
  if (workerData !== WORKER_MARK) return;
  const port = parentPort!;
  const reply = (message: Reply): void => port.postMessage(message);
  // Plugins find this in the main thread and in web workers.
  (globalThis as { self?: unknown }).self ??= globalThis;
  globalThis.process.on("uncaughtException", (error) => reply({ crash: messageOf(error) }));
  whenOutOfHeap(() => reply({ outOfHeap: true }));
  let project: Project;
  port.on("message", async (request: Request) => {
    // With nothing else to keep it alive, a thread that waits for nothing ends, and does not hang the build.
    port.unref();
    const seconds = "run" in request && project.plan.recipes[request.run.recipe].timeout;
    const relent = seconds ? breakOffAfter(seconds + 2 * GRACE_SECONDS) : undefined;
    try {
      if ("open" in request) reply({ value: (project = await open(request.open)).plan });
      else reply({ value: await project.run(request.run, request.threads, (work) => reply({ work })) });
    } catch (error) {
      reply({ error: failureOf(error) });
    }
    relent?.();
    port.ref();
  });
}

/** When the heap fills inside a promise, Deno drops the running code without a word. Its only trace is a raised limit. */
function whenOutOfHeap(tell: () => void): void {
  const limit = (): number => globalThis.process.getBuiltinModule("node:v8").getHeapStatistics().heap_size_limit;
  const atFirst = limit();
  const check = (): void => void (limit() > atFirst && tell());
  globalThis.process.on("exit", check);
  Deno.unrefTimer(setInterval(check, HEAP_CHECK_MS));
}
