import assert from "node:assert/strict";
import { deflateSync } from "node:zlib";
import { inflateOnDemand } from "../../../core/internal.ts";
import { inflate, inflateChunks } from "../../../core/io/mod.ts";
import { DEFAULT_LIMITS } from "../../../core/mod.ts";
import { assertFails } from "../../support/assert.ts";

const SIZE = 80 * 2 ** 20;
const zeros = new Uint8Array(deflateSync(new Uint8Array(SIZE), { level: 1 }));

Deno.test("a stream that expands suspiciously is measured, and then refused or inflated whole", async () => {
  const limits = { ...DEFAULT_LIMITS, decompressedBytes: SIZE - 1 };
  let handedOut = 0;
  const drain = async (limits) => {
    for await (const { length } of inflateChunks([zeros.subarray(0, 999), zeros.subarray(999)], limits)) {
      handedOut += length;
    }
  };
  await assertFails(() => drain(limits), "limit-exceeded");
  assert.ok(handedOut <= 2 ** 26, "it is refused before the rest is handed out");
  await assertFails(() => inflate(zeros, limits), "limit-exceeded");
  handedOut = 0;
  await drain(DEFAULT_LIMITS);
  assert.deepEqual([handedOut, (await inflate(zeros, DEFAULT_LIMITS)).length], [SIZE, SIZE]);
});

Deno.test("a suspicious stream is checked whole before any of it is handed out, in small pieces", async () => {
  await assertFails(() => inflateOnDemand(zeros.subarray(0, -2), DEFAULT_LIMITS), "truncated", /ends early/);
  let size = 0;
  for await (const { length } of await inflateOnDemand(zeros, DEFAULT_LIMITS)) {
    assert.ok(length <= 2 ** 20);
    size += length;
  }
  assert.equal(size, SIZE);
});
