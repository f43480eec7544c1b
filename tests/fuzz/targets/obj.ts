import { writeBytes } from "../../support/jobs.ts";
import { bendingFlag } from "../../support/scenes.ts";
import { convertsFrom, type FuzzTarget } from "../harness.ts";

const RARER_PARTS =
  "mtllib a.mtl\no a\nv 0 0 0 1 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 1\nvt 0 0\ns 1\nf 1/1 2/1 3/1 -1/1\ng b\ns off\nf 1 2 \\\n 3\nl 1 2 3\np 1\n";

export default {
  seeds: async () => [
    await writeBytes(bendingFlag(2), "obj"),
    { bytes: new TextEncoder().encode(RARER_PARTS) },
    // UTF-16 and UTF-32, which every text format decodes in the same way.
    ...[Uint16Array, Uint32Array].map((units) => ({
      bytes: new Uint8Array(new units([0xfeff, ...new TextEncoder().encode(RARER_PARTS)]).buffer),
    })),
  ],
  run: convertsFrom("obj", "obj"),
} satisfies FuzzTarget;
