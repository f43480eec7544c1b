// What can be done about runaway code from inside its own thread.
import { MeshkilnError } from "../errors.ts";
import { attempt } from "../io/disk.ts";
import { divertExit } from "./exits.ts";

const { AsyncLocalStorage } = globalThis.process.getBuiltinModule("node:async_hooks");
const LONGEST_DELAY_MS = 2 ** 31 - 1;

/** Fails the guarded action that the running code belongs to. A script's own code belongs to none, and may exit. */
const failCurrent = new AsyncLocalStorage<(error: Error) => void>();
let sandbox: { code?: unknown } | undefined;

/** Runs code, and breaks it off if the time runs out before it returns. */
export type Interruptible = <Result>(code: () => Result) => Result;

export function timeoutError(seconds: number): MeshkilnError {
  return new MeshkilnError("timeout", `it was not done after ${seconds} s; raise \`timeout\` if it needs longer`);
}

/** Starts a timer, unless there are no `seconds`, and returns what cancels it. */
export function after(seconds: number | undefined, action: () => void): () => void {
  const timer = seconds ? setTimeout(action, Math.min(seconds * 1000, LONGEST_DELAY_MS)) : undefined;
  return () => clearTimeout(timer);
}

/** Runs `action`, and fails when that tries to exit or takes over `seconds`. */
export async function guarded<Result>(
  action: (interruptible: Interruptible) => Promise<Result>,
  seconds?: number,
): Promise<Result> {
  const { promise: failure, reject: fail } = Promise.withResolvers<never>();
  const cancel = after(seconds, () => fail(timeoutError(seconds!)));
  const restores = [Deno, globalThis.process].map((owner) => divertExit(owner, () => failCurrent.getStore()));
  try {
    const interruptible: Interruptible = seconds ? interruptibleFor(seconds) : (code) => code();
    return await Promise.race([failure, failCurrent.run(fail, action, interruptible)]);
  } finally {
    cancel();
    restores.forEach((restore) => restore());
  }
}

// No timer fires during an endless loop, and ending a worker does not stop one. Only `vm` can.
function interruptibleFor(seconds: number): Interruptible {
  const deadline = performance.now() + seconds * 1000;
  const vm = globalThis.process.getBuiltinModule("node:vm");
  const context = sandbox ??= vm.createContext();
  return (code) => {
    const timeout = Math.min(Math.max(Math.ceil(deadline - performance.now()), 1), LONGEST_DELAY_MS);
    context.code = code;
    try {
      return vm.runInContext("code()", context, { timeout });
    } catch (error) {
      throw (error as { code?: string } | null)?.code === "ERR_SCRIPT_EXECUTION_TIMEOUT"
        ? timeoutError(seconds)
        : error;
    }
  };
}

/**
 * Breaks off whatever this thread still runs after `seconds`, until the returned function is called. That drops all
 * that waits behind it, so only a worker that is then closed can afford it.
 *
 * What follows an `await` is a microtask. Ticks run before those, so a tick after each settled promise can run them
 * all inside `vm`. Deno has no public call to do so; without its own, a loop after an `await` is only left behind.
 */
export function breakOffAfter(seconds: number): () => void {
  const internals = Deno as unknown as Record<symbol, { core?: { runMicrotasks?(): void } }> & { internal: symbol };
  const runMicrotasks = internals[internals.internal]?.core?.runMicrotasks;
  const interruptible = interruptibleFor(seconds);
  let isDue = false, isOver = false;
  const runSoon = (): void => {
    if (isDue || !runMicrotasks) return;
    isDue = true;
    globalThis.process.nextTick(() => {
      attempt(() => interruptible(runMicrotasks));
      isDue = false;
    });
  };
  const unhook = globalThis.process.getBuiltinModule("node:v8").promiseHooks.onSettled(runSoon);
  const timers = { setTimeout, setInterval, setImmediate };
  for (const [name, start] of Object.entries(timers)) {
    const apply = (_: unknown, self: unknown, [action, ...rest]: [(...args: unknown[]) => void]): unknown =>
      Reflect.apply(start, self, [
        (...args: unknown[]) => isOver ? action(...args) : interruptible(() => action(...args)),
        ...rest,
      ]);
    Object.assign(globalThis, { [name]: new Proxy(start, { apply }) });
  }
  runSoon();
  return () => {
    isOver = true;
    unhook();
    Object.assign(globalThis, timers);
  };
}
