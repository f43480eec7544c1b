// Divides one job's work among the cores. The workers are Node's, which Deno and Bun have too, and they run this module.

/**
 * Does one piece of some work. It must be exported under its own name, and give the same result on any thread and when
 * run again. A worker has its own copy of `input`, and the arrays that it returns are moved out of it.
 */
export type Piece<Input, Result> = (input: Input, index: number) => Result | Promise<Result>;

interface Request {
  module: string;
  /** Absent where the module is only to be loaded. */
  work?: { id: number; name: string; input: unknown; takers: Int32Array };
}

/** Without a result the piece failed. The caller then runs it, which gives the error its class and stack. */
interface Reply {
  id: number;
  index: number;
  result?: [unknown];
}

const MOST_THREADS = 8;
const NOBODY = 0, CALLER = -1;

// In a bundle this module has no address of its own, and a worker would run the whole program again.
const threads = /\/core\/threads\.[jt]s$/.test(import.meta.url) && typeof SharedArrayBuffer === "function"
  ? () => globalThis.process?.getBuiltinModule?.("node:worker_threads")
  : () => undefined;

type Worker = InstanceType<NonNullable<ReturnType<typeof threads>>["Worker"]>;

/** They stay for later work, and keep the program alive only while it waits for them. */
const workers = new Map<number, Worker>();
const listeners = new Set<(reply?: Reply) => void>();
let allowed = Math.min(globalThis.navigator?.hardwareConcurrency || 1, MOST_THREADS);
let lastId = 0;

/** Sets how many threads may share work, this one included, and returns the number before. */
export function allowThreads(count: number): number {
  const before = allowed;
  allowed = count;
  return before;
}

/** Starts the workers and has them load `module`, which takes about 50 ms, for work that will soon be shared. */
export function prepareThreads(module: string): void {
  for (const worker of hire(Infinity)) worker.postMessage({ module } satisfies Request);
}

/**
 * Has the workers begin on pieces 0 to `count` - 1, lowest first. `module` is the address of the one that exports
 * `piece`. The returned function joins in on this thread and gives all results, or the error of the first piece that
 * fails; it never waits for a worker that has yet to start.
 *
 * `input` is copied to each worker, views with their whole buffer, except for what lies in a SharedArrayBuffer. Keep
 * such memory out of scenes and outputs, since many web APIs refuse it.
 */
export function shareWork<Input, Result>(
  module: string,
  piece: Piece<Input, Result>,
  input: Input,
  count: number,
): (onResult?: (result: Result, index: number) => void) => Promise<Result[]> {
  const hired = hire(count), id = ++lastId;
  const takers = new Int32Array(new (hired.length ? SharedArrayBuffer : ArrayBuffer)(count * 4));
  const replies = new Map<number, Reply["result"]>();
  let wake: (() => void) | undefined;
  const listen = (reply?: Reply): void => {
    if (reply?.id === id) replies.set(reply.index, reply.result);
    wake?.();
  };
  listeners.add(listen);
  for (const worker of hired) worker.postMessage({ module, work: { id, name: piece.name, input, takers } });

  return async (onResult) => {
    const results = new Array<Result>(count);
    const keep = (result: Result, index: number): void => {
      results[index] = result;
      onResult?.(result, index);
    };
    let failure: { index: number; error: unknown } | undefined;
    try {
      for (let index = 0; index < count; index++) {
        if (Atomics.compareExchange(takers, index, NOBODY, CALLER) !== NOBODY || failure) continue;
        try {
          keep(await piece(input, index), index);
        } catch (error) {
          failure = { index, error };
        }
      }
      for (let index = 0; index < count; index++) {
        if (index === failure?.index) throw failure.error;
        if (takers[index] === CALLER) continue;
        while (!replies.has(index) && workers.has(takers[index])) {
          workers.get(takers[index])!.ref();
          await new Promise<void>((resolve) => wake = resolve);
        }
        const result = replies.get(index);
        keep(result ? result[0] as Result : await piece(input, index), index);
      }
      return results;
    } finally {
      listeners.delete(listen);
      for (const worker of hired) worker.unref();
      // Other work may be waiting for the same workers.
      for (const other of listeners) other();
    }
  };
}

/** Up to `most` workers, started where need be. Where they cannot start, this thread does all the work. */
function hire(most: number): Worker[] {
  const wanted = Math.min(most, allowed - 1);
  const api = wanted > workers.size ? threads() : undefined;
  try {
    while (api && workers.size < wanted) {
      // Such a worker starts only from a file or from data, and this module may lie in a registry.
      const code = `import { serve } from ${JSON.stringify(import.meta.url)}; serve();`;
      // A copy of the environment would need the permission to read it.
      const options = { env: api.SHARE_ENV } as const;
      const worker = new api.Worker(new URL(`data:text/javascript,${encodeURIComponent(code)}`), options);
      const { threadId } = worker;
      const tell = (reply?: Reply): void => listeners.forEach((listen) => listen(reply));
      const leave = (): void => {
        if (workers.delete(threadId)) allowed = Math.min(allowed, workers.size + 1);
        tell();
      };
      worker.on("message", tell).on("error", leave).on("exit", leave).unref();
      workers.set(threadId, worker);
    }
  } catch {
    allowed = workers.size + 1;
  }
  return [...workers.values()].slice(0, Math.max(wanted, 0));
}

/** What a worker runs. */
export function serve(): void {
  const { parentPort, threadId } = threads()!;
  allowed = 1;
  const answer = async ({ module, work }: Request): Promise<void> => {
    const exports = await import(module);
    if (!work) return;
    const { id, name, input, takers } = work;
    const given = buffersIn(input);
    for (let index = 0; index < takers.length; index++) {
      if (Atomics.compareExchange(takers, index, NOBODY, threadId) !== NOBODY) continue;
      try {
        const result = await exports[name](input, index);
        parentPort!.postMessage({ id, index, result: [result] }, [...buffersIn(result).difference(given)]);
      } catch {
        parentPort!.postMessage({ id, index });
      }
    }
  };
  let queue = Promise.resolve();
  parentPort!.on("message", (request: Request) => queue = queue.then(() => answer(request)).catch(() => {}));
}

/** The buffers of the arrays in `value` that fill theirs. */
function buffersIn(value: unknown, found: Set<ArrayBuffer> = new Set()): Set<ArrayBuffer> {
  if (ArrayBuffer.isView(value)) {
    if (value.buffer instanceof ArrayBuffer && value.byteLength === value.buffer.byteLength) found.add(value.buffer);
  } else if (value && typeof value === "object") Object.values(value).forEach((part) => buffersIn(part, found));
  return found;
}
