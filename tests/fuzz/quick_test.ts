import assert from "node:assert/strict";
import { fuzz, loadTarget, targetNames } from "./harness.ts";

for (const name of targetNames()) {
  Deno.test(`damaged ${name} input is handled or refused with a typed error`, async () => {
    const { accepted, refused, faults } = await fuzz(await loadTarget(name), 400);
    assert.deepEqual([...faults], []);
    assert.ok(accepted > 0 && refused > 0, "the seeds reach both outcomes");
  });
}
