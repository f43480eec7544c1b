import assert from "node:assert/strict";
import off from "../../examples/format/off.ts";
import { nodesOf, primitivesOf } from "../../mod.ts";
import { assertClose, assertFails } from "../support/assert.ts";
import { codesOf, readBytes, roundTrip } from "../support/jobs.ts";
import { bendingFlag } from "../support/scenes.ts";

const options = { plugins: [off] };
const QUAD = "OFF\n4 1 0\n0 0 0\n1 0 0 # right\n1 1 0\n0 1 0\n4 0 1 2 3\n";

Deno.test("the example format reads polygons, and refuses a faulty face with its line", async () => {
  assertClose(primitivesOf((await readBytes(QUAD, undefined, options)).scene)[0].indices, [0, 1, 2, 0, 2, 3]);
  for (const end of ["", " x\n"]) {
    const { line } = await assertFails(() => readBytes(QUAD.replace(" 3\n", end), undefined, options), "malformed");
    assert.equal(line, 7);
  }
});

Deno.test("the example format is written through fit, which names what it cannot hold", async () => {
  const result = await roundTrip(bendingFlag(1), "off", options);
  assert.match(new TextDecoder().decode(result.bytes), /^OFF\n4 2 0\n0 0 0\n[^]*\n3 0 1 3\n/);
  assert.ok(codesOf(result).includes("lost-animation"));
});

Deno.test("a user's format takes the place of the built-in one of its name", async () => {
  const mine = { ...off, name: "obj", extensions: ["obj"], recognize: () => true, read: () => bendingFlag() };
  const { scene } = await readBytes("v 0 0 0", undefined, { plugins: [mine] });
  assert.ok(nodesOf(scene).some(({ name }) => name === "tip"));
});
