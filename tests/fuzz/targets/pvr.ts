import { legacyPvr, pvr3 } from "../../core/image/fixtures.ts";
import { decodesAsDeclared, noise } from "../../core/image/fuzzing.ts";
import type { FuzzTarget } from "../harness.ts";

export default {
  seeds: () =>
    [
      ...[0, 1, 2, 3, 6, 7, 8, 9, 10, 11, 22, 23, 24].map((format) =>
        pvr3(format, 16, 8, noise(128), { orientation: [1, 1, 0] })
      ),
      pvr3(31, 6, 6, [0xfc, 0xfd, ...Array(6).fill(0xff), ...noise(8)]),
      pvr3(["rgba", 8, 8, 8, 8], 4, 4, noise(64), { flags: 2 }),
      pvr3(["rgb", 5, 6, 5], 4, 4, noise(64), { channelType: 4, faces: 6 }),
      pvr3(["la", 16, 16], 4, 4, noise(64), { channelType: 12 }),
      ...[0x18, 0x8019, 0x210, 0x15, 0x20, 0x36].map((flags) => legacyPvr(flags, 8, 4, noise(96))),
      legacyPvr(0x13, 4, 4, noise(32), 1),
    ].map((bytes) => ({ bytes })),
  run: decodesAsDeclared,
} satisfies FuzzTarget;
