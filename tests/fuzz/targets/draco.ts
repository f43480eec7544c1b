// The header, which is our own code. The gltf target reaches the decoder behind it.
import assert from "node:assert/strict";
import { MeshkilnError } from "../../../mod.ts";
import { dracoCounts } from "../../../plugins/formats/gltf/read/draco_header.ts";
import { ascii, u32 } from "../../core/image/fixtures.ts";
import type { FuzzTarget } from "../harness.ts";

const METADATA = [1, 0, 1, 1, 97, 1, 9, 0, 0, 1, 1, 98, 0, 0];
const SEEDS = [[2, 2, 1, 1, 0, 0, 0, 4, 2], [2, 1, 1, 0, 0, 0, ...u32(2, 4)], [2, 2, 1, 0, 0, 0x80, ...METADATA, 2, 4]];

export default {
  seeds: () => SEEDS.map((header) => ({ bytes: Uint8Array.from([...ascii("DRACO"), ...header]) })),
  run(bytes) {
    const counts = dracoCounts(bytes);
    if (!counts) throw new MeshkilnError("malformed", "it is of another version");
    for (const count of Object.values(counts)) assert.ok(Number.isInteger(count) && count >= 0);
  },
} satisfies FuzzTarget;
