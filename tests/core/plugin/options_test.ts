import assert from "node:assert/strict";
import * as v from "valibot";
import { describeOptions } from "../../../core/plugin/describe_options.ts";
import { Registry } from "../../../core/plugin/registry.ts";
import { parseOptionText } from "../../../core/plugin/spec.ts";
import { defineFormat, definePass, transform } from "../../../mod.ts";
import { assertFails } from "../../support/assert.ts";
import { sceneOf } from "../../support/scenes.ts";

const options = v.object({
  count: v.optional(v.pipe(v.number(), v.integer(), v.minValue(1), v.description("How many.")), 3),
  label: v.optional(v.string()),
  loud: v.optional(v.boolean(), false),
  shares: v.optional(v.array(v.number())),
});
const tag = definePass({ name: "tag", options, run: (scene, context) => void (scene.extras = context.options) });

Deno.test("one schema gives defaults, help and the parsing of text", () => {
  assert.deepEqual(tag({ count: undefined }).options, { count: 3, loud: false });
  assert.deepEqual(describeOptions(options)![0], {
    name: "count",
    type: "integer",
    default: 3,
    description: "How many.",
    isText: false,
  });
  assert.deepEqual(parseOptionText("count=2,label=007,loud,shares=[0.5,1e-1]", options), {
    count: 2,
    label: "007",
    loud: true,
    shares: [0.5, 0.1],
  });
  assert.deepEqual(parseOptionText('label="a,b",shares=1', options), { label: "a,b", shares: [1] });
});

Deno.test("wrong options name the plugin and suggest the nearest", async () => {
  const run = (spec: string) => () => transform(sceneOf(), [spec], { plugins: [tag] });
  await assertFails(run("tag:cuont=2"), "bad-option", /pass "tag" has no option "cuont"; did you mean "count"\?/);
  await assertFails(run("tag:count=0"), "bad-option", /pass "tag", option count/);
  await assertFails(run("tag:count=1,count=2"), "bad-option", /twice/);
  await assertFails(run("normalise-weights"), "unknown-pass", /did you mean "normalize-weights"/);
  await assertFails(() => definePass({ name: "Bad Name", run() {} }), "bad-plugin");
});

Deno.test("any Standard Schema serves, with help if it offers JSON Schema", () => {
  const schema = {
    "~standard": {
      validate: (value: unknown) => ({ value }),
      jsonSchema: { input: () => ({ properties: { size: { type: "number", default: 2, description: "Size." } } }) },
    },
  };
  assert.deepEqual(describeOptions(schema), [{
    name: "size",
    type: "number",
    default: 2,
    description: "Size.",
    isText: false,
  }]);
  assert.deepEqual(definePass({ name: "other", options: schema, run() {} })({ size: 5 }).options, { size: 5 });
});

Deno.test("the registry loads only the format that it needs", async () => {
  const loaded: string[] = [];
  const entry = (name: string) => ({
    name,
    extensions: [name],
    load() {
      loaded.push(name);
      return Promise.resolve(
        defineFormat({
          name,
          extensions: [name],
          recognize: (head) => head[0] === name.charCodeAt(0),
          read: () => sceneOf(),
        }),
      );
    },
  });
  const registry = new Registry(["a", "b", "c"].map(entry), []);
  assert.equal((await registry.recognize(Uint8Array.of(99), "c"))!.name, "c");
  assert.deepEqual(loaded, ["c"]);
  assert.equal((await registry.recognize(Uint8Array.of(97), "c"))!.name, "a");
});

Deno.test("a plugin for a later contract is refused", async () => {
  const later = Object.assign(definePass({ name: "later", run() {} }), { contract: 99 });
  await assertFails(() => transform(sceneOf(), [later]), "bad-plugin", /needs a newer meshkiln/);
});
