// Recodes images on other threads. This module is also what they run. They are Node's workers, which Deno and Bun have too.
import { type Limits, MeshkilnError } from "../../../core/mod.ts";
import type { Outcome, Recipe } from "./recipe.ts";
import { recode } from "./recode.ts";

type Request = Parameters<typeof recode>;
type Reply = { outcome: Outcome } | { failure: Pick<MeshkilnError, "code" | "message"> };

const WORKER_MARK = "meshkiln textures";
/** A build already has a worker on every core, and each picture in work holds hundreds of megabytes. */
const MOST_INSIDE_A_WORKER = 4;

// In a bundle this module has no address of its own, and a worker would run the whole program again.
const threads = /\/_textures\/threads\.[jt]s$/.test(import.meta.url)
  ? globalThis.process?.getBuiltinModule?.("node:worker_threads")
  : undefined;

/** How many images can be in work at once. */
export function threadCount(): number {
  const cores = threads && globalThis.navigator?.hardwareConcurrency || 1;
  return threads?.isMainThread ? cores : Math.min(cores, MOST_INSIDE_A_WORKER);
}

/** One worker, which starts when it is first needed. Whatever stops it, the work is then done on this thread. */
export class Thread {
  #worker?: InstanceType<NonNullable<typeof threads>["Worker"]>;
  #answer?: (reply: Reply | undefined) => void;
  #hasFailed = false;

  async recode(bytes: Uint8Array, recipe: Recipe, limits: Limits): Promise<Outcome> {
    // A view would take its whole buffer along.
    const reply = await this.#ask([new Uint8Array(bytes), recipe, limits]).catch(() => undefined);
    if (!reply) return await recode(bytes, recipe, limits);
    if ("outcome" in reply) return reply.outcome;
    throw new MeshkilnError(reply.failure.code, reply.failure.message);
  }

  async close(): Promise<void> {
    await this.#worker?.terminate();
  }

  #ask(request: Request): Promise<Reply | undefined> {
    return new Promise((resolve) => {
      if (this.#hasFailed) return resolve(undefined);
      this.#answer = resolve;
      if (!this.#worker) {
        // Such a worker starts only from a file or from data, and this module may lie in a registry.
        const start = `data:text/javascript,${encodeURIComponent(`import ${JSON.stringify(import.meta.url)};`)}`;
        const fail = (): void => {
          this.#hasFailed = true;
          this.#answer?.(undefined);
        };
        this.#worker = new threads!.Worker(new URL(start), { workerData: WORKER_MARK });
        this.#worker.on("message", (reply: Reply) => this.#answer?.(reply)).on("error", fail).on("exit", fail);
      }
      this.#worker.postMessage(request);
    });
  }
}

if (threads?.workerData === WORKER_MARK) {
  const port = threads.parentPort!;
  port.on("message", async (request: Request) => {
    const reply = await recode(...request).then(
      (outcome): Reply => ({ outcome }),
      // Any other error shows with its stack when the main thread tries.
      (error) => error instanceof MeshkilnError ? { failure: { code: error.code, message: error.message } } : undefined,
    );
    port.postMessage(reply);
  });
}
