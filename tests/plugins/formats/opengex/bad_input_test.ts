import assert from "node:assert/strict";
import { nodesOf } from "../../../../core/mod.ts";
import { opengex } from "../../../../plugins/formats/opengex/mod.ts";
import { assertFails } from "../../../support/assert.ts";
import { readBytes, writeBytes } from "../../../support/jobs.ts";
import {
  CURVES,
  FURNISHED,
  instance,
  linearTrack,
  object,
  POSITIONS,
  readText,
  sceneFrom,
  SKINNED,
  textOf,
} from "./fixtures.ts";

const moving = (track: string) => `Node {Translation %x (kind = "x") {float {0}} Animation {${track}}}`;

Deno.test("opengex: a fault is refused with its line and what was expected", async () => {
  const cases: [string, RegExp][] = [
    ['Node {Rotation (kind = "Quaternion") {}}', /Rotation has the kind "Quaternion"; expected one of "axis"/],
    ["Node {Translation {float {1, 2}}}", /holds 2 values; expected 3/],
    ["Node {Scale {float[3] {{1, 1, 0x7FC00000}}}}", /holds NaN/],
    ["Node {Transform {string {}}}", /holds string data; expected one float list/],
    ["GeometryNode {ObjectRef {ref {null}}}", /ObjectRef is null/],
    ["GeometryNode {}", /has no ObjectRef/],
    ["GeometryNode $n {ObjectRef {ref {$n}}}", /"\$n", which is no GeometryObject/],
    [instance(), /does not define; it may be cut off/],
    ["Material {Node {}}", /Node cannot stand inside Material/],
    ['Metric (key = "up") {string {"x"}}', /gives "x" for up/],
    ['Metric (key = "distance") {float {0}}', /expected more than 0/],
    [object(`${POSITIONS} IndexArray {u8[3] {{0, 1, 3}}}`), /uses vertex 3, but the mesh has only 3/],
    [object(`${POSITIONS} IndexArray {u64[3] {{0, 1, 4294967296}}}`), /uses vertex 4294967296/],
    [object(`${POSITIONS} IndexArray {u8[2] {{0, 1}}}`), /triangles need subarrays of 3/],
    [object(`${POSITIONS} VertexArray (attrib = "normal") {float[3] {{0, 0, 1}}}`), /holds 1 vertices/],
    [object(POSITIONS, "Mesh {}"), /repeats the level of detail 0/],
    [moving(linearTrack("y", "0", "float {0}")), /the target "%y"/],
    [moving(linearTrack("x", "1, 0.5", "float {0, 0}")), /expected rising times/],
    [moving(linearTrack("x", "0, 1", "float {0}")), /expected 1 for each of 2 times/],
    [moving(linearTrack("x", "0", "float {0}", "bezier")), /no Key of the kind "-control"/],
  ];
  for (const [text, message] of cases) {
    assert.equal((await assertFails(() => readText(`\n${text}`), "malformed", message)).line, 2);
  }
  await assertFails(() => readText(SKINNED.replace("u8 {1, 0, 1}", "u8 {1, 0, 2}")), "malformed", /uses bone 2/);
  await assertFails(
    () => readText(SKINNED.replace("u8 {0, 1, 2}", "u32 {0, 1, 4000000000}")),
    "malformed",
    /sum of the bone counts/,
  );
  await assertFails(() => readText("// nothing\n"), "malformed", /has none/);
});

Deno.test("opengex: decimal commas are refused as such, wherever they first show", async () => {
  const texts = [
    'Metric (key = "distance") {float {0,01}}',
    'Metric (key = "distance") {float {1,0}}',
    object('VertexArray (attrib = "position") {float[3] {{0,5, 1,0, 2,0}}}'),
    moving(linearTrack("x", "0,5, 6,7", "float {1,5, 2,5}")),
    moving(linearTrack("x", "0, 1", "float {1,5, 2}")),
    SKINNED.replace("0.75, 0.25", "0,75, 0,25"),
  ];
  for (const text of texts) await assertFails(() => readText(text), "decimal-comma", /line \d+.*decimal point/);
  assert.equal((await sceneFrom(moving(linearTrack("x", "0,1,2,3", "float {0,1,2,4}")))).clips[0].duration, 3);
});

Deno.test("opengex: nodes nest to the limit, which can be raised without overflowing the stack", async () => {
  const nested = (depth: number) =>
    "Node {".repeat(depth - 1) + moving(linearTrack("x", "0", "float {0}")) + "}".repeat(depth - 1);
  assert.equal(nodesOf(await sceneFrom(nested(1000))).length, 1000);
  await assertFails(() => readText(nested(1001)), "limit-exceeded", /nesting/);
  await assertFails(() => readText("Extension {".repeat(100_000)), "limit-exceeded", /nesting/);
  const limits = { nesting: 20_000 };
  const { scene } = await readBytes(nested(8000), undefined, { limits });
  assert.equal(
    new TextDecoder().decode((await writeBytes(scene, "ogex", { limits })).bytes).match(/Node/g)!.length,
    8000,
  );
});

Deno.test("opengex: vertices and expanded meshes count against the limits", async () => {
  await assertFails(
    () => readBytes(object(), undefined, { limits: { vertices: 2 } }),
    "limit-exceeded",
    /vertices on line 1/,
  );
  await assertFails(
    () => readBytes(FURNISHED, undefined, { limits: { decompressedBytes: 900 } }),
    "limit-exceeded",
    /expanded/,
  );
});

Deno.test("opengex: however an editor saved it, a file gives the same output", async () => {
  const text = `// é\n${FURNISHED}`;
  const utf16 = new Uint8Array(Uint16Array.from(`\ufeff${text}`, (letter) => letter.charCodeAt(0)).buffer);
  const windows = Uint8Array.from(text, (letter) => letter.charCodeAt(0));
  const expected = (await textOf(await sceneFrom(text))).text;
  for (const saved of [`\ufeff${text}`, text.replaceAll("\n", "\r\n"), text.replaceAll("\n", "\r"), utf16, windows]) {
    assert.equal((await textOf((await readBytes(saved)).scene)).text, expected);
  }
});

Deno.test("opengex: a file is recognised by its structures, whatever comes first", () => {
  const recognize = (text: string) => opengex.recognize!(new TextEncoder().encode(text));
  for (const text of [CURVES, "/* Node */ // x\nNode$a{}", 'Notes (by = "a//b") {} Material %m {}']) {
    assert.ok(recognize(text), text);
  }
  for (const text of ['{"asset": {}}', "3dmodel 1\nNode {", "// Node {}\nThing {}", "Node"]) {
    assert.ok(!recognize(text), text);
  }
});

Deno.test("opengex: a number that outgrows a float on the way out is refused, not written as infinity", async () => {
  const fast = await sceneFrom('Metric (key = "time") {float {1e-30}} Clip {Param (attrib = "rate") {float {1e30}}}');
  const far = await sceneFrom(
    instance() + object(POSITIONS + POSITIONS.replace('"position"', '"position", morph = 1')),
  );
  const [primitive] = far.roots[0].mesh!.primitives;
  primitive.attributes.position = primitive.targets[0].position = { array: new Float32Array(9).fill(3e38), size: 3 };
  for (const scene of [fast, far]) await assertFails(() => textOf(scene), "unsupported", /too large/);
});

Deno.test("opengex: an angle that would take millions of keys to follow is refused before they are made", async () => {
  const turns = linearTrack("r", "0, 1000", "float {0, 1e9}");
  const spin = `Node {Rotation %r (kind = "z") {float {0}} Animation {${turns}}}`;
  await assertFails(() => readText(spin), "limit-exceeded", /keys=N/);
});

Deno.test("opengex: an error found after parsing gives the line of its mesh", async () => {
  const text = `${instance()}\n${object(POSITIONS.replace("{1, 0, 0}", "{0x7FC00000, 0, 0}"))}`;
  assert.equal((await assertFails(() => readText(text), "malformed", /on line 3/)).line, 3);
});
