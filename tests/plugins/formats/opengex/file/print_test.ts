import assert from "node:assert/strict";
import * as fc from "fast-check";
import { parse, print, printChunks, type Structure } from "../../../../../plugins/formats/opengex/file/mod.ts";
import { assertFails } from "../../../../support/assert.ts";

const word = fc.stringMatching(/^[A-Za-z_]\w{0,6}$/);
const text = fc.oneof(fc.string({ unit: "binary", maxLength: 8 }), fc.string({ unit: "binary-ascii" }));
const bytes = fc.oneof(
  fc.uint8Array({ maxLength: 7 }),
  fc.constantFrom("true", "null", "1234", "+123", "////", "1e55", "half").map((digits) =>
    Uint8Array.fromBase64(digits)
  ),
);
const reference = fc.option(
  fc.tuple(fc.constantFrom("$", "%"), fc.array(word, { minLength: 1, maxLength: 3 })).map(([sigil, names]) =>
    sigil + names.join("%")
  ),
);
const ARRAYS = {
  int8: Int8Array,
  int16: Int16Array,
  int32: Int32Array,
  int64: BigInt64Array,
  uint8: Uint8Array,
  uint16: Uint16Array,
  uint32: Uint32Array,
  uint64: BigUint64Array,
  half: Float16Array,
  float: Float32Array,
  double: Float64Array,
};
const type = fc.constantFrom(...Object.keys(ARRAYS), "bool", "string", "ref", "type", "base64");
const ITEMS = { bool: fc.boolean(), string: text, ref: reference, type, base64: bytes };

/** Numbers are random bits, so infinities, NaNs and subnormals are among them. */
function valuesOf(name: string, length: number): fc.Arbitrary<unknown> {
  const Storage = ARRAYS[name as keyof typeof ARRAYS];
  if (!Storage) return fc.array<unknown>(ITEMS[name as keyof typeof ITEMS], { minLength: length, maxLength: length });
  const size = length * Storage.BYTES_PER_ELEMENT;
  return fc.uint8Array({ minLength: size, maxLength: size }).map(({ buffer }) => new Storage(buffer as ArrayBuffer));
}

const data = fc.tuple(type, fc.nat(4), fc.nat(7), fc.option(word)).chain(([type, size, count, state]) =>
  valuesOf(type, (size || 3) * count).map((values) => ({
    type,
    values,
    ...(size > 0 && { size }),
    ...(size > 0 && state && { states: new Map(count ? [[count >> 1, state]] : []) }),
  }))
);
const property = fc.oneof(
  fc.boolean(),
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.integer(),
  fc.bigInt({ min: -(2n ** 63n), max: 2n ** 64n - 1n }),
  text,
  bytes,
  reference.map((ref) => ({ ref })),
  type.map((type) => ({ type })),
);
const { structure } = fc.letrec((tie) => ({
  structure: fc.oneof({ maxDepth: 4 }, data, tie("custom")),
  custom: fc.tuple(
    word,
    fc.array(fc.tuple(word, property), { maxLength: 4 }),
    fc.array(tie("structure"), { maxLength: 4 }),
  )
    .map(([identifier, properties, children]) => ({
      identifier: `X${identifier}`,
      properties: new Map(properties),
      children,
    })),
})) as { structure: fc.Arbitrary<Structure> };

function withNames(structures: Structure[], counter = { next: 0 }): Structure[] {
  return structures.map((each) => {
    const number = counter.next++;
    const name = number % 3 ? { name: `${number % 3 === 1 ? "$" : "%"}n${number}` } : {};
    return { ...each, ...name, ...("children" in each && { children: withNames(each.children, counter) }) };
  });
}

Deno.test("openddl: printing and then parsing any tree returns it", () => {
  const trees = fc.array(structure, { maxLength: 4 }).map((structures) => withNames(structures));
  fc.assert(
    fc.property(trees, fc.constantFrom("decimal" as const, "hex" as const), (tree, floats) => {
      assert.deepEqual(parse(print(tree, { floats })).structures, tree);
    }),
    { seed: 3, numRuns: 300 },
  );
});

Deno.test("openddl: floats of every size and all halves read back exactly from decimals", () => {
  const floats = new Float32Array(Uint32Array.from({ length: 100_000 }, (_, at) => Math.imul(at, 0x9e3779b1)).buffer);
  const halves = new Float16Array(Uint16Array.from({ length: 0x8000 }, (_, at) => at).buffer);
  const tree: Structure[] = [{ type: "float", size: 4, values: floats }, { type: "half", values: halves }];
  assert.deepEqual(parse(print(tree)).structures, tree);
  assert.ok(Array.from(printChunks(tree)).length > 1);
});

Deno.test("openddl: a float is printed in as few digits as tell it apart", () => {
  const values = Float32Array.of(
    0,
    -0,
    1,
    0.1,
    -1234.5,
    1 / 3,
    100000,
    16777216,
    1e10,
    0.00002,
    1.5e-7,
    3.4028235e38,
    Infinity,
  );
  assert.equal(
    print([{ type: "float", values }]),
    "float {0, -0, 1, 0.1, -1234.5, 0.33333334, 100000, 16777216, 1e10, 0.00002, 1.5e-7, 3.4028235e38, 0x7F800000}\n",
  );
  assert.equal(print([{ type: "half", values: Float16Array.of(0.1, 1 / 3) }]), "half {0.1, 0.3333}\n");
});

Deno.test("openddl: the layout, the type names of each version, and hex", () => {
  const { structures } = parse("A $a (flag, n = 2) {B {u8[2] {{1, 2}}} d {1} h {1} f {-2} C {}}");
  const expected = "A $a (flag = true, n = 2)\n{\n\tB {unsigned_int8[2] {{1, 2}}}\n\tdouble {0x3FF0000000000000}\n" +
    "\thalf {0x3C00}\n\tfloat {0xC0000000}\n\tC {}\n}\n";
  assert.equal(print(structures, { version: 1, floats: "hex" }), expected);
  assert.match(print(structures), /\{uint8\[2\]/);
});

Deno.test("openddl: no text can pass for syntax", async () => {
  const hostile = '"}} X {\\\n\x00\x7f\x85\u202e';
  assert.equal(
    print([{ type: "string", values: [hostile] }]),
    String.raw`string {"\x22}} X {\\\n\x00\x7F\u0085\u202E"}` + "\n",
  );
  const empty = { properties: new Map(), children: [] };
  const unprintable: Structure[] = [
    { ...empty, identifier: "A {} B" },
    { ...empty, identifier: "float" },
    { ...empty, identifier: "A", name: "$a b" },
    { ...empty, identifier: "A", properties: new Map([["a)", 1]]) },
    { ...empty, identifier: "A", properties: new Map([["a", NaN]]) },
    { type: "ref", values: ["$a}"] },
    { type: "float", size: 2, values: new Float32Array(3) },
  ];
  for (const each of unprintable) await assertFails(() => print([each]), "unsupported", /cannot print/);
  await assertFails(() => print([{ type: "base64", values: [] }], { version: 2 }), "unsupported", /OpenDDL 2/);
});

Deno.test("openddl: a deep tree prints without overflowing the stack", () => {
  const { structures } = parse("A{".repeat(20_000) + "}".repeat(20_000), { maxDepth: Infinity });
  assert.equal(print(structures).replace(/\s/g, "").length, 60_000);
});
