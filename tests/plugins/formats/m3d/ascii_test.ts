import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { createMaterial, nodesOf, primitivesOf } from "../../../../core/mod.ts";
import { assertClose, assertDrawsSame, assertFails } from "../../../support/assert.ts";
import { codesOf, readBytes, roundTrip, writeBytes } from "../../../support/jobs.ts";
import { bendingFlag, floats, grid, meshNode, sceneOf } from "../../../support/scenes.ts";
import { ascii, bytesOf, MESH_SAMPLE, sceneFrom, streamOf, textOf, u16 } from "./fixtures.ts";

const CORNERS = "Vertex|0 0 0 1|1 0 0 1|0 1 0 1";

Deno.test("a3d reads every spelling of a corner, in blocks of any order", async () => {
  const scene = await sceneFrom(
    "Mesh|0// 1/0/ 2/-1/3|use|0\t1//3  2/0/3",
    "Vertex|0 0 0 1 #ff786d7b|1e0 -.0 +0. 1|0 2.5E-1 0|0 0 2 1",
    "Textmap|0.5 0.25",
  );
  const { indices } = primitivesOf(scene)[0];
  assert.deepEqual([...indices], [0, 1, 2, 0, 3, 4]);
  assertClose(streamOf(scene, "position"), [0, 0, 0, 1, 0, 0, 0, 0.25, 0, 1, 0, 0, 0, 0.25, 0]);
  assertClose(streamOf(scene, "uv0"), [0, 0, 0.5, 0.75, 0, 0, 0, 0, 0.5, 0.75]);
  assert.deepEqual(Array.from(streamOf(scene, "color0")).slice(0, 8), [0x7b, 0x6d, 0x78, 255, 255, 255, 255, 255]);
});

Deno.test("a3d gives the same output however the text was saved", async () => {
  const text = MESH_SAMPLE.replace("far corner", "café");
  const output = async (input: string | Uint8Array) => (await writeBytes((await readBytes(input)).scene, "m3d")).bytes;
  const units = Array.from(text, (character) => character.charCodeAt(0));
  const clean = await output(text);
  const variants = [
    `\ufeff${text}`,
    ...["\r\n", "\r", "\r\r\n", " \t\n"].map((ending) => text.replaceAll("\n", ending)),
    text.trimEnd(),
    text.replace("End\n", ""),
    text.replace("\nEnd", "End"),
    text.replace(/(\d)\.(\d)/g, "$1,$2"),
    u16(0xfeff, ...units),
    bytesOf(units),
    gzipSync(text),
  ];
  for (const [at, variant] of variants.entries()) assert.deepEqual(await output(variant), clean, `variant ${at}`);
});

Deno.test("a3d warns of decimal commas, unknown blocks and an open end", async () => {
  const text = ascii("Vertex|0 0 0 1|1,5 0 0 1|0 1 0 1", "Future|1", "Mesh|0 1 2").replace("\n\nEnd\n", "\n");
  const result = await readBytes(text);
  assert.deepEqual(codesOf(result), ["maybe-truncated", "lost-native", "decimal-comma"]);
  assert.equal(streamOf(result.scene, "position")[3], 1.5);
});

Deno.test("a3d refuses a file that stops within a row", async () => {
  const text = ascii(CORNERS, "Mesh|0//0 1//0 2//0|2//0 1//0 0//0");
  for (const end of ["nob", "Vertex\n", "1 0 0", "1 0 0 1\n", "2//0 1//0", "2//0 1//0 0/"]) {
    const cut = text.slice(0, text.lastIndexOf(end) + end.length);
    await assertFails(() => readBytes(cut), "truncated", /^line \d+/);
  }
});

Deno.test("a3d refuses a last row that reads as whole but has no line end", async () => {
  for (const block of ["Mesh|0 1 2", "Material red|Ns 12", "Labels|0 a tex", "Assets|woo", "Shape ball|shpere 0 0.2"]) {
    const whole = ascii(CORNERS, block);
    await readBytes(whole.trimEnd());
    await assertFails(() => readBytes(whole.replace("\n\nEnd\n", "")), "truncated", /^line \d+: the file stops within/);
  }
});

Deno.test("a3d names the line of what is wrong", async () => {
  const cases: [string, RegExp][] = [
    ["Mesh|0 1 3", /line 13: expected a vertex from 0 to 2, found "3"/],
    [`Mesh|${"0 ".repeat(16)}`, /at most 15 corners/],
    ["Textmap|0 zero", /expected a number, found "zero"/],
    ["Textmap|0 0 0", /expected the end of the line/],
    ["Bones|/0 0 orphan", /no parent/],
    ["Action 10 a|0 0 0", /expected "frame"/],
    ["Action 10 a|frame 0|0 0 0", /a bone, of which the file has none/],
    ["Voxel|dim 1 1 1|layer|0|0", /outside the block/],
    ["Shape s|line 4000000000[ 0 1 ]", /found "]"/],
    ["Extra MESH|30 00", /magic of a private chunk/],
    ["Vertex|0 0 0 1", /only one Vertex/],
  ];
  for (const [block, message] of cases) {
    assert.ok((await assertFails(() => sceneFrom(CORNERS, block), "malformed", message)).line! >= 12);
  }
});

Deno.test("a3d writes known text, with textures beside it", async () => {
  const { bytes, files } = await writeBytes(bendingFlag(1), "a3d");
  assert.deepEqual([...files.keys()], ["model.a3d", "model_quadrants.png"]);
  const blocks = textOf(bytes).split("\n\n").map((block) => block.trim().replaceAll("\n", "|"));
  assert.deepEqual(blocks.filter((block) => !block.startsWith("Material")), [
    "3dmodel 1|flag|(none)|(none)",
    "Textmap|0 0|1 0|0 1|1 1",
    "Vertex|0 0 0 1 #ffffffff 0|1 0 0 1 #ffffffff 0|0 1 0 1 #ffffffff 1|1 1 0 1 #ffffffff 1|0 0 1 1 #ffffffff|" +
    "0 0 0 1 #ffffffff|0 0 0 1 #ffffffff|0 0.5 0 1 #ffffffff|0.70710677 0 0 0.70710677 #ffffffff",
    "Bones|5 6 root|/7 6 tip",
    "Mesh|use cloth|0/0/4 1/1/4 3/3/4|0/0/4 3/3/4 2/2/4",
    "Action 1000 bend|frame 0|1 7 6|frame 1000|1 7 8",
    "Assets|model_quadrants.png",
    "End",
  ]);
  const { scene } = await readBytes(bytes, files);
  assert.deepEqual(scene.images.map(({ bytes }) => bytes), [files.get("model_quadrants.png")]);
  assert.equal(scene.materials[0].textures.baseColor?.image, scene.images[0]);
});

Deno.test("a3d keeps names as text", async () => {
  const scene = bendingFlag(1);
  const attack = "x\n\nMesh\r\n0 1 2\n\nEnd";
  const [flag] = primitivesOf(scene);
  for (const item of [scene, ...nodesOf(scene), flag.material!, flag.material!.textures.baseColor!.image]) {
    item.name = attack;
  }
  scene.clips[0].name = "__proto__";
  scene.metadata = { author: attack, description: attack };
  scene.materials = [flag.material!, createMaterial({ name: attack.replaceAll("\n", " ") })];
  const result = await roundTrip(scene, "a3d");
  assertDrawsSame(result.scene, scene);
  assert.deepEqual(result.scene.materials.map(({ name }) => name), ["x__Mesh__0_1_2__End", "x__Mesh__0_1_2__End_2"]);
  assert.equal(result.scene.clips[0].name, "__proto__");
  assert.equal(result.scene.metadata.description, "x\nMesh\n0 1 2\nEnd");
  assert.ok(result.scene.images[0].bytes);
  assert.ok(codesOf(result).includes("lost-name"));
});

Deno.test("a3d keeps every float and double exactly", async () => {
  const finite = { noNaN: true, noDefaultInfinity: true };
  for (
    const [Type, values] of [[Float32Array, fc.float(finite)], [
      Float64Array,
      fc.double({ ...finite, min: -9, max: 9 }),
    ]] as const
  ) {
    const primitive = grid(9);
    const array = Type.from(await fc.sample(values, { seed: 1, numRuns: 300 }), (value) => value + 0);
    primitive.attributes = { position: { array, size: 3 }, normal: floats(3, [...primitive.attributes.normal!.array]) };
    const [back] = primitivesOf((await roundTrip(sceneOf(meshNode("", [primitive])), "a3d")).scene);
    const corners = ({ indices, attributes }: typeof back) =>
      Array.from(indices, (at) => attributes.position.array.slice(at * 3, at * 3 + 3));
    assert.deepEqual(corners(back), corners(primitive));
  }
});

Deno.test("no-break spaces part fields as plain ones do", async () => {
  const spelt = "Vertex|0 0 0 1|1 0 0 1|0 1 0 1||Mesh|0 1 2||VoxTypes|#ff00ff00 chest { 3 gold }";
  const { scene } = await readBytes(ascii(spelt.replaceAll(" ", "\u00a0")));
  assert.match(new TextDecoder().decode((await writeBytes(scene, "a3d")).bytes), /^#ff00ff00 chest \{ 3 gold \}$/m);
  assert.deepEqual([...streamOf(scene, "position")], [0, 0, 0, 1, 0, 0, 0, 1, 0]);
});
