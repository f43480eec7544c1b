import { writeBytes } from "../../support/jobs.ts";
import { bendingFlag } from "../../support/scenes.ts";
import { convertsFrom, type FuzzTarget } from "../harness.ts";

const WRITERS = ["obj"];
const RARER_PARTS =
  "mtllib a.mtl\no a\nv 0 0 0 1 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 1\nvt 0 0\ns 1\nf 1/1 2/1 3/1 -1/1\ng b\ns off\nf 1 2 \\\n 3\nl 1 2 3\np 1\n";

export default {
  seeds: () =>
    Promise.all([...WRITERS.map((to) => writeBytes(bendingFlag(2), to)), {
      bytes: new TextEncoder().encode(RARER_PARTS),
    }]),
  run: convertsFrom("obj", ...WRITERS),
} satisfies FuzzTarget;
