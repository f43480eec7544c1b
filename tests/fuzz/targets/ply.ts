import { writeBytes } from "../../support/jobs.ts";
import { bendingFlag } from "../../support/scenes.ts";
import { convertsFrom, type FuzzTarget } from "../harness.ts";

const WRITERS = ["ply", "ply:ascii"];
const RARER_PARTS =
  "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty double z\nproperty short heat\nelement face 1\nproperty list uchar int vertex_index\nproperty list uchar float texcoord\nproperty uchar r\nproperty uchar g\nproperty uchar b\nelement tristrips 1\nproperty list int int vertex_indices\nelement edge 1\nproperty int vertex1\nproperty int vertex2\nend_header\n0 0 0 1\n1 0 0 2\n0 1 0 3\n3 0 1 2 6 0 0 1 0 0 1 9 9 9\n4 0 1 2 -1\n0 1\n";

export default {
  seeds: () =>
    Promise.all([...WRITERS.map((to) => writeBytes(bendingFlag(2), to)), {
      bytes: new TextEncoder().encode(RARER_PARTS),
    }]),
  run: convertsFrom("ply", ...WRITERS),
} satisfies FuzzTarget;
