import assert from "node:assert/strict";
import * as fc from "fast-check";
import { decode } from "fast-png";
import { decodeImage, encodeImage, imageSizeOf } from "../../../core/image/mod.ts";
import { DEFAULT_LIMITS } from "../../../core/limits.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import {
  ascii,
  BLACK,
  BLUE,
  bmp,
  dds,
  flat,
  GREEN,
  grey,
  imageOf,
  pixelsOf,
  png,
  pvr3,
  RED,
  repeat,
  rowsOf,
  tga,
  u16,
  u32,
  WHITE,
} from "./fixtures.ts";

const QUADRANTS = [[RED, GREEN], [BLUE, WHITE]];
const bgr = (...colors: number[][]) => colors.flatMap(([r, g, b]) => [b, g, r]);

Deno.test("PNG palettes, colour keys and 16-bit samples become RGBA bytes", async () => {
  const indexed = png([3, 1, 2, 3], [0, 0b00_01_10_00], { PLTE: [255, 0, 0, 0, 255, 0, 0, 0, 255], tRNS: [255, 7] });
  assert.deepEqual(await rowsOf(indexed), [[RED, [0, 255, 0, 7], BLUE]]);
  const keyed = png([2, 1, 8, 2], [0, 1, 2, 3, 1, 2, 4], { tRNS: [0, 1, 0, 2, 0, 3] });
  assert.deepEqual(await rowsOf(keyed), [[[1, 2, 3, 0], [1, 2, 4, 255]]]);
  assert.deepEqual(await rowsOf(png([1, 1, 16, 4], [0, 0x80, 0x80, 0x40, 0x40])), [[grey(128, 64)]]);
});

Deno.test("an interlaced PNG of 2-bit samples is put in order", async () => {
  // Passes 1, 6 and 7 hold the top left, the top right and the bottom row.
  const file = png([2, 2, 2, 0], [0, 0b00_000000, 0, 0b01_000000, 0, 0b10_11_0000], {}, true);
  assert.deepEqual(await rowsOf(file), [[BLACK, grey(85)], [grey(170), WHITE]]);
});

Deno.test("a PNG with too few rows is refused, and one that inflates beyond the limit", async () => {
  await assertFails(() => rowsOf(png([2, 2, 8, 0], [0, 1, 2])), "truncated", /need 6 bytes, 3/);
  const bomb = png([1, 1, 8, 0], new Uint8Array(100_000));
  await assertFails(() => decodeImage(bomb, { ...DEFAULT_LIMITS, decompressedBytes: 1000 }), "limit-exceeded");
});

Deno.test("written PNGs have the fewest channels, and another decoder reads the same pixels", async () => {
  const shape = fc.record({
    width: fc.integer({ min: 1, max: 9 }),
    height: fc.integer({ min: 1, max: 70 }),
    channels: fc.integer({ min: 1, max: 4 }),
    slope: fc.nat(40),
  });
  await fc.assert(
    fc.asyncProperty(shape, async ({ width, height, channels, slope }) => {
      const samples = Uint8Array.from(
        { length: width * height * channels },
        (_, at) => at % channels + slope * Math.floor(at / channels),
      );
      const order = [[0, 0, 0], [0, 0, 0, 1], [0, 1, 2], [0, 1, 2, 3]][channels - 1];
      const data = Uint8Array.from(
        { length: width * height * 4 },
        (_, at) => samples[(at >> 2) * channels + order[at % 4]] ?? 255,
      );
      const read = decode(await encodeImage({ width, height, data }, "image/png"), { checkCrc: true });
      assert.deepEqual([read.channels, read.data], [channels, samples]);
    }),
    { seed: 1, numRuns: 30 },
  );
});

Deno.test("JPEG keeps colours closely, and lower quality is smaller", async () => {
  const bytes = await encodeImage(pixelsOf(flat(9, 5, [200, 100, 50, 255])), "image/jpeg");
  assert.deepEqual([...bytes.subarray(0, 3), ...bytes.subarray(-2)], [0xff, 0xd8, 0xff, 0xff, 0xd9]);
  assertClose((await rowsOf(bytes))[4][8], [200, 100, 50, 255], 2);
  const noise = { width: 16, height: 16, data: Uint8Array.from({ length: 1024 }, (_, at) => at * at * 31) };
  const [low, high] = [20, 95].map((quality) => encodeImage(noise, "image/jpeg", { quality }));
  assert.ok((await low).length < (await high).length);
  await assertFails(() => rowsOf(bytes.subarray(0, -8)), "malformed", /JPEG image is damaged or cut off/);
});

Deno.test("TGA comes out upright from every origin", async () => {
  assert.deepEqual(await rowsOf(tga(2, 2, 2, 24, 0x00, bgr(BLUE, WHITE, RED, GREEN))), QUADRANTS);
  assert.deepEqual(await rowsOf(tga(2, 2, 2, 24, 0x10, bgr(WHITE, BLUE, GREEN, RED))), QUADRANTS);
  assert.deepEqual(await rowsOf(tga(2, 2, 2, 24, 0x20, bgr(RED, GREEN, BLUE, WHITE))), QUADRANTS);
  assert.deepEqual(await rowsOf(tga(2, 2, 2, 24, 0x30, bgr(GREEN, RED, WHITE, BLUE))), QUADRANTS);
});

Deno.test("TGA runs cross rows, and palettes, greys and 16-bit colours are read", async () => {
  assert.deepEqual(await rowsOf(tga(9, 2, 2, 8, 0x20, [0x82, 1, 0, 0], bgr(RED, BLUE))), [[BLUE, BLUE], [BLUE, RED]]);
  assert.deepEqual(await rowsOf(tga(3, 1, 1, 16, 8, [9, 99])), [[grey(9, 99)]]);
  assert.deepEqual(await rowsOf(tga(2, 2, 1, 16, 1, u16(0xfc00, 0x001f))), [[RED, [0, 0, 255, 0]]]);
});

Deno.test("a fourth channel of zeros is not taken for alpha", async () => {
  assert.deepEqual(await rowsOf(tga(2, 1, 1, 32, 8, [0, 0, 255, 0])), [[RED]]);
  assert.deepEqual(await rowsOf(bmp(1, 1, 32, 0, [0, 0, 255, 0])), [[RED]]);
  assert.deepEqual(await rowsOf(tga(2, 1, 1, 32, 8, [0, 0, 255, 9])), [[[255, 0, 0, 9]]]);
});

Deno.test("BMP rows are padded and run either way, with masks, palettes and runs", async () => {
  assert.deepEqual(await rowsOf(bmp(2, 2, 24, 0, [...bgr(BLUE, WHITE), 0, 0, ...bgr(RED, GREEN), 0, 0])), QUADRANTS);
  assert.deepEqual(
    await rowsOf(bmp(2, -2, 16, 3, u16(0xf800, 0x7e0, 0x1f, 0xffff), u32(0xf800, 0x7e0, 0x1f))),
    QUADRANTS,
  );
  const palette = u32(0xff0000, 0xff00, 0xff, 0xffffff);
  assert.deepEqual(await rowsOf(bmp(2, 2, 4, 0, [0x23, 0, 0, 0, 0x01, 0, 0, 0], palette)), QUADRANTS);
  assert.deepEqual(await rowsOf(bmp(2, 2, 4, 2, [2, 0x23, 0, 0, 2, 0x01, 0, 1], palette)), QUADRANTS);
  assert.deepEqual(await rowsOf(bmp(4, 1, 8, 1, [0, 3, 1, 2, 3, 0, 1, 1, 0, 1], palette)), [[
    GREEN,
    BLUE,
    WHITE,
    GREEN,
  ]]);
});

Deno.test("DDS holds masked pixels or DXT blocks, top row first", async () => {
  const masked = dds([0x40, 24, 0xff0000, 0xff00, 0xff, 0], 2, 2, bgr(RED, GREEN, BLUE, WHITE));
  assert.deepEqual(await rowsOf(masked), QUADRANTS);
  assert.deepEqual(await rowsOf(dds("DXT1", 1, 2, [...u16(0xf800, 0x001f), 0, 1, 0, 0])), [[RED], [BLUE]]);
  await assertFails(() => rowsOf(dds("DX10", 4, 4, u32(98, 3, 0, 1, 0))), "unsupported", /BC7/);
});

Deno.test("every type gives its size from the header, and is held to the pixel limit", async () => {
  const files = [
    png([30, 20, 8, 0], []),
    await encodeImage(pixelsOf(flat(30, 20, RED)), "image/jpeg"),
    tga(10, 30, 20, 24, 0, [0]),
    bmp(30, -20, 24, 0, []),
    dds("DXT1", 30, 20, []),
    pvr3(6, 30, 20, []),
  ];
  for (const file of files) {
    assert.deepEqual(imageSizeOf(file), { width: 30, height: 20 });
    await assertFails(() => decodeImage(file, { ...DEFAULT_LIMITS, pixels: 599 }), "limit-exceeded", /30 x 20/);
    assert.equal(imageSizeOf(file.subarray(0, 14)), undefined);
  }
});

Deno.test("a type without a decoder is named, and may still give its size", async () => {
  const webp = Uint8Array.from([...ascii("RIFF\0\0\0\0WEBPVP8X"), ...repeat(8, [0]), 29, 0, 0, 19, 0, 0]);
  assert.deepEqual(imageSizeOf(webp), { width: 30, height: 20 });
  await assertFails(() => rowsOf(Uint8Array.from(ascii("GIF89a"))), "unsupported", /image\/gif/);
  await assertFails(() => rowsOf(Uint8Array.from(ascii("just some text, no picture"))), "unsupported");
});

Deno.test("a JPEG's markers tell whether it holds RGB, and stray bytes between its segments are skipped", async () => {
  const plain = [...(await imageOf(flat(8, 8, RED), "a.jpg")).bytes];
  const [start, jfif, rest] = [plain.slice(0, 2), plain.slice(2, 20), plain.slice(20)];
  const adobe = (transform: number) => [0xff, 0xee, 0, 14, ...ascii("Adobe"), 0, 100, 0, 0, 0, 0, transform];
  const colorOf = async (...parts: number[][]) => (await rowsOf(Uint8Array.from(parts.flat())))[0][0];
  // Red's Y, Cb and Cr.
  assertClose(await colorOf(start, adobe(0), rest), [76, 85, 255, 255], 1);
  assertClose(await colorOf(start, adobe(1), rest), RED, 3);
  assertClose(await colorOf(start, jfif, adobe(0), rest), RED, 3);
  assertClose(await colorOf(start, jfif, [1, 2, 3, 0xff, 0xff], rest), RED, 3);
  const lettered = [...rest];
  const after = (marker: number) => rest.findIndex((byte, at) => byte === marker && rest[at - 1] === 0xff);
  ascii("RGB").forEach((letter, k) => lettered[after(0xc0) + 9 + 3 * k] = lettered[after(0xda) + 4 + 2 * k] = letter);
  assertClose(await colorOf(start, lettered), [76, 85, 255, 255], 1);
});
