import { gzipSync } from "fflate";
import { CURVES, FURNISHED, SKINNED } from "../../plugins/formats/opengex/fixtures.ts";
import { convertsFrom, type FuzzTarget } from "../harness.ts";
import { seededRandom } from "../mutate.ts";

const NUMBERS = ["0", "1", "-1", "2", "3", "0.5", "255", "1e-30", "1e30", "3e38", "-3e38", "4294967295", "0x7FC00000"];
const NUMBER = /(?<=[{,=] ?)-?[\d.]+/g;
const encode = (text: string) => new TextEncoder().encode(text);

/** Most damage to bytes ends in the parser. This takes the damaged bytes only as a seed, and swaps numbers and lines. */
function wellFormedVariant(text: string, mutated: Uint8Array): Uint8Array {
  const random = seededRandom(mutated.reduce((hash, byte) => Math.imul(hash, 31) + byte | 0, 0));
  const odds = 20 + random(200);
  const lines = text.replace(NUMBER, (number) => random(odds) ? number : NUMBERS[random(NUMBERS.length)]).split("\n");
  const whole = lines.flatMap((line, at) => line.split("{").length === line.split("}").length ? [at] : []);
  if (random(2)) lines[whole[random(whole.length)]] = lines[whole[random(whole.length)]];
  return encode(lines.join("\n"));
}

export default {
  seeds: () => [
    ...[CURVES, SKINNED, FURNISHED].flatMap((text) => [
      { bytes: encode(text) },
      { bytes: encode(text), wrap: (mutated: Uint8Array) => wellFormedVariant(text, mutated) },
    ]),
    { bytes: encode(SKINNED), wrap: (mutated: Uint8Array) => gzipSync(mutated, { mtime: 0 }) },
    { bytes: gzipSync(encode(CURVES), { mtime: 0 }) },
  ],
  run: convertsFrom("opengex:salvage", "opengex", "opengex:version=3,up=y"),
} satisfies FuzzTarget;
