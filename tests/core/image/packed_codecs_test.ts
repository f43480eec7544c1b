import assert from "node:assert/strict";
import {
  admitImages,
  decodeQuickly,
  encodeBasis,
  encodePvr,
  encodeWebp,
  errorBetween,
} from "../../../core/image/internal.ts";
import { decodeImage, encodeImage, storesBottomFirst } from "../../../core/image/mod.ts";
import { DEFAULT_LIMITS } from "../../../core/limits.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import {
  ascii,
  BLUE,
  GREEN,
  painted,
  photograph,
  png,
  pvr3,
  quadrants,
  RED,
  repeat,
  rowsOf,
  u16,
  WHITE,
} from "./fixtures.ts";

const words = (
  bytes: Uint8Array,
  at: number,
  count: number,
) => [...new Uint32Array(bytes.slice(at, at + 4 * count).buffer)];

async function assertQuadrants(bytes: Uint8Array, tolerance: number) {
  const rows = await rowsOf(bytes);
  const [near, far] = [rows.length / 4, rows.length * 3 / 4];
  assertClose(
    [rows[near][near], rows[near][far], rows[far][near], rows[far][far]].flat(),
    [RED, GREEN, BLUE, WHITE].flat(),
    tolerance,
  );
}

Deno.test("lossless WebP keeps every byte, under clear pixels too, and lossy WebP comes close", async () => {
  const pixels = painted(5, 3, (x, y) => [x * 50, y * 90, 7, x * 60]);
  const exact = await encodeWebp(pixels, { codec: "lossless" });
  assert.deepEqual([...exact.subarray(8, 16)], ascii("WEBPVP8L"));
  assert.deepEqual(await decodeImage(exact, DEFAULT_LIMITS), pixels);
  const lossy = await encodeWebp(quadrants(32), { codec: "lossy", quality: 80 });
  assert.deepEqual([...lossy.subarray(8, 16)], ascii("WEBPVP8 "));
  await assertQuadrants(lossy, 6);
  const quick = await encodeWebp(quadrants(32), { codec: "lossy", quality: 80, quick: true });
  assert.notDeepEqual(quick, lossy);
  await assertQuadrants(quick, 6);
});

Deno.test("KTX2 has all mipmaps, and the descriptor that glTF demands", async () => {
  const etc1s = await encodeBasis(quadrants(16), { codec: "etc1s", level: 128 }, {});
  const uastc = await encodeBasis(quadrants(16), { codec: "uastc", lambda: 1 }, { content: "data" });
  // Format, type size, size, layers, faces, levels and supercompression; then model, primaries and transfer function.
  assert.deepEqual(
    [etc1s, uastc].map((bytes) => words(bytes, 12, 9)),
    [1, 2].map((scheme) => [0, 1, 16, 16, 0, 0, 1, 5, scheme]),
  );
  assert.deepEqual([etc1s, uastc].map((bytes) => [...bytes.subarray(words(bytes, 48, 1)[0] + 12).subarray(0, 3)]), [[
    163,
    1,
    2,
  ], [166, 0, 1]]);
  for (const bytes of [etc1s, uastc]) await assertQuadrants(bytes, 8);
  assert.deepEqual(await encodeBasis(quadrants(16), { codec: "etc1s", level: 128 }, {}), etc1s);
});

Deno.test("PVR is stored bottom first, with every level at its codec's size", async () => {
  const blocks = 16 + 4 + 1 + 1 + 1;
  const expected = { etc1: [6, 8 * blocks], etc2: [22, 8 * blocks], astc: [27, 16 * blocks], pvrtc: [2, 128 + 4 * 32] };
  for (const [codec, [code, size]] of Object.entries(expected)) {
    const bytes = await encodePvr(quadrants(16), { codec }, {});
    assert.deepEqual(words(bytes, 0, 13), [0x03525650, 0, code, 0, 0, 0, 16, 16, 1, 1, 1, 5, 15], codec);
    assert.deepEqual([bytes.length - 67, storesBottomFirst(bytes)], [size, true], codec);
    await assertQuadrants(bytes, 10);
  }
  const plain = await encodePvr(quadrants(2), { codec: "plain" }, { content: "data" });
  assert.deepEqual([...plain.subarray(8, 16)], [...ascii("rgb"), 0, 8, 8, 8, 0]);
  assert.deepEqual(
    [...plain.subarray(67)],
    [BLUE, WHITE, RED, GREEN, [128, 128, 128]].flatMap((color) => color.slice(0, 3)),
  );
  for (const [codec, code] of [["etc2", 23], ["pvrtc", 3], ["astc", 27]]) {
    const bytes = await encodePvr(painted(8, 8, () => [200, 100, 50, 100]), { codec }, {});
    assert.equal(bytes[8], code);
    assertClose((await rowsOf(bytes))[3][3], [200, 100, 50, 100], 14);
  }
});

Deno.test("ASTC blocks of any size and ETC2's own modes decode to known colours", async () => {
  const constant = (
    ...color: number[]
  ) => [0xfc, 0xfd, ...repeat(6, [0xff]), ...u16(...color.map((level) => level * 257))];
  const [row] = await rowsOf(pvr3(31, 7, 2, [...constant(10, 20, 30, 40), ...constant(...RED)]));
  assert.deepEqual(row.slice(5), [[10, 20, 30, 40], RED]);
  // T mode: the colours 0xf00 and 0x888, a distance of 3, and the four choices down the first column.
  const tMode = (flags: number) => [0xfb, 0x00, 0x88, 0x80 | flags, 0, 0b1100, 0, 0b1010];
  const column = async (code: number, block: number[]) => (await rowsOf(pvr3(code, 1, 4, block))).flat();
  assert.deepEqual(await column(22, tMode(2)), [RED, ...[139, 136, 133].map((level) => [level, level, level, 255])]);
  assert.deepEqual((await column(24, tMode(0)))[2], [0, 0, 0, 0]);
  // Alpha of 100, twice the first table's steps, and the choices 0, 3, 4 and 7.
  const alphas = await column(23, [100, 0x20, 0b000_011_10, 0b0_111_0000, 0, 0, 0, 0, ...tMode(2)]);
  assert.deepEqual(alphas.map((color) => color[3]), [94, 70, 104, 128]);
});

Deno.test("damaged WebP and KTX2 name their cause, and their size is checked from the header", async () => {
  const webp = await encodeWebp(photograph(16), { codec: "lossy", quality: 80 });
  const ktx2 = await encodeBasis(photograph(16), { codec: "uastc", lambda: 0 }, {});
  for (const bytes of [webp, ktx2]) {
    await assertFails(() => rowsOf(bytes.subarray(0, -9)), "truncated");
    await assertFails(() => decodeImage(bytes, { ...DEFAULT_LIMITS, pixels: 255 }), "limit-exceeded", /16 x 16/);
  }
  await assertFails(() => rowsOf(webp.with(23, 0)), "malformed", /WebP image is damaged/);
  await assertFails(() => rowsOf(ktx2.slice().fill(7, words(ktx2, 80, 1)[0])), "malformed", /blocks do not decode/);
  await assertFails(() => rowsOf(ktx2.with(12, 97)), "unsupported", /Vulkan format 97/);
  await assertFails(() => rowsOf(ktx2.with(40, 0)), "malformed", /level index is not valid/);
  assert.equal((await rowsOf(ktx2)).length, 16);
});

Deno.test("libjpeg gives jpeg-js's picture, and does not pass one that is cut off", async () => {
  const bytes = await encodeImage(photograph(32), "image/jpeg");
  const [quick, plain] = [await decodeQuickly(bytes, DEFAULT_LIMITS), await decodeImage(bytes, DEFAULT_LIMITS)];
  assertClose(quick.data, plain.data, 4);
  assert.notDeepEqual(quick.data, plain.data);
  await assertFails(() => decodeQuickly(bytes.subarray(0, -200), DEFAULT_LIMITS), "malformed", /cut off/);
});

Deno.test("errors are measured by what a picture holds", () => {
  const reading = { color: true, transparent: false, normal: true, channels: [1, 3] };
  const { psnr, angle, channelError } = errorBetween(
    painted(2, 2, () => [255, 0, 0, 255]),
    painted(2, 2, () => [255, 255, 0, 250]),
    reading,
  );
  assertClose([psnr!, angle!, channelError!], [10 * Math.log10(3), Math.acos(1 / 3) * 180 / Math.PI, 255]);
  const specks = (count: number) => painted(1000, 2, (x, y) => [0, y || x >= count ? 3 : 90, 0, 0]);
  const bound = (count: number) =>
    errorBetween(painted(1000, 2, () => [0, 0, 0, 0]), specks(count), reading).channelError;
  assert.deepEqual([bound(2), bound(3)], [3, 90]);
});

Deno.test("pixels add up over a job, once a file, and honest files are free", () => {
  const claiming = (side: number, length = 0) => {
    const bytes = new Uint8Array(100 + length);
    bytes.set(png([side, side, 8, 0], []));
    return bytes;
  };
  const photos = Array.from({ length: 70 }, () => claiming(4096, 2 ** 18));
  const bombs = Array.from({ length: 70 }, () => claiming(4096));
  assert.deepEqual(
    [...admitImages([...photos, ...bombs], { ...DEFAULT_LIMITS }).keys()].map((file) => file.length),
    repeat(70, [100]),
  );
  // Raising the limit must not refuse what the default takes.
  assert.equal(admitImages(photos, { ...DEFAULT_LIMITS, pixels: 2 * DEFAULT_LIMITS.pixels }).size, 0);
  const [limits, small] = [{ ...DEFAULT_LIMITS, pixels: 150 }, claiming(10)];
  assert.equal(admitImages([small, small], limits).size + admitImages([small], limits).size, 0);
  assert.match([...admitImages([claiming(10)], limits).values()][0], /200 is over the limit of 150; .*--limit pixels/);
  assert.equal(admitImages([small], limits, () => ({ width: 16, height: 16 })).size, 1);
});
