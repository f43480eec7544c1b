import assert from "node:assert/strict";
import { parse, print } from "../../../plugins/formats/opengex/file/mod.ts";
import { FURNISHED } from "../../plugins/formats/opengex/fixtures.ts";
import { FUZZ_LIMITS, type FuzzTarget } from "../harness.ts";

const SEEDS = [
  String.raw`A $a (flag, n = -2.5e3, bits = 0x10, s = "x\n" "y", r = $a%b, t = u8, z = SGk=, c = 'ab') { // line
    B %b {s {"caf\u00E9 \U01F600 \x41", ""} /* block */ r {$a%b, null} t {f32, z} b {true, 0}} z {SGVs bG8=, /w==}}`,
  `f[3] {{1.5, -2e-3, 0x3F800000}, {1.000000059604644775390625, 1_0., .5}, {0b1, -0o7, 3e38}} h {0x3C00, 0.1}
    d[2]* %p {M{0.30000000000000004, 0x3FE8000000000000}, {1e308, 5e-324}}`,
  `u8[2] {{1, 255}, {0xF, 'a'}} i16 {-32768, +7} u32 {4294967295, 1, 2} i64 {-9223372036854775808} u64 {0xFFFFFFFFFFFFFFFF}`,
  FURNISHED,
];

/** Whatever parses must also print, and parse back to the same tree. */
export default {
  seeds: () => SEEDS.map((text) => ({ bytes: new TextEncoder().encode(text) })),
  run(bytes) {
    const { structures } = parse(bytes, { maxDepth: FUZZ_LIMITS.nesting });
    let text;
    try {
      text = print(structures, { floats: bytes.length % 2 ? "hex" : "decimal" });
      assert.deepEqual(parse(text).structures, structures);
    } catch (cause) {
      throw new Error(`a parsed tree did not survive printing as ${text}`, { cause });
    }
  },
} satisfies FuzzTarget;
