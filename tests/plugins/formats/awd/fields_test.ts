import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { convert, memoryFileSystem, MeshkilnError } from "../../../../mod.ts";
import { FILES, type Remarks } from "./field_table.ts";

async function outcomeOf(bytes: Uint8Array, to = "glb") {
  try {
    const options = { from: "awd", to, inputPath: "model", fileSystem: memoryFileSystem() };
    const { outputs, diagnostics } = await convert(bytes, null, options);
    return Buffer.from(outputs[0].bytes!).toString("latin1") + diagnostics.map(({ message }) => message).join();
  } catch (error) {
    if (error instanceof MeshkilnError && error.offset !== undefined) return error;
    throw error;
  }
}

Deno.test("each field of the specification changes the output or the diagnostics, or has a reason not to", async () => {
  const faults: string[] = [];
  let count = 0;
  for (const make of FILES) {
    const fields = new Map<string, Remarks>();
    const usual = make((name, value, _, remarks = {}) => (fields.set(name, remarks), value));
    const glb = await outcomeOf(usual);
    assert.equal(typeof glb, "string", String(glb));
    for (const [tried, { idle, to, frames }] of fields) {
      const outcome = await outcomeOf(make((name, value, other) => name === tried ? other : value), to);
      const isSame = outcome === (to ? await outcomeOf(usual, to) : glb);
      if (outcome instanceof Error && !frames) faults.push(`${tried}: ${outcome.message}`);
      else if (isSame !== Boolean(idle)) faults.push(`${tried}: ${isSame ? "silent" : "not idle"}`);
      count++;
    }
  }
  assert.deepEqual(faults, []);
  assert.ok(count > 350, `${count} fields`);
});
