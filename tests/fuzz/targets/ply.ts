import { concatBytes } from "../../../core/io/mod.ts";
import { writeBytes } from "../../support/jobs.ts";
import { bendingFlag } from "../../support/scenes.ts";
import { convertsFrom, type FuzzTarget } from "../harness.ts";

const WRITERS = ["ply", "ply:ascii"];
const encode = (lines: string) => new TextEncoder().encode(`${lines.replaceAll("|", "\n")}\n`);
const RARER_PARTS = encode(
  "ply|format ascii 1.0|comment TextureFile a.png|element vertex 3|property float x|property float y|" +
    "property double z|property short heat|element face 1|property list uchar int vertex_index|" +
    "property list uchar float texcoord|property uchar r|property uchar g|property uchar b|property int texnumber|" +
    "element tristrips 1|property list int int vertex_indices|element edge 1|property int vertex1|" +
    "property int vertex2|end_header|0 0 0 1|1 0 0 2|0 1 0 3|3 0 1 2 6 0 0 1 0 0 1 9 9 9 0|4 0 1 2 -1|0 1",
);
const BIG_ENDIAN = encode(
  "ply|format binary_big_endian 1.0|element vertex 4|property char x|property char y|property short z|" +
    "element face 1|property list ushort uchar vertex_indices|end_header",
);

export default {
  seeds: async () => [
    ...await Promise.all(WRITERS.map((to) => writeBytes(bendingFlag(2), to))),
    { bytes: RARER_PARTS },
    {
      bytes: Uint8Array.of(0, 0, 0, 0, 1, 0, 0, 0, 1, 1, 0, 0, 0, 1, 0, 1, 0, 4, 0, 1, 2, 3),
      wrap: (rows) => concatBytes([BIG_ENDIAN, rows]),
    },
  ],
  run: convertsFrom("ply", ...WRITERS),
} satisfies FuzzTarget;
