// Files spelt out by hand, and a look into binary output that shares no code with the reader.
import { inflateSync } from "node:zlib";
import { concatBytes } from "../../../../core/io/mod.ts";
import { primitivesOf, type Scene } from "../../../../core/mod.ts";
import { drawnTriangles } from "../../../support/assert.ts";
import { readBytes } from "../../../support/jobs.ts";
import { quadrantsPng } from "../../../support/scenes.ts";

type Piece = number | string | ArrayLike<number>;

export const bytesOf = (...pieces: Piece[]) =>
  concatBytes(
    pieces.map((piece) =>
      typeof piece === "string"
        ? new TextEncoder().encode(piece)
        : new Uint8Array(typeof piece === "number" ? [piece] : piece)
    ),
  );
export const u16 = (...values: number[]) => new Uint8Array(Uint16Array.from(values).buffer);
export const u32 = (...values: number[]) => new Uint8Array(Uint32Array.from(values).buffer);
export const f32 = (...values: number[]) => new Uint8Array(Float32Array.from(values).buffer);
export const f64 = (...values: number[]) => new Uint8Array(Float64Array.from(values).buffer);

export function chunk(magic: string, ...body: Piece[]) {
  const bytes = bytesOf(...body);
  return bytesOf(magic, u32(bytes.length + 8), bytes);
}

const FIELDS = ["vc", "vi", "si", "ci", "ti", "bi", "nb", "sk", "fc", "hi", "fi", "vd", "vp"];

/** Types that are not given are undefined, except for float coordinates, byte indices and one weight. */
export function head(types: Record<string, number> = {}, strings = "\0\0\0\0", scale = 1) {
  const codes: Record<string, number> = { vc: 2, vi: 0, si: 0, nb: 0, ...types };
  return chunk(
    "HEAD",
    f32(scale),
    u32(FIELDS.reduce((bits, name, at) => bits | (codes[name] ?? 3) << at * 2, 0)),
    strings,
  );
}

export const payload = (...chunks: Uint8Array[]) => bytesOf(...chunks, "OMD3");
export const binary = (...chunks: Uint8Array[]) => chunk("3DMO", payload(...chunks));
export const TRIANGLE = [chunk("VRTS", f32(0, 0, 0, 1, 1, 0, 0, 1, 0, 1, 0, 1)), chunk("MESH", 0x30, 0, 1, 2)];

/** The bodies of a binary file's chunks, in order. */
export function chunksOf(file: Uint8Array) {
  const chunks: [string, Uint8Array][] = [];
  let rest = file.slice(8);
  const magic = () => new TextDecoder().decode(rest.subarray(0, 4));
  while (magic() !== "OMD3") {
    if (rest[0] === 0x78) rest = new Uint8Array(inflateSync(rest));
    const length = new DataView(rest.buffer).getUint32(4, true);
    chunks.push([magic(), rest.slice(8, length)]);
    rest = rest.slice(length);
  }
  return chunks;
}

export const magicsOf = (file: Uint8Array) => chunksOf(file).map(([magic]) => magic).join(" ");
export const bodyOf = (file: Uint8Array, magic: string) => chunksOf(file).find(([name]) => name === magic)![1];
export const textOf = (bytes: Uint8Array) => new TextDecoder().decode(bytes);

/** An ASCII file of these blocks, in which "|" ends a line. */
export const ascii = (...blocks: string[]) =>
  `3dmodel 1\nsample\nMIT\nnobody\n\n\n${blocks.map((block) => `${block.replaceAll("|", "\n")}\n\n`).join("")}End\n`;
export const sceneFrom = async (...blocks: string[]) => (await readBytes(ascii(...blocks))).scene;

export const streamOf = (scene: Scene, name: string, primitive = 0) =>
  (primitivesOf(scene)[primitive].attributes as Record<string, { array: ArrayLike<number> }>)[name]?.array;

/** The area, and the signed volume, which is positive for a closed surface that faces outward. */
export function measure(scene: Scene) {
  let area = 0, volume = 0;
  for (const [ax, ay, az, bx, by, bz, cx, cy, cz] of drawnTriangles(scene)) {
    const [ux, uy, uz, vx, vy, vz] = [bx - ax, by - ay, bz - az, cx - ax, cy - ay, cz - az];
    const [x, y, z] = [uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx];
    area += Math.hypot(x, y, z) / 2;
    volume += (ax * x + ay * y + az * z) / 6;
  }
  return { area, volume };
}

const hex = (bytes: Uint8Array) => bytes.toHex().replace(/../g, "$& ").trim();

const COMMON = [
  "Textmap|0 0|1 0|1 1|0 1",
  "Vertex|0 0 0 1 #ff0000ff 0|1 0 0 1 #ff00ff00 0:0.25 1:0.75|1 1 0 1 #ffff0000 1|0 1 0 1|0 0 1 1|0 0 0.6 0.8|0.5 0.5 0.5 2",
  "Bones|0 0 root|/3 0 tip",
  "Material paint|Kd #ff336699|Ks #ff808080|Ns 20|Tf #ff102030|Pr 0.5|Ni 1.45|il 2|map_Kd tiles|map_Tf tiles",
  "Action 500 wave|frame 0|1 3 0|frame 250|1 3 5|frame 500|0 1 0",
  `Extra aset|${hex(bytesOf("tiles\0", quadrantsPng()))}`,
];

/** Every kind of block but shapes. */
export const MESH_SAMPLE = ascii(
  ...COMMON,
  "Procedural|hills.lua",
  "Mesh|0 1 2|0 1|3|use paint|0/0/4 1/1/4 2/2/4 3/3/4|par width|0/0/4/0 1/1/4/6 2/2/4/2",
  "VoxTypes|#ff0000ff|#ff00ff00/5/103 chest 1 { 3 gold 1 key }",
  "Voxel room|uncertain 20 2|pos -1 0 0|dim 2 1 2|layer|0 1|. -",
  "Labels parts|color #ff0000ff|lang en_GB|2 far corner",
  `Extra aset|${hex(bytesOf("hills.lua\0return 1"))}`,
  "Extra mine|01 02 ff",
);

/** Every kind of shape, coarsely. */
export const SHAPE_SAMPLE = ascii(
  ...COMMON,
  "Shape solids|group 1|use paint|shpere 0 0.5|cylinder 0 0 0.5 3 0 0.25|torus 0 5 1 0.25|cone 0 3 1|cube 0 1 2",
  "Shape flat|polygon 4[ 0 1 2 3 ]|line 3[ 0 1 2 ]|circle 0 0 1|degu 2|div 2|bez1 3[ 0 1 2 ]|degu 2|len 0.5|bsp1 4[ 0 1 2 6 ]",
  "Shape sheet|bez2 3[ 0 1 2 ]|sub 2 2|deg 1 1|paru 4[ 0 0 1 1 ]|parv 4[ 0 0 1 1 ]|range 3 3|trim 1[ 3 0 ]|" +
    "nurbsun 4[ 0 0 4 1 1 4 3 3 4 6 2 4 ]|div 2|bez 4[ 0 1 3 2 ]|inc 1 4 5",
);
