import assert from "node:assert/strict";
import { depfileText } from "../../cli/depfile.ts";
import { assertFails } from "../support/assert.ts";

const rule = (...inputs: string[]) =>
  depfileText([{ inputs, outputs: [{ path: "out/a b.glb", size: 0 }], diagnostics: [] }], []);

Deno.test("a depfile escapes what Ninja and Make would take for syntax", async () => {
  assert.equal(rule("my wood.png", "#1$.png", "a:b.png"), "out/a\\ b.glb: my\\ wood.png \\#1$$.png a\\:b.png\n");
  await assertFails(() => rule("a\nall: b"), "cannot-write");
});
