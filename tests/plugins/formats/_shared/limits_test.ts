import type { Limits } from "../../../../core/mod.ts";
import { assertFails } from "../../../support/assert.ts";
import { MULTIPLIERS } from "./multipliers.ts";

// Each is above what the files store, and above what any one of their parts comes to.
const LOW: Partial<Limits> = { decompressedBytes: 150_000, vertices: 10_000, keys: 2000, pixels: 500 };

for (const [name, [limit, make]] of Object.entries(MULTIPLIERS)) {
  Deno.test(`${name} count against ${limit}`, async () => {
    const job = await make(50);
    await assertFails(() => job({ [limit]: LOW[limit] }), "limit-exceeded", new RegExp(`--limit ${limit}=`));
  });
}
