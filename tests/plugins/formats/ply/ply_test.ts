import assert from "node:assert/strict";
import { concatBytes } from "../../../../core/io/mod.ts";
import { createMaterial } from "../../../../core/mod.ts";
import { primitivesOf } from "../../../../mod.ts";
import { assertClose, assertDrawsSame, assertFails } from "../../../support/assert.ts";
import { codesOf, readBytes, roundTrip } from "../../../support/jobs.ts";
import { bendingFlag, floats, grid, meshNode, quadrantsPng, sceneOf } from "../../../support/scenes.ts";

const encode = (source: string) => new TextEncoder().encode(source);
const XYZ = "property float x\nproperty float y\nproperty float z\n";
const square = (header: string, rows: string) =>
  `ply\nformat ascii 1.0\ncomment TextureFile a.png\nelement vertex 4\n${XYZ}${header}end_header\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n${rows}`;
const FACES = "element face 2\nproperty list uchar int vertex_indices\n";
const primitivesIn = async (source) =>
  primitivesOf((await readBytes(source, new Map([["a.png", quadrantsPng()]]))).scene);

Deno.test("a big-endian cloud keeps doubles, colours and its other properties", async () => {
  const header = "ply\r\nformat binary_big_endian 1.0\r\nelement vertex 2\r\n" + XYZ.replaceAll("float", "float64") +
    "property uchar red\nproperty uchar green\nproperty uchar blue\nproperty uchar alpha\nproperty short heat\nend_header\r\n";
  const rows = new DataView(new ArrayBuffer(60));
  [4000000.001, 4000000.002].forEach((x, row) => {
    rows.setFloat64(row * 30, x);
    rows.setUint32(row * 30 + 24, 0xff800000);
    rows.setInt16(row * 30 + 28, -300);
  });
  const [{ mode, attributes }] = await primitivesIn(concatBytes([encode(header), new Uint8Array(rows.buffer)]));
  assert.deepEqual([mode, attributes.position.array[3], [...attributes["custom:heat"].array]], ["points", 4000000.002, [
    -300,
    -300,
  ]]);
  assertClose(attributes.color0.array, [1, 0.2159, 0, 1, 0.2159, 0], 1e-3);
});

Deno.test("faces bring polygons, UVs for each corner, pictures and colours", async () => {
  const [quad] = await primitivesIn(square(FACES, "4 0 1 2 3\n2 0 1\n"));
  assert.deepEqual([[...quad.indices], quad.material], [[0, 1, 2, 0, 2, 3], undefined]);
  const [mapped] = await primitivesIn(
    square(`${FACES}property list uchar float texcoord\n`, "3 0 1 2 6 0 0 1 0 1 1\n3 0 2 3 6 0.5 0 1 1 0 1\n"),
  );
  assert.deepEqual([[...mapped.indices], mapped.material.textures.baseColor.image.bytes], [
    [0, 1, 2, 3, 2, 4],
    quadrantsPng(),
  ]);
  assertClose(mapped.attributes.uv0.array, [0, 1, 1, 1, 1, 0, 0.5, 1, 0, 0]);
  const [painted] = await primitivesIn(
    square(`${FACES}property float r\nproperty float g\nproperty float b\n`, "3 0 1 2 1 0 0\n3 0 2 3 0 0 1\n"),
  );
  assertClose(painted.attributes.color0.array.subarray(6, 12), [1, 0, 0, 0, 0, 1]);
});

Deno.test("a last list that the rows leave out is empty", async () => {
  const [cloud] = await primitivesIn(square("property list uchar int vertex_indices\n", ""));
  assert.deepEqual([cloud.mode, cloud.indices.length], ["points", 4]);
});

Deno.test("the last row needs no line break, and the header may end in a space", async () => {
  assert.equal((await primitivesIn(square("", "").trim()))[0].indices.length, 4);
  const header = `ply\nformat binary_little_endian 1.0\nelement vertex 1\n${XYZ}end_header \n`;
  const [point] = await primitivesIn(concatBytes([encode(header), new Uint8Array(Float32Array.of(1, 2, 3).buffer)]));
  assertClose(point.attributes.position.array, [1, 2, 3]);
});

Deno.test("strips and edges are drawn", async () => {
  const header =
    "element tristrips 1\nproperty list int int vertex_indices\nelement edge 1\nproperty int vertex1\nproperty int vertex2\n";
  const [strips, edges] = await primitivesIn(square(header, "8 0 1 3 2 -1 0 1 2\n0 2\n"));
  assert.deepEqual([[...strips.indices], edges.mode, [...edges.indices]], [[0, 1, 3, 3, 1, 2, 0, 1, 2], "lines", [
    0,
    2,
  ]]);
});

Deno.test("PLY is written as one mesh, with materials' colours in the vertices", async () => {
  const bare = () => ({ ...grid(), attributes: { position: grid().attributes.position } });
  const red = { ...bare(), material: createMaterial({ baseColor: [1, 0, 0, 0.5], alphaMode: "blend" }) };
  red.attributes["custom:heat"] = { array: Int16Array.of(-1, 2, 3, 4), size: 1 };
  const scene = sceneOf(meshNode("a", [red]), meshNode("b", [bare()], { translation: [0, 0, 0.5] }));
  const ascii = await roundTrip(scene, "ply:ascii"), binary = await roundTrip(scene, "ply");
  assert.match(
    new TextDecoder().decode(ascii.bytes),
    /alpha\nproperty short heat\nelement face 4\n.*\nend_header\n0 0 0 255 0 0 128 -1\n[^]*\n1 1 0.5 255 255 255 255 0\n3 0 1 3\n[^]*\n3 4 7 6\n$/,
  );
  assert.deepEqual([...binary.bytes.slice(-13)], [3, 4, 0, 0, 0, 7, 0, 0, 0, 6, 0, 0, 0]);
  for (const result of [ascii, binary]) assertDrawsSame(result.scene, scene);
  assert.ok(codesOf(binary).includes("lost-name"));
});

Deno.test("a picture, and flat faces beside smooth ones, come back", async () => {
  const scene = { ...bendingFlag(1), clips: [] };
  scene.roots.push(
    meshNode("floor", [{
      ...grid(),
      indices: Uint16Array.of(0, 1, 2),
      attributes: { position: floats(3, [0, 0, 0, 0, 0, 1, 1, 0, 0]) },
    }]),
  );
  const [floor, flag] = primitivesOf((await roundTrip(scene, "ply")).scene);
  assert.deepEqual([floor.material, flag.material.textures.baseColor.image.bytes], [undefined, quadrantsPng()]);
  assertClose(floor.attributes.normal.array.subarray(0, 3), [0, 1, 0]);
});

Deno.test("a faulty PLY is refused with its place, before anything is allocated", async () => {
  const refusal = (source, code: string, message: RegExp) => assertFails(() => primitivesIn(source), code, message);
  assert.equal((await refusal(square(FACES, "3 0 1 2\n3 0 1 9\n"), "malformed", /vertex 9, but there are 4/)).line, 15);
  assert.equal((await refusal(square(FACES, "3 0 1 2\n3 0 1"), "truncated", /the file ends/)).line, 16);
  await refusal(square("property real w\n", ""), "malformed", /line 8: expected a type/);
  await refusal(
    `ply\nformat binary_little_endian 1.0\nelement vertex 40000000\n${XYZ}end_header\n`,
    "truncated",
    /40000000 rows/,
  );
  await refusal(square("", "").replace("1 1 0", "1 nan 0"), "malformed", /finite.*on line 9/);
});

Deno.test("vertices that faces split count with all their properties", async () => {
  const text = [
    "ply\nformat ascii 1.0\nelement vertex 3",
    ...["x", "y", "z", "a1", "a2"].map((name) => `property double ${name}`),
    "element face 1000\nproperty list uchar int vertex_indices",
    ...["red", "green", "blue"].map((name) => `property ushort ${name}`),
    "end_header\n0 0 0 0 0\n1 0 0 0 0\n0 1 0 0 0",
    ...Array.from({ length: 1000 }, (_, at) => `3 0 1 2 ${at} 0 0`),
  ].join("\n");
  const readWithin = (decompressedBytes: number) => readBytes(text, undefined, { limits: { decompressedBytes } });
  await readWithin(90_000);
  await assertFails(() => readWithin(80_000), "limit-exceeded", /its vertices/);
});
