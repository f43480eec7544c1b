// Divides one job's work among the cores. The workers run this module too.
import { type Channel, channelToParent, startWorker, type WorkerKind } from "./worker.ts";

/**
 * Does one piece of some work. It must be exported under its own name, and give the same result on any thread and when
 * run again. A worker has its own copy of `input`, and the arrays that it returns are moved out of it.
 */
export type Piece<Input, Result> = (input: Input, index: number) => Result | Promise<Result>;

interface Request {
  id: number;
  module: string;
  name: string;
  input: unknown;
  takers: Int32Array;
  taker: number;
}

/** Without a result the piece failed. The caller then runs it, which gives the error its class and stack. */
interface Reply {
  id: number;
  index: number;
  result?: [unknown];
}

const MOST_THREADS = 8;
const NOBODY = 0, CALLER = -1;
// Idle workers are counted out in ticks of a timer, which stands still while this thread is busy.
const TICK_MS = 20, IDLE_TICKS = 5;

// In a bundle this module has no address of its own, and a worker would run the whole program again.
const canShare = /\/core\/threads\.[jt]s$/.test(import.meta.url) && typeof SharedArrayBuffer === "function";

const workers = new Map<number, Channel>();
const listeners = new Set<(reply?: Reply) => void>();
let allowed = Math.min(globalThis.navigator?.hardwareConcurrency || 1, MOST_THREADS);
let lastId = 0, finishing = 0;
let idleTicks = 0;
/** Present while there are workers. */
let timer: AbortSignal | undefined;

/** Sets how many threads may share work, this one included, and returns the number before. */
export function allowThreads(count: number): number {
  const before = allowed;
  allowed = count;
  return before;
}

/**
 * Has the workers begin on pieces 0 to `count` - 1, lowest first. `module` is the address of the one that exports
 * `piece`. The returned function joins in on this thread and gives all results, or the error of the first piece that
 * fails; it never waits for a worker that has yet to start. Call it before waiting long for anything else, since workers
 * are closed once this thread has idled for a tenth of a second.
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
  for (const [taker, worker] of hired) worker.post({ id, module, name: piece.name, input, takers, taker });

  return async (onResult) => {
    const results = new Array<Result>(count);
    const keep = (result: Result, index: number): void => {
      results[index] = result;
      onResult?.(result, index);
    };
    let failure: { index: number; error: unknown } | undefined;
    finishing++;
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
        while (!replies.has(index) && workers.has(takers[index])) await new Promise<void>((resolve) => wake = resolve);
        const result = replies.get(index);
        keep(result ? result[0] as Result : await piece(input, index), index);
      }
      return results;
    } finally {
      listeners.delete(listen);
      finishing--;
    }
  };
}

/** Up to `most` workers by their numbers, started where need be. Where none can start, this thread does all the work. */
function hire(most: number): [number, Channel][] {
  const tell = (reply?: unknown): void => listeners.forEach((listen) => listen(reply as Reply | undefined));
  while (canShare && workers.size < Math.min(most, allowed - 1)) {
    const number = ++lastId;
    const leave = (): void => {
      if (workers.delete(number)) allowed = Math.min(allowed, workers.size + 1);
      tell();
    };
    const worker = startWorker(import.meta.url, tell, leave);
    if (worker) workers.set(number, worker);
    else allowed = workers.size + 1;
  }
  if (workers.size > 0) closeWhenIdle();
  return [...workers].slice(0, Math.min(most, allowed - 1));
}

/** Workers stay for the job's next step, but they would keep the program from ending. */
function closeWhenIdle(): void {
  idleTicks = 0;
  if (timer) return;
  const tick = (): void => {
    idleTicks = finishing > 0 ? 0 : idleTicks + 1;
    if (idleTicks > IDLE_TICKS) closeThreads();
    // Deno's first `setTimeout` loads 12 ms of code.
    timer = workers.size > 0 ? AbortSignal.timeout(TICK_MS) : undefined;
    timer?.addEventListener("abort", tick);
  };
  tick();
}

/** Lets a program that has done its work end at once. */
export function closeThreads(): void {
  const idle = [...workers.values()];
  workers.clear();
  for (const worker of idle) worker.close();
}

/** What a worker runs. */
export function serve(kind: WorkerKind): void {
  allowed = 1;
  let queue = Promise.resolve();
  const parent = channelToParent(
    kind,
    (request) => queue = queue.then(() => answer(request as Request)).catch(() => {}),
  );
  const answer = async ({ id, module, name, input, takers, taker }: Request): Promise<void> => {
    const exports = await import(module);
    const given = buffersIn(input);
    for (let index = 0; index < takers.length; index++) {
      if (Atomics.compareExchange(takers, index, NOBODY, taker) !== NOBODY) continue;
      try {
        const result = await exports[name](input, index);
        parent.post({ id, index, result: [result] }, [...buffersIn(result).difference(given)]);
      } catch {
        parent.post({ id, index });
      }
    }
  };
}

/** The buffers of the arrays in `value` that fill theirs. */
function buffersIn(value: unknown, found: Set<ArrayBuffer> = new Set()): Set<ArrayBuffer> {
  if (ArrayBuffer.isView(value)) {
    if (value.buffer instanceof ArrayBuffer && value.byteLength === value.buffer.byteLength) found.add(value.buffer);
  } else if (value && typeof value === "object") Object.values(value).forEach((part) => buffersIn(part, found));
  return found;
}
