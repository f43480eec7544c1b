import assert from "node:assert/strict";
import { storesBottomFirst } from "../../../core/image/mod.ts";
import { assertFails } from "../../support/assert.ts";
import { BLACK, BLUE, flat, GREEN, grey, legacyPvr, pvr3, RED, repeat, rowsOf, u16, u32, WHITE } from "./fixtures.ts";

const [PVRTC2_RGBA, PVRTC4_RGB, PVRTC4_RGBA, ETC1, DXT1, DXT3, DXT5] = [1, 2, 3, 6, 7, 9, 11];
/** The colour half of a PVRTC word: A opaque black, B opaque white. Add 1 for the other modulation mode. */
const BLACK_TO_WHITE = 0xffff8000;
const reds = (rows: number[][][]) => rows.map((row) => row.map(([red]) => red));

Deno.test("PVR channels are whole bytes in order, or share a word with the first on top", async () => {
  const cases: [Parameters<typeof pvr3>[0], number[], number[], number?][] = [
    [["rgb", 8, 8, 8], [1, 2, 3], [1, 2, 3, 255]],
    [["bgra", 8, 8, 8, 8], [1, 2, 3, 4], [3, 2, 1, 4]],
    [["rgb", 5, 6, 5], u16(0xf800), RED, 4],
    [["rgba", 4, 4, 4, 4], u16(0x1234), [17, 34, 51, 68], 4],
    [["rgba", 5, 5, 5, 1], u16(0x003f), BLUE, 4],
    [["la", 8, 8], [7, 9], grey(7, 9)],
    [["a", 8], [9], grey(255, 9)],
    [["rg", 16, 16], u16(0xffff, 0x8080), [255, 128, 0, 255], 4],
    [["rg", 8, 8], [0, 127], [128, 255, 0, 255], 1],
    [["la", 16, 16], u16(0x3800, 0x3800), grey(188, 128), 12],
    [["r", 32], u32(0x40000000), RED, 12],
  ];
  for (const [format, body, expected, channelType] of cases) {
    assert.deepEqual(await rowsOf(pvr3(format, 1, 1, body, { channelType })), [[expected]], String(format));
  }
});

Deno.test("PVR versions 1 and 2 name their formats by code", async () => {
  for (const version of [1, 2]) {
    assert.deepEqual(await rowsOf(legacyPvr(0x13, 1, 1, u16(0x07e0), version)), [[GREEN]]);
    assert.deepEqual(await rowsOf(legacyPvr(0x1a, 1, 1, [1, 2, 3, 4], version)), [[[3, 2, 1, 4]]]);
  }
});

Deno.test("a PVR is turned over unless it says that it is top first, or is a cube map", async () => {
  const cases: [Uint8Array, boolean][] = [
    [pvr3(["l", 8], 1, 2, [1, 2]), false],
    [pvr3(["l", 8], 1, 2, [1, 2], { orientation: [0, 1, 0] }), true],
    [pvr3(["l", 8], 1, 2, [1, 2], { orientation: [] }), true],
    [pvr3(["l", 8], 1, 2, [1, 2, ...repeat(10, [9])], { orientation: [], faces: 6 }), false],
    [legacyPvr(0x16, 1, 2, [1, 2]), true],
    [legacyPvr(0x1016, 1, 2, [1, 2, ...repeat(10, [9])]), false],
  ];
  for (const [file, turned] of cases) {
    assert.deepEqual(reds(await rowsOf(file)), turned ? [[2], [1]] : [[1], [2]]);
    assert.equal(storesBottomFirst(file), turned);
  }
  assert.deepEqual(reds(await rowsOf(pvr3(["l", 8], 2, 1, [1, 2], { orientation: [1, 0, 0] }))), [[2, 1]]);
  assert.equal(storesBottomFirst(cases[0][0].subarray(0, 30)), undefined);
});

Deno.test("twiddled pixels run down, then across, in squares", async () => {
  assert.deepEqual(reds(await rowsOf(legacyPvr(0x216, 4, 2, [0, 1, 2, 3, 4, 5, 6, 7]))), [[1, 3, 5, 7], [0, 2, 4, 6]]);
});

Deno.test("premultiplied alpha is undone", async () => {
  assert.deepEqual(await rowsOf(pvr3(["rgba", 8, 8, 8, 8], 1, 1, [51, 17, 0, 51], { flags: 2 })), [[[255, 85, 0, 51]]]);
});

Deno.test("PVRTC 4 bpp blends in eighths, and punches holes only in a format with alpha", async () => {
  const firstRow = async (format: number, mode: number) =>
    (await rowsOf(pvr3(format, 8, 8, repeat(4, u32(0b11_10_01_00, BLACK_TO_WHITE + mode)))))[0].slice(0, 4);
  assert.deepEqual(await firstRow(PVRTC4_RGBA, 0), [BLACK, grey(95), grey(159), WHITE]);
  assert.deepEqual(await firstRow(PVRTC4_RGBA, 1), [BLACK, grey(127), grey(127, 0), WHITE]);
  assert.deepEqual(await firstRow(PVRTC4_RGB, 1), [BLACK, grey(127), grey(127), WHITE]);
});

Deno.test("PVRTC colours lie at block centres, in twiddled order, and wrap at the edges", async () => {
  // The second word is the lower left block. Its colour A is red.
  const rows = reds(await rowsOf(pvr3(PVRTC4_RGB, 8, 8, u32(0, 0x8000, 0, 0xfc00, 0, 0x8000, 0, 0x8000))));
  assert.deepEqual(rows[6], [127, 191, 255, 191, 127, 63, 0, 63]);
  assert.deepEqual(rows.map((row) => row[2]), [127, 63, 0, 63, 127, 191, 255, 191]);
});

Deno.test("a translucent PVRTC colour is widened, and a small picture ignores its padding", async () => {
  const word = u32(0, 0b0_100_1111_1000_001_0);
  assert.deepEqual(
    await rowsOf(pvr3(PVRTC4_RGBA, 2, 2, [...word, ...repeat(24, [255])])),
    flat(2, 2, [255, 140, 33, 136]),
  );
});

Deno.test("PVRTC 2 bpp has one bit a pixel, or a checkerboard filled from the neighbours", async () => {
  const decoded = async (bits: number, mode: number) =>
    reds(await rowsOf(pvr3(PVRTC2_RGBA, 16, 8, repeat(4, u32(bits, BLACK_TO_WHITE + mode)))));
  assert.deepEqual((await decoded(0x8500, 0))[1].slice(0, 8), [255, 0, 255, 0, 0, 0, 0, 255]);
  // The stored pixels of row 1 are white and all others black. Bits 0 and 20 choose the neighbours.
  assert.deepEqual((await decoded(0xff00, 1))[1].slice(0, 4), [127, 255, 127, 255]);
  assert.deepEqual((await decoded(0xff01, 1))[1].slice(0, 4), [255, 255, 255, 255]);
  const byColumn = await decoded(0x10ff01, 1);
  assert.deepEqual(byColumn[1].slice(0, 4), [0, 255, 0, 255]);
  assert.deepEqual(byColumn[2].slice(0, 6), [0, 127, 0, 127, 0, 127]);
});

Deno.test("ETC1 halves lie side by side or stacked, with their own colours and steps", async () => {
  // Greys 68 and 136 with tables 0 and 7. The first column picks each of the four steps.
  const separate = await rowsOf(pvr3(ETC1, 4, 4, [0x48, 0x48, 0x48, 0b000_111_0_0, 0, 0b1100, 0, 0b1010]));
  assert.deepEqual(reds(separate), [[70, 70, 183, 183], [76, 70, 183, 183], [66, 70, 183, 183], [60, 70, 183, 183]]);
  // Red 16 then 16 - 4, green 31 and blue 0 then 3, in 5 bits.
  const stacked = await rowsOf(pvr3(ETC1, 1, 4, [0b10000_100, 0b11111_000, 0b00000_011, 0b11, 0, 0, 0, 0]));
  assert.deepEqual(stacked, [...flat(1, 2, [134, 255, 2, 255]), ...flat(1, 2, [101, 255, 26, 255])]);
});

Deno.test("DXT blocks give thirds, halves with holes, and both kinds of alpha", async () => {
  const row = async (format: number, block: number[]) => (await rowsOf(pvr3(format, 4, 1, block)))[0];
  const ramp = [...u16(0xffff, 0), ...u32(0b11_10_01_00)];
  assert.deepEqual(await row(DXT1, ramp), [WHITE, BLACK, grey(170), grey(85)]);
  assert.deepEqual(await row(DXT1, [...u16(0, 0xffff), ...u32(0b11_10_01_00)]), [BLACK, WHITE, grey(128), grey(0, 0)]);
  const alphas = async (format: number, block: number[]) =>
    (await row(format, [...block, ...ramp])).map((pixel) => pixel[3]);
  assert.deepEqual(await alphas(DXT3, u32(0xf810, 0)), [0, 17, 136, 255]);
  assert.deepEqual(await alphas(DXT5, [70, 0, ...u16(0b111_010_001_000, 0, 0)]), [70, 0, 60, 10]);
  assert.deepEqual(await alphas(DXT5, [0, 50, ...u16(0b111_110_101_010, 0, 0)]), [10, 40, 0, 255]);
});

Deno.test("a PVR that cannot be read says why", async () => {
  await assertFails(() => rowsOf(pvr3(25, 4, 4, repeat(8, [0]))), "unsupported", /EAC R11/);
  await assertFails(() => rowsOf(pvr3(["ds", 24, 8], 1, 1, u32(0))), "unsupported", /d24s8/);
  await assertFails(() => rowsOf(legacyPvr(0x1c, 4, 4, u32(0, 0))), "unsupported", /PVRTC2 4 bpp/);
  await assertFails(() => rowsOf(pvr3(PVRTC4_RGB, 12, 8, repeat(48, [0]))), "malformed", /powers of two/);
  await assertFails(() => rowsOf(pvr3(PVRTC4_RGB, 8, 8, repeat(31, [0]))), "truncated", /needs 32 bytes, 31 remain/);
});
