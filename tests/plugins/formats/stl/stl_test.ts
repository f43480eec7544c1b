import assert from "node:assert/strict";
import { ByteWriter } from "../../../../core/io/mod.ts";
import { nodesOf, primitivesOf } from "../../../../mod.ts";
import { assertClose, assertFails } from "../../../support/assert.ts";
import { codesOf, readBytes, roundTrip } from "../../../support/jobs.ts";
import { floats, grid, meshNode, sceneOf } from "../../../support/scenes.ts";

const FACET = "facet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 1 1 0\nendloop\nendfacet\n";

function binary(header: string, ...words: number[]) {
  const out = new ByteWriter().bytes(Uint8Array.from(header.padEnd(80), (letter) => letter.charCodeAt(0))).u32(
    words.length,
  );
  for (const word of words) out.bytes(Float32Array.of(0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 1, 0)).u16(word);
  return out.finish();
}

const firstIn = async (source) => primitivesOf((await readBytes(source)).scene)[0];

Deno.test("text STL is read in any letter case and layout, one node for each solid", async () => {
  const { scene } = await readBytes(
    `solid a b\r\n${FACET}${FACET}endsolid a b\nsolid\nendsolid\nSOLID c\n${
      FACET.toUpperCase().replaceAll("\n", " ")
    }\nENDSOLID`,
  );
  assert.deepEqual(nodesOf(scene).map(({ name }) => name), ["a b", "c"]);
  const [{ attributes, indices }] = primitivesOf(scene);
  assert.deepEqual([[...attributes.position.array], [...indices]], [[0, 0, 0, 1, 0, 0, 1, 1, 0], [0, 1, 2, 0, 1, 2]]);
});

Deno.test("a binary header may start with solid, and both kinds of colour are read", async () => {
  assert.equal((await firstIn(binary("solid x\n", 0))).attributes.color0, undefined);
  const colorsOf = async (bytes) => (await firstIn(bytes)).attributes.color0.array.filter((_, at) => at % 9 < 3);
  assertClose(await colorsOf(binary("", 0x801f, 0)), [0, 0, 1, 1, 1, 1]);
  assertClose(await colorsOf(binary("COLOR=\0\xff\0\xff", 0x001f, 0x8000)), [1, 0, 0, 0, 1, 0]);
});

Deno.test("STL is written with unit normals, as bytes or text", async () => {
  const primitive = grid();
  primitive.attributes = {
    position: primitive.attributes.position,
    color0: floats(3, Array(4).fill([1, 0, 0]).flat()),
  };
  const scene = sceneOf(meshNode("wall", [primitive], { scale: [2, 2, 2] }));
  const { bytes } = await roundTrip(scene, "stl:colors");
  assert.deepEqual([bytes.length, bytes[80], bytes[132], bytes[133]], [184, 2, 0x00, 0xfc]);
  assertClose(new Float32Array(bytes.slice(84, 132).buffer), [0, 0, 1, 0, 0, 0, 2, 0, 0, 2, 2, 0]);
  const ascii = await roundTrip(scene, "stl:ascii");
  assert.ok(
    new TextDecoder().decode(ascii.bytes).startsWith(
      `solid wall\n${FACET.replaceAll("vertex 1 1", "vertex 2 2").replace("vertex 1", "vertex 2")}`,
    ),
  );
  assert.ok(codesOf(ascii).includes("lost-color"));
});

Deno.test("a cut or damaged STL is refused with its place", async () => {
  const refusal = (source, code: string, message: RegExp) =>
    assertFails(() => readBytes(source, undefined, { from: "stl" }), code, message);
  assert.equal((await refusal(binary("", 0, 0).slice(0, -1), "truncated", /2 triangles/)).offset, 84);
  assert.equal((await refusal(`solid\n${FACET.slice(0, 50)}`, "truncated", /the file ends/)).line, 5);
  assert.equal((await refusal(`solid\n${FACET.replace("1 1", "1 x")}`, "malformed", /found "x"/)).line, 6);
  assert.deepEqual(codesOf(await readBytes(`solid\n${FACET}`)), ["maybe-truncated"]);
});

Deno.test("a file crowded with tiny solids is refused", async () => {
  const readWithin = (text: string) => readBytes(text, undefined, { limits: { decompressedBytes: 100_000 } });
  assert.equal(nodesOf((await readWithin(`solid\n${FACET.repeat(100)}endsolid\n`)).scene).length, 1);
  await assertFails(() => readWithin(`solid\n${FACET}endsolid\n`.repeat(100)), "limit-exceeded", /its solids/);
});
