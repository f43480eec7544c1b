import assert from "node:assert/strict";
import { assertFails } from "../../../support/assert.ts";
import { assertValidGltf, codesOf, readBytes, writeBytes } from "../../../support/jobs.ts";
import { FbxFile, named } from "./build.ts";
import { puppet } from "./samples.ts";

const textOf = (file: FbxFile) => new TextDecoder().decode(file.bytes("ascii"));
const glbOf = async (input: Uint8Array | string) => (await writeBytes((await readBytes(input)).scene, "glb")).bytes;

Deno.test("fbx: every spelling of a file gives the same model", async () => {
  const { scene, diagnostics } = await puppet().read();
  assert.deepEqual(diagnostics, []);
  assert.deepEqual(named(scene, 'the "bödy"').extras, { health: 3 });
  const expected = await glbOf(puppet().bytes());
  await assertValidGltf(expected);
  const text = textOf(puppet());
  for (
    const input of [
      puppet().bytes({ version: 7500, compressed: true }),
      puppet().bytes({ bigEndian: true, compressed: true }),
      puppet().bytes({ version: 7700, bigEndian: true }),
      text,
      `\ufeff${text.replaceAll("\n", " ; {\r")}`,
    ]
  ) assert.deepEqual(await glbOf(input), expected);
});

Deno.test("fbx: older versions are refused by name", async () => {
  await assertFails(() => new FbxFile().read({ version: 6100 }), "unsupported", /FBX 6\.1.*FBX 2011/);
  await assertFails(() => readBytes("; FBX 5.8.0 project file\n? ?"), "unsupported", /FBX 5\.8/);
  await assertFails(() => new FbxFile().read({ version: 0x20201c84 }), "malformed", /copied as text/);
});

Deno.test("fbx: a file that is cut off is refused, with a place", async () => {
  for (const spelling of ["ascii", {}] as const) {
    const bytes = puppet().bytes(spelling);
    for (let length = 150; length < bytes.length - 20; length += 397) {
      const error = await readBytes(bytes.subarray(0, length)).then(() => assert.fail(`${length}`), (error) => error);
      assert.match(error.code, /truncated|malformed/);
      assert.match(error.message, spelling === "ascii" ? /on line \d+/ : /at byte \d+/);
    }
  }
  await assertFails(() => readBytes(textOf(puppet()).split("Connections")[0]), "truncated", /without its Connections/);
});

Deno.test("fbx: broken contents are named", async () => {
  const file = new FbxFile();
  file.geometry(file.model("sail"), [], [0, 0, 0.5, 1, 0, 0, 0, 1, 0]);
  const text = textOf(file);
  const line = text.split("\n").findIndex((one) => /^Geometry/.test(one)) + 1;
  const stray = await assertFails(() => readBytes(text.replace("0,1,-3", "0,7,-3")), "malformed", /"sail".*point 7/);
  assert.equal(stray.line, line);
  assert.equal((await assertFails(() => readBytes(text.replace("0.5", "1.#INF")), "malformed", /finite/)).line, line);
  await assertFails(() => readBytes(text.replace("0.5", "0,5")), "decimal-comma", /"Vertices"/);
  await assertFails(() => readBytes(text.replace("0.5", "0.5x")), "malformed", /"0\.5x.*a number/);
  assert.deepEqual(codesOf(await readBytes(text.replace("*9", "*12"))), ["mended-values"]);

  const circle = new FbxFile();
  const first = circle.add("Model", "egg", "Null");
  circle.connect(first, circle.model("hen", {}, first));
  await assertFails(() => circle.read(), "malformed", /"egg".*circle/);
});

Deno.test("fbx: limits hold", async () => {
  const refuses = (file: FbxFile, limits: Record<string, number>) =>
    assertFails(
      () => readBytes(file.bytes({ compressed: true }), undefined, { limits }),
      "limit-exceeded",
      new RegExp(Object.keys(limits)[0]),
    );
  await refuses(puppet(), { vertices: 3 });
  await refuses(puppet(), { keys: 10 });
  await refuses(puppet(), { nesting: 2 });
});

Deno.test("fbx: an array is not unpacked far beyond the size that it declares", async () => {
  const file = new FbxFile();
  file.add("Geometry", "", "Mesh", {}, [["Vertices", [new Float64Array(2_200_000)]]], file.model("a"));
  const bytes = file.bytes({ compressed: true });
  const countAt = new TextDecoder("latin1").decode(bytes).indexOf("Verticesd") + "Verticesd".length;
  new DataView(bytes.buffer, bytes.byteOffset).setUint32(countAt, 3, true);
  await assertFails(() => readBytes(bytes), "malformed", /"Vertices" at byte \d+ holds far more than its 3 numbers/);
});
