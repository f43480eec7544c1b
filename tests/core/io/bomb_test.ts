import assert from "node:assert/strict";
import { deflateSync } from "node:zlib";
import { checkModelSize, inflateModel } from "../../../core/io/compression.ts";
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

Deno.test("a suspicious stream that is cut off is refused as such", async () => {
  await assertFails(() => inflate(zeros.subarray(0, -2), DEFAULT_LIMITS), "truncated", /ends early/);
});

Deno.test("a large model that is nearly all repeats counts eight times", async () => {
  const size = 2 ** 27 + 1;
  checkModelSize(DEFAULT_LIMITS, size - 1, 1000);
  checkModelSize(DEFAULT_LIMITS, size, size / 32);
  checkModelSize({ ...DEFAULT_LIMITS, decompressedBytes: size * 8 }, size, 1000);
  await assertFails(() => checkModelSize(DEFAULT_LIMITS, size, 1000), "limit-exceeded", /counted 8 times/);
  const afterOthers = () => inflateModel(deflateSync(new Uint8Array(100)), DEFAULT_LIMITS, 1000, size - 100);
  await assertFails(afterOthers, "limit-exceeded", /counted 8 times.* over the limit of 1073741824/);
});
