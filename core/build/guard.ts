// What can be done about runaway code from inside its own thread.
import { MeshkilnError } from "../errors.ts";

const { AsyncLocalStorage } = globalThis.process.getBuiltinModule("node:async_hooks");
const LONGEST_DELAY_MS = 2 ** 31 - 1;

/** Fails the guarded action that the running code belongs to. A script's own code belongs to none, and may exit. */
const failCurrent = new AsyncLocalStorage<(error: Error) => void>();
let guards = 0;
let restoreExits: (() => void)[] = [];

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
  if (guards++ === 0) restoreExits = [Deno, globalThis.process].map(divertExit);
  try {
    const interruptible: Interruptible = seconds ? interruptibleFor(seconds) : (code) => code();
    return await Promise.race([failure, failCurrent.run(fail, action, interruptible)]);
  } finally {
    cancel();
    if (--guards === 0) restoreExits.forEach((restore) => restore());
  }
}

function divertExit(owner: { exit(code?: number): never }): () => void {
  const { exit } = owner;
  owner.exit = (code) => {
    const fail = failCurrent.getStore();
    if (!fail) return exit.call(owner, code);
    const error = new Error(`it called ${owner === Deno ? "Deno" : "process"}.exit`);
    // The throw goes first, as it names the plugin. This is for one that catches it.
    setTimeout(() => fail(new MeshkilnError("plugin-failed", error.message, { cause: error })));
    throw error;
  };
  return () => owner.exit = exit;
}

// No timer fires during an endless loop, and ending a worker does not stop one. Only `vm` can.
function interruptibleFor(seconds: number): Interruptible {
  const deadline = performance.now() + seconds * 1000;
  const vm = globalThis.process.getBuiltinModule("node:vm");
  return (code) => {
    const timeout = Math.min(Math.max(Math.ceil(deadline - performance.now()), 1), LONGEST_DELAY_MS);
    try {
      return vm.runInNewContext("code()", { code }, { timeout });
    } catch (error) {
      throw (error as { code?: string } | null)?.code === "ERR_SCRIPT_EXECUTION_TIMEOUT"
        ? timeoutError(seconds)
        : error;
    }
  };
}
