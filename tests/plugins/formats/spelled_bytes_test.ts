import assert from "node:assert/strict";
import { fromBase64, toBase64, toHex } from "../../../plugins/formats/_shared/spelled_bytes.ts";

Deno.test("bytes are spelled alike where Uint8Array has no methods for it, as in Node 24", () => {
  const bytes = new Uint8Array(30_001).map((_, at) => at * 7), text = bytes.toBase64();
  const natives = [[Uint8Array, "fromBase64"], [Uint8Array.prototype, "toBase64"], [Uint8Array.prototype, "toHex"]]
    .map(([owner, name]) => ({ owner, name, method: owner[name] }));
  try {
    for (const { owner, name } of natives) owner[name] = undefined;
    assert.equal(toBase64(bytes), text);
    assert.deepEqual(fromBase64(text), bytes);
    assert.equal(toHex(Uint8Array.of(0, 10, 255)), "000aff");
    assert.throws(() => fromBase64("no!"));
  } finally {
    for (const { owner, name, method } of natives) owner[name] = method;
  }
});
