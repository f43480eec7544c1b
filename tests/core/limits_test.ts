import { spend } from "../../core/limits.ts";
import { DEFAULT_LIMITS, definePass } from "../../core/mod.ts";
import { transform } from "../../mod.ts";
import { assertFails } from "../support/assert.ts";
import { sceneOf } from "../support/scenes.ts";

Deno.test("what is spent adds up over the passes of one job, and not over jobs", async () => {
  const making = definePass({ name: "making", run: (_, { limits }) => spend(limits, "keys", 6, "keys of a clip") });
  const options = { limits: { keys: 10 } };
  for (let job = 0; job < 2; job++) await transform(sceneOf(), [making], options);
  await assertFails(() => transform(sceneOf(), [making, making], options), "limit-exceeded", /made before: 12 is over/);
  for (let call = 0; call < 2; call++) spend(DEFAULT_LIMITS, "keys", DEFAULT_LIMITS.keys, "keys");
});
