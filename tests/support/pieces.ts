const isMainThread = !("WorkerGlobalScope" in globalThis);

/** Holds the main thread back until a worker has begun a piece, so that both surely take part. */
function meet(begun: Int32Array) {
  if (isMainThread) Atomics.wait(begun, 0, 0, 20_000);
  else {
    Atomics.store(begun, 0, 1);
    Atomics.notify(begun, 0);
  }
}

export const meeting = () => new Int32Array(new SharedArrayBuffer(4));

export function square({ begun, own }: { begun: Int32Array; own: Uint8Array }, index: number) {
  meet(begun);
  return { squares: Uint32Array.of(index * index), own, isMainThread };
}

export function failFrom({ begun, first }: { begun: Int32Array; first: number }, index: number) {
  meet(begun);
  if (index >= first) throw new RangeError(`piece ${index}`);
  return index;
}

export function endWorker(begun: Int32Array, index: number) {
  meet(begun);
  if (isMainThread) return index;
  return new Promise<number>(() => reportError(new Error("this test crashes its worker on purpose")));
}
