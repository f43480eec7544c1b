import assert from "node:assert/strict";
import { primitivesOf } from "../../../../core/mod.ts";
import { assertFails } from "../../../support/assert.ts";
import { codesOf } from "../../../support/jobs.ts";
import { instance, linearTrack, object, POSITIONS, readText, Y_UP } from "./fixtures.ts";

const salvage = (text: string) => readText(text, "opengex:salvage");
const MOVING = `Translation %t (kind = "x") {float {0}} Animation {${linearTrack("t", "0, 1", "float {0, 1}")}}`;
const MESH = Y_UP + instance(`MaterialRef {ref {$paint}} ${MOVING}`) +
  object(`${POSITIONS} IndexArray {u8[3] {{0, 2, 1}}}`);
const WHOLE = `${MESH}Material $paint {Color (attrib = "diffuse") {float[3] {{1, 0, 0}}} Name {string {"paint"}}}`;

Deno.test("opengex: a file that is cut anywhere is salvaged with a warning, and has its mesh once that is whole", async () => {
  const meshEnd = MESH.indexOf("{{0, 2, 1}}}") + 12;
  for (let length = Y_UP.length + 1; length < WHOLE.length; length++) {
    const { scene, diagnostics } = await salvage(WHOLE.slice(0, length));
    assert.ok(diagnostics.length > 0, `${length}`);
    assert.deepEqual(primitivesOf(scene).map(({ indices }) => [...indices]), length < meshEnd ? [] : [[0, 2, 1]]);
  }
  assert.deepEqual((await salvage(WHOLE)).diagnostics, []);
});

Deno.test("opengex: a cut material keeps its whole parts, and refusing names the option", async () => {
  const cut = WHOLE.slice(0, -7);
  await assertFails(() => readText(cut), "truncated", /opengex:salvage/);
  const read = await salvage(`${cut}\0\0\0`);
  assert.deepEqual([read.scene.materials[0].baseColor, codesOf(read)], [[1, 0, 0, 1], ["maybe-truncated"]]);
  assert.match(read.diagnostics[0].message, /line 4, in Material "\$paint"/);
});

Deno.test("opengex: salvage names the materials that a file lacks, and still refuses what is wrong", async () => {
  await assertFails(() => readText(MESH), "malformed", /opengex:salvage/);
  const { scene, diagnostics } = await salvage(MESH);
  assert.equal(primitivesOf(scene)[0].material, undefined);
  assert.match(diagnostics[0].message, /lacks 1 material \("\$paint"\); their surfaces are matte white/);
  await assertFails(() => salvage(MESH.replace("{0, 2, 1}", "{0, 2, 9}")), "malformed", /vertex 9/);
});
