import { memoryFileSystem, read } from "../../../mod.ts";
import { FUZZ_LIMITS, type FuzzTarget } from "../harness.ts";

const encode = (text: string) => new TextEncoder().encode(text);
const MODEL = encode("mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl wood\nf 1 2 3\n");
const SEEDS = [
  `newmtl wood # boards
Kd 0.5 0.25 1e-1
Ka spectral sky.rfl
Ks xyz 1 1 1
Ke 0.5
Ns 96
d -halo 0.5
illum 2
map_Kd -s 2 2 1 -o 0.5 0 -clamp on "old oak.png"
map_d -imfchan m old oak.png
bump -bm 0.5 -mm 0 1 maps\\dents.tga`,
  "newmtl steel\r\nTr 0.1\r\nPr 0.3\r\nPm 1\r\nPs 1 0 0\r\nPc 1\r\nNi 1.4\r\nnewmtl wood\r\nKd 1 \\\r\n 0 0\r\ndisp a.png",
];

export default {
  seeds: () => SEEDS.map((text) => ({ bytes: encode(text) })),
  run(bytes) {
    const fileSystem = memoryFileSystem(new Map([["a.mtl", bytes]]));
    return read(MODEL, { from: "obj", inputPath: "model", limits: FUZZ_LIMITS, fileSystem });
  },
} satisfies FuzzTarget;
