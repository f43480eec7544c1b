/** A large file on disk. A format's `read` that has the property `takesParts` may get one in place of bytes. */
export interface FileInParts {
  readonly size: number;
  /** Fills `into` with the bytes from `position` on, and returns it. */
  read(into: Uint8Array, position: number): Uint8Array;
}

/** The pieces as one array. A single piece is returned as it is. */
export function concatBytes(pieces: readonly Uint8Array[]): Uint8Array {
  if (pieces.length === 1) return pieces[0];
  const joined = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    joined.set(piece, at);
    at += piece.length;
  }
  return joined;
}

/** A view of any typed array's bytes. */
export function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

/** Whether two arrays hold the same bytes. */
export function bytesEqual(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

/** Whether `bytes` hold `magic`, one byte for each character, from `offset` on. */
export function hasMagic(bytes: Uint8Array, magic: string, offset: number = 0): boolean {
  for (let at = 0; at < magic.length; at++) if (bytes[offset + at] !== magic.charCodeAt(at)) return false;
  return true;
}

/** A stream that pulls from `pieces` on demand. */
export function streamOf(pieces: AsyncIterable<Uint8Array>): ReadableStream<Uint8Array> {
  const iterator = pieces[Symbol.asyncIterator]();
  return new ReadableStream({
    async pull(controller): Promise<void> {
      const { done, value } = await iterator.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel: async () => void await iterator.return?.(),
  }, { highWaterMark: 0 });
}

/**
 * Has glibc keep what `release` frees. It keeps blocks up to the size of the largest that it has handed back to the
 * system, which counts to just under 32 MB. No page of this one is touched.
 */
export function keepFreedMemory(): void {
  new ArrayBuffer(2 ** 25 - 2 ** 16).transfer(0);
}

/**
 * Frees the buffers of large arrays, which nothing may read again. The next array then gets their memory: the
 * collector would come too late, and memory that is new to the process costs as much as the work that fills it.
 */
export function release(...arrays: ArrayBufferView[]): void {
  // Small ones may lie in a pool of the runtime's.
  for (const { buffer, byteLength } of arrays) if (byteLength >= 2 ** 20) (buffer as ArrayBuffer).transfer(0);
}
