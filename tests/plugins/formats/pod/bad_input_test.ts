import assert from "node:assert/strict";
import { assertFails } from "../../../support/assert.ts";
import { codesOf, readBytes, writeBytes } from "../../../support/jobs.ts";
import { createNode, DEFAULT_LIMITS, primitivesOf } from "../../../../core/mod.ts";
import { parsePod } from "../../../../plugins/formats/pod/file/parse.ts";
import { data, drawing, group, ints, node, podFile, reals, richFile, text, triangle } from "./blocks.ts";

const readAsPod = (input: Uint8Array | string, limits = {}) => readBytes(input, undefined, { from: "pod", limits });

Deno.test("files that only look like POD are refused as what they are", async () => {
  await assertFails(() => readAsPod("=head1 NAME\n\nperlpod\n"), "unsupported", /Perl documentation/);
  await assertFails(() => readBytes(Uint8Array.of(0, 0, 3, 0xe8, 0, 0, 0, 11, 65)), "unsupported", /big-endian/);
  await assertFails(() => readBytes(text(1000, "AB.POD.3.0")), "unsupported", /version "AB.POD.3.0"/);
  await assertFails(() => readAsPod("POD3 archive"), "malformed", /not a PowerVR POD/);
});

Deno.test("a file that is cut off anywhere is refused", () => {
  const whole = richFile();
  for (let length = 0; length < whole.length; length += length < 100 || length > whole.length - 20 ? 1 : 7) {
    assert.throws(() => parsePod(whole.subarray(0, length), { warn() {}, note() {}, limits: DEFAULT_LIMITS }), {
      code: "truncated",
    });
  }
});

Deno.test("each fault is named with its byte", async () => {
  const weighted = [data(6012, 10, 1, Uint8Array.of(0, 0, 1)), data(6013, 1, 1, Float32Array.of(1, 1, 1))];
  const batch = [...weighted, ints(6018, 1), ints(6019, 1), ints(6016, 1), ints(6017, 0)];
  const cases: [Uint8Array, RegExp][] = [
    [podFile([ints(2005, 2 ** 31 - 1)]), /declares 2147483647 nodes but holds 0/],
    [podFile([reals(2000, 1)]), /block 2000 .* holds 4 bytes; expected 12/],
    [podFile([node("a", -1, 1), node("b", -1, 0)]), /cycle of parents/],
    [podFile([node("a", -1, 5)]), /has parent 5/],
    [podFile([ints(2006, 1), node("a", 3, -1)]), /carries mesh 3/],
    [podFile([node("a", -1, -1, reals(5007, 0, NaN, 0))]), /NaN in its translation/],
    [
      podFile([ints(2009, 3), node("a", -1, -1, ints(5012, 1), reals(5007, 0, 0, 0, 1, 1, 1))]),
      /2 translation keys for 3/,
    ],
    [
      podFile([ints(2009, 2), node("a", -1, -1, ints(5012, 1), ints(5013, 0, 6), reals(5007, 0, 0, 0, 1, 1, 1))]),
      /index of 6/,
    ],
    [podFile([group(2011, ints(7002, 9)), node("a", 0, -1)]), /has the type 9/],
    [
      drawing(triangle(data(6006, 11, 3, new Int16Array(9).fill(9000))), [reals(2019, 1e38)]),
      /Infinity in its positions/,
    ],
    [podFile([group(2015, reals(3004, 0, NaN, 0))]), /NaN in its colours/],
    [drawing(triangle(ints(6000, 1000))), /needs 12000 bytes for 1000 items, but has 36/],
    [drawing(triangle(ints(6001, 2 ** 31 - 1))), /has no indices and needs/],
    [drawing(triangle(data(6003, 3, 1, Uint16Array.of(0, 1, 3)))), /uses vertex 3/],
    [drawing(triangle(ints(6005, 1), ints(6004, 7))), /holds 7 in 1/],
    [drawing(triangle(...batch, ints(6015, 4))), /node 4 as a bone/],
    [drawing(triangle(...batch, ints(6015, 0))), /uses bone 1 of a batch that has 1/],
  ];
  for (const [bytes, message] of cases) {
    const error = await assertFails(() => readAsPod(bytes), "malformed", message);
    assert.ok(error.message.includes(`at byte ${error.offset}`), error.message);
  }
  await assertFails(
    () => readAsPod(drawing(triangle(data(6007, 40, 3, new Float32Array(9))))),
    "unsupported",
    /type 40/,
  );
});

Deno.test("limits hold for vertices, keys and depth", async () => {
  for (const limit of ["vertices", "keys", "nesting"]) {
    await assertFails(() => readAsPod(richFile(), { [limit]: 1 }), "limit-exceeded", new RegExp(`--limit ${limit}`));
  }
});

Deno.test("user data that is nested too deeply for JSON stays text", async () => {
  const deep = "[".repeat(5000) + "]".repeat(5000);
  assert.deepEqual((await readAsPod(podFile([text(2018, deep)]))).scene.extras, { userData: deep });
});

Deno.test("notes of another version, or that no longer fit, are ignored, and the user's own data is kept", async () => {
  const cases = [
    ['"version":1,"nodeCount":1', "hero", []],
    ['"version":2,"nodeCount":1', "", ["stale-data"]],
    ['"version":1,"nodeCount":2', "", ["stale-data"]],
    ['"version":1,"nodeCount":1,"helpers":[{"node":0,"owner":0}]', "", ["stale-data"]],
  ];
  for (const [fields, name, codes] of cases) {
    const userData = text(2018, `mine\0{"meshkiln":{${fields},"frameCount":0,"name":"hero"}}`);
    const result = await readAsPod(podFile([userData, node("a", -1, -1)]));
    assert.deepEqual([codesOf(result), result.scene.name, result.scene.roots.length], [codes, name, 1]);
    assert.deepEqual(result.scene.extras, { userData: "mine" });
  }
});

Deno.test("a bone that is flat, or as good as flat, in frame 0 gives a warning and finite bind matrices", async () => {
  const weighted = [data(6012, 10, 1, new Uint8Array(3)), data(6013, 1, 1, Float32Array.of(1, 1, 1))];
  const mesh = triangle(...weighted, ints(6018, 1), ints(6019, 1), ints(6015, 1), ints(6016, 1), ints(6017, 0));
  for (const scale of [0, 1e-40]) {
    const result = await readAsPod(drawing(mesh, [node("bone", -1, -1, reals(5009, scale, 1, 1, 0, 0, 0, 0))]));
    assert.deepEqual([codesOf(result), primitivesOf(result.scene)[0].skin!.inverseBinds[0][0]], [["lost-skin"], 1]);
  }
});

Deno.test("a number that overflows in the file's units is refused by the writer", async () => {
  const { scene } = await readAsPod(podFile([reals(2019, 0.01)]));
  scene.roots.push(createNode({ translation: [1e38, 0, 0] }));
  await assertFails(() => writeBytes(scene, "pod"), "unsupported", /too large/);
});
