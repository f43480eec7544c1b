import assert from "node:assert/strict";
import * as fc from "fast-check";
import { type CustomStructure, type DataStructure, parse } from "../../../../../plugins/formats/opengex/file/mod.ts";
import { assertFails } from "../../../../support/assert.ts";

const data = (text: string) => parse(text).structures[0] as DataStructure;
const values = (text: string) => [...data(text).values];
const custom = (text: string) => parse(text).structures[0] as CustomStructure;

Deno.test("openddl: integers are read in every spelling", () => {
  const spellings = "1094861636, 0x4142_4344, 0o10120441504, 0B01000001010000100100001101000100, 'ABCD', + 'A\\x42CD'";
  assert.deepEqual(values(`unsigned_int32 {${spellings}}`), Array(6).fill(0x41424344));
  assert.deepEqual(data("i8 {-128, 007, - 1, '\\n'}").values, Int8Array.of(-128, 7, -1, 10));
  assert.deepEqual(values("u32 {4294967295, 999999999, 1}"), [4294967295, 999999999, 1]);
  assert.deepEqual(values("u64 {18446744073709551615, 0x20000000000001}"), [2n ** 64n - 1n, 2n ** 53n + 1n]);
  assert.deepEqual(values("int64 {-9223372036854775808}"), [-(2n ** 63n)]);
});

Deno.test("openddl: floats are decimals or bit patterns at their type's width", () => {
  assert.deepEqual(values("f {1., .5, 25E-2, 1_0, -0, 0x3F800000, -0x40000000, 0o7740000000, 0x7F800000}"), [
    1,
    0.5,
    0.25,
    10,
    -0,
    1,
    -2,
    1,
    Infinity,
  ]);
  assert.deepEqual(data("half {0x3C00, -0x4400, 0.1, 65504}").values, Float16Array.of(1, -4, 0.1, 65504));
  assert.deepEqual(values("d {0x3FE8000000000000, 0.1, 0.30000000000000004, 5e-324}"), [0.75, 0.1, 0.1 + 0.2, 5e-324]);
});

Deno.test("openddl: a decimal next to a tie between two floats is not rounded twice", () => {
  const [below, above] = [1, 1 + 2 ** -23];
  const tie = "1.000000059604644775390625";
  for (const tail of ["", ", 0"]) {
    assert.equal(values(`float {${tie}${tail}}`)[0], below);
    assert.equal(values(`float {${tie}0001${tail}}`)[0], above);
    assert.equal(values(`float {${tie}${"0".repeat(300)}1${tail}}`)[0], above);
    assert.equal(values(`float {1.000000178813934326171874${tail}}`)[0], above);
  }
  assert.deepEqual(values("half {1.00048828125, 1.000488281250000000001}"), [1, 1 + 2 ** -10]);
  assert.deepEqual(values("float {3.4028235677973365e38, 7.0064923216240854e-46, 1e-60}"), [
    2 ** 128 - 2 ** 104,
    2 ** -149,
    0,
  ]);
});

Deno.test("openddl: decimals on either side of any tie round to that side", () => {
  const property = fc.property(
    fc.integer({ min: 2 ** 23, max: 2 ** 24 - 2 }),
    fc.integer({ min: 1, max: 60 }),
    (whole, shift) => {
      const tie = BigInt(2 * whole + 1) * 5n ** BigInt(shift) * 10n;
      const found = values(`float {${[tie - 1n, tie, tie + 1n].map((digits) => `${digits}e-${shift + 1}`)}, 0}`);
      assert.deepEqual(found, [whole, whole + whole % 2, whole + 1, 0].map((each) => each * 2 ** (1 - shift)));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});

Deno.test("openddl: strings are unescaped and joined", () => {
  const text = String.raw`s {"caf\u00E9 " /* joined */ "\U01F600\t\"\x41\"// kept", "\xC3" "\xA9", "\xE9", ""}`;
  assert.deepEqual(values(text), ['café 😀\t"A"// kept', "é", "é", ""]);
});

Deno.test("openddl: booleans, types, references, base64 and data states", () => {
  assert.deepEqual(values("b {true, 0, 1, false}"), [true, false, true, false]);
  assert.deepEqual(values("t {unsigned_int8, f64, z}"), ["uint8", "double", "base64"]);
  assert.deepEqual(values("r {$a%b %c, null, %d}"), ["$a%b%c", null, "%d"]);
  assert.deepEqual(values("z {SG\nk=, //8, AAEC}"), [
    Uint8Array.of(72, 105),
    Uint8Array.of(255, 255),
    Uint8Array.of(0, 1, 2),
  ]);
  assert.deepEqual(data("float[2]* %path {M{0, 0}, L {1, 1}, {2, 1}}"), {
    type: "float",
    size: 2,
    name: "%path",
    states: new Map([[0, "M"], [1, "L"]]),
    values: Float32Array.of(0, 0, 1, 1, 2, 1),
  });
});

Deno.test("openddl: a property's type goes by its spelling, and the last repeat counts", () => {
  const { properties } = custom(
    `A (bare, n = 1, n = -2.5, bits = 0x10, big = 18446744073709551615, s = "x", r = $a%b, none = null, t = u8, z = SGk=)  {}`,
  );
  assert.deepEqual(Object.fromEntries(properties), {
    bare: true,
    n: -2.5,
    bits: 16n,
    big: 2n ** 64n - 1n,
    s: "x",
    r: { ref: "$a%b" },
    none: { ref: null },
    t: { type: "uint8" },
    z: Uint8Array.of(72, 105),
  });
  assert.equal(custom("A (__proto__ = 1) {}").properties.get("__proto__"), 1);
});

Deno.test("openddl: comments and white space may stand anywhere in a long list", () => {
  const rows = Array.from({ length: 9000 }, (_, at) => at % 1000 ? `{${at}, ${at}}` : `/*}*/{ ${at} // }\r, ${at} } `);
  const expected = rows.flatMap((_, at) => [at, at]);
  for (const type of ["float", "uint16", "double"]) {
    assert.deepEqual(values(`${type}[2] // 9000\n{${rows.join(",\r\n\t")}}`), expected);
  }
});

Deno.test("openddl: a local reference is looked up from the inside out", () => {
  const document = parse("A $a {B %x {} C %c {D %x {} ref {%x}} ref {%x}}\nE %top {}");
  const [outer, inner, reference] = (document.resolve("$a") as CustomStructure).children as CustomStructure[];
  assert.equal(document.resolve("%x", inner.children[1]), inner.children[0]);
  assert.equal(document.resolve("%x", reference), outer);
  assert.equal(document.resolve("$a%c%x"), inner.children[0]);
  assert.deepEqual(document.placeOf(document.resolve("%top", reference)!), { line: 2, column: 1 });
  assert.deepEqual([document.resolve("%x"), document.resolve("$b%x"), document.resolve(null)], [
    undefined,
    undefined,
    undefined,
  ]);
});

Deno.test("openddl: errors give the line, the column and what was expected", async () => {
  const error = await assertFails(() => parse('A {\r\n  s {"é"} float {1, nan}\n}'), "malformed");
  assert.equal(error.message, 'line 2, column 21: expected a number, found "nan"');
  assert.deepEqual([error.line, error.column], [2, 21]);
  const cases: [string, RegExp][] = [
    ["u8 {1, 300, 2}", /from 0 to 255, found 300/],
    ["u16 {-1}", /from 0 to 65535/],
    ["u64 {18446744073709551616}", /to 18446744073709551615/],
    ["float {1e39, 0}", /a float can hold/],
    ["half {0x10000}", /16 bits/],
    ["float {1, 2,}", /expected a number/],
    ["float {1__0}", /expected "," or "}"/],
    ["float[3] {{1, 2}}", /3 values/],
    ["float[2] {{1.5, 2.5, 3.5}}", /after the 2 values/],
    ["float[0] {}", /subarray size/],
    ['s {"C:\\path"}', /must be doubled/],
    ['s {"\\uD800"}', /Unicode character/],
    ['s {"a\nb"}', /closing quote/],
    ["A $a {} B {C $a {}}", /"\$a" is taken/],
    ["A %a {} B %a {}", /"%a" is taken/],
    ["A {}}", /expected a structure/],
  ];
  for (const [text, message] of cases) await assertFails(() => parse(text), "malformed", message);
});

Deno.test("openddl: text that is cut off anywhere is refused as truncated", async () => {
  const text =
    `Node $n (a = "b\\n", c = -1.5e3, d = true) {/* c */ f[2] {{0x3F800000, -2.5e-1}, {1, 2}} r {$n%x, null} z {AAEC} u8 {'a', 2}}`;
  for (let length = 1; length < text.length; length++) {
    await assertFails(() => parse(text.slice(0, length)), "truncated");
  }
});

Deno.test("openddl: decimal commas are named as the cause", async () => {
  for (const text of ["f[3] {{1,5, 2,0, -3,25}}", "f[2] {{1,5,2,5}}", "f[3] {{1, 0,5, 0}}", "A (end = 0,5) {}"]) {
    await assertFails(() => parse(text), "decimal-comma", /line 1.*decimal comma/);
  }
  assert.deepEqual(values("f[4] {{1,0, 0,1}}"), [1, 0, 0, 1]);
});

Deno.test("openddl: nesting is limited, and no depth overflows the stack", async () => {
  const nested = (depth: number) => "A{".repeat(depth) + "}".repeat(depth);
  assert.equal(parse(nested(1000)).structures.length, 1);
  await assertFails(() => parse(nested(1001)), "limit-exceeded", /column 2001.*1000/);
  assert.equal(parse(nested(30_000), { maxDepth: Infinity }).structures.length, 1);
});
