// A worker on any runtime: the web's kind where there is one, as Deno starts it in half the time, and else Node's.

export interface Channel {
  post(message: unknown, moved?: ArrayBuffer[]): void;
  close(): void;
}

export type WorkerKind = "web" | "node";

type Listener = (message: unknown) => void;

const nodeThreads = () => globalThis.process.getBuiltinModule("node:worker_threads");

/** Calls the `serve` of `module` with the kind of worker. `onEnd` hears of a crash. Gives nothing where no worker can start. */
export function startWorker(module: string, onMessage: Listener, onEnd: () => void): Channel | undefined {
  const kind: WorkerKind = typeof Worker === "function" ? "web" : "node";
  // A worker that may not read our modules does nothing, and says nothing.
  const code = `await import(${JSON.stringify(module)}).then(({ serve }) => serve("${kind}"), () => {});`;
  // Node starts a worker only from a file or from data, and our modules may lie in a registry.
  const url = new URL(`data:text/javascript,${encodeURIComponent(code)}`);
  try {
    if (kind === "node") {
      const worker = new (nodeThreads().Worker)(url).on("message", onMessage).on("error", onEnd).on("exit", onEnd);
      return { post: (message, moved) => worker.postMessage(message, moved), close: () => worker.terminate() };
    }
    const worker = new Worker(url, { type: "module" });
    worker.onmessage = ({ data }) => onMessage(data);
    worker.onerror = (event) => {
      // Otherwise the error ends this thread too.
      event.preventDefault();
      worker.terminate();
      onEnd();
    };
    return { post: (message, moved = []) => worker.postMessage(message, moved), close: () => worker.terminate() };
  } catch {
    return undefined;
  }
}

/** The other end, inside the worker. */
export function channelToParent(kind: WorkerKind, onMessage: Listener): Pick<Channel, "post"> {
  if (kind === "node") {
    const port = nodeThreads().parentPort!.on("message", onMessage);
    return { post: (message, moved) => port.postMessage(message, moved) };
  }
  const scope = globalThis as unknown as Worker;
  scope.onmessage = ({ data }) => onMessage(data);
  return { post: (message, moved = []) => scope.postMessage(message, moved) };
}
