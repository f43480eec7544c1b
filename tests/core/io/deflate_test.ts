import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { inflateSync } from "node:zlib";
import { zlibSync } from "fflate/browser";
import { allowThreads } from "../../../core/internal.ts";
import { allocateToDeflate, deflateParts } from "../../../core/io/deflate.ts";
import { concatBytes, deflate } from "../../../core/io/mod.ts";

const MIB = 2 ** 20;

/** Stretches of noise, of few letters, of letters with very uneven odds, and of copies from every distance. */
function mixture(length: number) {
  let state = 1;
  const next = (below: number) => ((state = Math.imul(state, 1664525) + 1013904223) >>> 8) % below;
  const bytes = new Uint8Array(length);
  for (let at = 0; at < length;) {
    const kind = next(6), end = Math.min(length, at + next(80_000));
    while (at < end) {
      if (kind < 3) bytes[at++] = kind === 0 ? next(256) : kind === 1 ? next(5) : Math.clz32(next(2 ** 24));
      else {
        const distance = 1 + next(2 ** next(17));
        for (const stop = at + next(kind === 3 ? 12 : 600); at <= stop; at++) bytes[at] = bytes[at - distance];
        bytes[at++] = next(256);
      }
    }
  }
  return bytes;
}

const sameBytes = (a: Uint8Array, b: Uint8Array) => assert.equal(Buffer.compare(a, b), 0);

Deno.test("small data is deflated as in 0.1.0", async () => {
  const data = mixture(20_000);
  sameBytes(await deflate(data), zlibSync(data, { level: 6 }));
});

Deno.test("zlib inflates large data of every kind, which is no more than 1% larger than fflate makes it", async () => {
  const data = mixture(2 * MIB + 1), packed = await deflate(data);
  sameBytes(inflateSync(packed), data);
  assert.ok(packed.length <= 1.01 * zlibSync(data, { level: 6 }).length);
  assert.equal(createHash("sha1").update(packed).digest("hex"), "129bf3cce06bc316ba8538d17389ab6eeaa6e657");
  for (const plain of [new Uint8Array(MIB), new Uint8Array(4 * MIB).fill(255), data.subarray(1)]) {
    sameBytes(inflateSync(await deflate(plain)), plain);
  }
});

Deno.test("noise is stored, and hardly grows", async () => {
  const noise = createHash("shake128", { outputLength: MIB }).digest(), packed = await deflate(noise);
  sameBytes(inflateSync(packed), noise);
  assert.ok(packed.length < MIB + 256);
});

Deno.test("deflated bytes depend neither on the cores nor on how the input is divided", async () => {
  const data = allocateToDeflate(9 * MIB), sample = mixture(20_000);
  for (let at = 0; at + sample.length <= data.length; at += sample.length) data.set(sample, at), sample[at % 19_997]++;
  const before = allowThreads(1);
  try {
    const alone = await deflate(data.slice());
    sameBytes(inflateSync(alone), data);
    allowThreads(2);
    const parts = [data.slice(0, 5), data.slice(5, 5), data.subarray(5, 2 * MIB - 9), data.slice(2 * MIB - 9)];
    sameBytes(concatBytes(await deflateParts(parts)), alone);
    const [first, rest] = [data.subarray(0, 8 * MIB), data.slice(8 * MIB)];
    sameBytes(concatBytes(await deflateParts([first], () => [rest])), alone);
    sameBytes(inflateSync(concatBytes(await deflateParts([first]))), first);
  } finally {
    allowThreads(before);
  }
});
