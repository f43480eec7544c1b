import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { DEFAULT_LIMITS } from "../../../../core/mod.ts";
import { decodeLzma, encodeLzma } from "../../../../plugins/formats/awd/file/container/lzma.ts";
import { assertFails } from "../../../support/assert.ts";
import { hasTool } from "../../../support/jobs.ts";
import { everyBlock, f32, join, u32 } from "./draft.ts";

const ignore = !hasTool("xz");
const xz = (input: Uint8Array, settings: string) =>
  new Uint8Array(spawnSync("xz", ["--format=lzma", "--stdout", `--lzma1=${settings}`], { input }).stdout);
const piecesOf = (bytes: Uint8Array, size: number) =>
  Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) => bytes.subarray(at * size, (at + 1) * size));
const decode = async (stream: Uint8Array, size = stream.length) =>
  join(await Array.fromAsync(decodeLzma(piecesOf(stream, size), DEFAULT_LIMITS, 0)));
const withSize = (stream: Uint8Array, size: number) => join(stream.subarray(0, 5), u32(size, 0), stream.subarray(13));

/** Literals, near and far matches, runs, and matches that overlap themselves. */
const SAMPLE = join(
  everyBlock(),
  f32(...Array.from({ length: 1500 }, (_, at) => Math.sin(at % 700))),
  new Uint8Array(5000).fill(7),
  Uint8Array.from({ length: 5000 }, (_, at) => at % 13),
  everyBlock(),
);

Deno.test("all that xz can write is decoded, through a window that wraps", { ignore }, async () => {
  for (let lc = 0; lc <= 4; lc++) {
    for (let lp = 0; lc + lp <= 4; lp++) {
      for (const pb of [(lc + lp) % 3, 3 + lc % 2]) {
        const settings = `dict=${pb % 2 ? 4096 : 65536},lc=${lc},lp=${lp},pb=${pb}`;
        assert.deepEqual(await decode(xz(SAMPLE, settings)), SAMPLE, settings);
      }
    }
  }
  for (const size of [1, 33, 1000]) assert.deepEqual(await decode(xz(SAMPLE, "dict=4096"), size), SAMPLE);
  assert.deepEqual(await decode(withSize(xz(SAMPLE, "dict=4096"), SAMPLE.length)), SAMPLE);
  assert.equal((await decode(xz(new Uint8Array(), "dict=4096"))).length, 0);
});

/** Codes every byte as a literal, since xz refuses an lc and lp that add up to more than 4. */
function literalStream(bytes: Uint8Array, lc: number, lp: number, pb: number) {
  const chances = new Map<string, number>();
  let [low, range, length] = [0n, 0xffffffff, 5];
  const put = (context: string, bit: number) => {
    const chance = chances.get(context) ?? 1024, bound = (range >>> 11) * chance;
    chances.set(context, bit ? chance - (chance >> 5) : chance + (2048 - chance >> 5));
    [low, range] = bit ? [low + BigInt(bound), range - bound] : [low, bound];
    if (range < 2 ** 24) [low, range, length] = [low << 8n, range * 256, length + 1];
  };
  bytes.forEach((byte, at) => {
    put(`${at % 2 ** pb}`, 0);
    for (let k = 7; k >= 0; k--) {
      put(`${at % 2 ** lp} ${bytes[at - 1] >> 8 - lc} ${byte + 256 >> k + 1}`, byte >> k & 1);
    }
  });
  const data = Uint8Array.from({ length }, (_, at) => Number(low >> BigInt(8 * (length - 1 - at)) & 255n));
  return join(lc + 9 * lp + 45 * pb, u32(4096, bytes.length, 0), data);
}

Deno.test("each of the 225 settings of lc, lp and pb is decoded", async () => {
  const bytes = SAMPLE.subarray(0, 40);
  for (let code = 0; code < 225; code++) {
    const stream = literalStream(bytes, code % 9, Math.floor(code / 9) % 5, Math.floor(code / 45));
    assert.deepEqual(await decode(stream), bytes, `properties ${code}`);
  }
});

Deno.test("a stream that holds another size than it declares is refused", { ignore }, async () => {
  const stream = xz(SAMPLE, "dict=4096");
  await assertFails(() => decode(withSize(stream, SAMPLE.length + 1)), "bad-compression", /fewer than/);
  await assertFails(() => decode(withSize(stream, SAMPLE.length - 1)), "bad-compression", /more than/);
  await assertFails(() => decode(stream.subarray(0, -1)), "truncated");
});

Deno.test("output comes before the input has ended", async () => {
  const pieces = piecesOf(await encodeLzma(SAMPLE), 200)[Symbol.iterator]();
  const { value } = await decodeLzma(pieces, DEFAULT_LIMITS, 0).next();
  assert.ok(value.length > 100 && !pieces.next().done);
  assert.deepEqual(value, SAMPLE.subarray(0, value.length));
});

Deno.test("a bomb of unknown size is refused long before the limit has been given out", { ignore }, async () => {
  const bomb = xz(new Uint8Array(2 ** 23), "preset=0");
  let given = 0;
  await assertFails(async () => {
    for await (const piece of decodeLzma([bomb], { ...DEFAULT_LIMITS, decompressedBytes: 2 ** 23 - 1 }, 0)) {
      given += piece.length;
    }
  }, "limit-exceeded");
  assert.ok(given <= 2 ** 21);
});
