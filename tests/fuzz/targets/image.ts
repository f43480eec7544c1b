// PNG, JPEG, WebP, KTX2, TGA, BMP and DDS.
import { encodeBasis, encodeWebp } from "../../../core/image/internal.ts";
import { encodeImage } from "../../../core/image/mod.ts";
import { ascii, bmp, dds, png, repeat, tga, u32 } from "../../core/image/fixtures.ts";
import { decodesAsDeclared, noise } from "../../core/image/fuzzing.ts";
import type { FuzzTarget } from "../harness.ts";

const pixels = { width: 9, height: 5, data: Uint8Array.from(noise(180)) };
const rows = repeat(120, [1, 2, 3, 4, 0]);
const palette = { PLTE: noise(12), tRNS: [1, 2] };

export default {
  seeds: async () => [
    ...[
      await encodeImage(pixels, "image/png"),
      await encodeImage(pixels, "image/jpeg"),
      await encodeWebp(pixels, { codec: "lossy", quality: 50 }),
      await encodeWebp(pixels, { codec: "lossless" }),
      await encodeBasis(pixels, { codec: "etc1s", level: 64 }, {}),
      await encodeBasis(pixels, { codec: "uastc", lambda: 0 }, {}),
      png([9, 5, 2, 3], rows, palette, true),
      png([3, 3, 16, 2], rows, { tRNS: noise(6) }),
      png([5, 4, 4, 0], repeat(4, [4, 1, 2, 3]), { tRNS: [0, 1] }),
      png([2, 2, 8, 4], repeat(2, [3, 1, 2, 3, 4])),
      tga(1, 4, 2, 8, 0x20, [0, 1, 2, 3, 3, 2, 1, 0], noise(12)),
      tga(10, 4, 2, 24, 0, [0x83, 1, 2, 3, 3, ...noise(12)]),
      tga(2, 4, 4, 32, 0x18, [...noise(64), ...u32(18, 0), ...ascii("TRUEVISION-XFILE.\0")]),
      tga(9, 4, 4, 8, 0, [0x87, 1, 7, ...noise(8)], noise(12)),
      tga(11, 4, 2, 16, 8, [0x83, 1, 2, 3, ...noise(8)]),
      bmp(3, 3, 24, 0, noise(36)),
      bmp(4, -2, 16, 3, noise(16), u32(0xf800, 0x7e0, 0x1f)),
      bmp(5, 2, 1, 0, noise(8), noise(8)),
      bmp(6, 3, 4, 2, [2, 0x12, 0, 3, 0x12, 0x30, 0, 0, 0, 2, 1, 1, 3, 1, 0, 1], noise(16)),
      bmp(4, 2, 8, 1, [4, 1, 0, 0, 0, 3, 1, 2, 3, 0, 1, 0, 0, 1], noise(16)),
      bmp(2, 2, 32, 0, noise(16)),
      dds("DXT1", 6, 5, noise(32)),
      dds("DXT5", 6, 5, noise(64)),
      dds("DX10", 2, 2, [...u32(87, 3, 0, 1, 0), ...noise(16)]),
      dds([0x20001, 16, 0xff, 0, 0, 0xff00], 2, 2, noise(8)),
    ].map((bytes) => ({ bytes })),
    { bytes: Uint8Array.from(rows.slice(0, 40)), wrap: (mutated) => png([9, 5, 2, 3], mutated, palette, true) },
  ],
  run: decodesAsDeclared,
} satisfies FuzzTarget;
