import assert from "node:assert/strict";
import { allowThreads, shareWork } from "../../core/threads.ts";
import { endWorker, failFrom, meeting, square } from "../support/pieces.ts";

const PIECES = import.meta.resolve("../support/pieces.ts");

function testWith(count: number, name: string, run: () => Promise<void>) {
  Deno.test(name, async () => {
    const before = allowThreads(count);
    await run().finally(() => allowThreads(before));
  });
}

testWith(2, "shared work comes back in order, with its input whole", async () => {
  const told: number[] = [];
  const input = { begun: meeting(), own: Uint8Array.of(7) };
  const results = await shareWork(PIECES, square, input, 50)((_, index) => told.push(index));
  assert.deepEqual(results.map(({ squares }) => squares[0]), Array.from({ length: 50 }, (_, at) => at * at));
  assert.ok(results.every(({ own }) => own[0] === 7));
  assert.ok(results.some(({ isMainThread }) => !isMainThread));
  assert.equal(new Set(told).size, 50);
});

testWith(1, "one thread does all the work itself", async () => {
  const begun = meeting().fill(1);
  const results = await shareWork(PIECES, square, { begun, own: new Uint8Array() }, 3)();
  assert.deepEqual(results.map(({ squares, isMainThread }) => [squares[0], isMainThread]), [
    [0, true],
    [1, true],
    [4, true],
  ]);
});

testWith(2, "the first piece that fails gives the error, whichever thread ran it", async () => {
  for (const first of [0, 1, 7]) {
    const finish = shareWork(PIECES, failFrom, { begun: meeting(), first }, 20);
    await assert.rejects(finish, new RangeError(`piece ${first}`));
  }
});

testWith(2, "the pieces of a worker that dies are done by the caller", async () => {
  assert.deepEqual(await shareWork(PIECES, endWorker, meeting(), 4)(), [0, 1, 2, 3]);
});
