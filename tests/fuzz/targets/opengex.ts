import { gzipSync } from "fflate";
import { convert, memoryFileSystem, MeshkilnError, read } from "../../../mod.ts";
import { CURVES, FURNISHED, SKINNED } from "../../plugins/formats/opengex/fixtures.ts";
import { convertsFrom, FUZZ_LIMITS, type FuzzTarget } from "../harness.ts";
import { seededRandom } from "../mutate.ts";

const NUMBERS = ["0", "1", "-1", "2", "3", "0.5", "255", "1e-30", "1e30", "3e38", "-3e38", "4294967295", "0x7FC00000"];
const NUMBER = /(?<=[{,=] ?)-?[\d.]+/g;
const encode = (text: string) => new TextEncoder().encode(text);
const toGlb = convertsFrom("opengex");

/** Most damage to bytes ends in the parser. This takes the damaged bytes only as a seed, and swaps numbers and lines. */
function wellFormedVariant(text: string, mutated: Uint8Array): Uint8Array {
  const random = seededRandom(mutated.reduce((hash, byte) => Math.imul(hash, 31) + byte | 0, 0));
  const odds = 20 + random(200);
  const lines = text.replace(NUMBER, (number) => random(odds) ? number : NUMBERS[random(NUMBERS.length)]).split("\n");
  const whole = lines.flatMap((line, at) => line.split("{").length === line.split("}").length ? [at] : []);
  if (random(2)) lines[whole[random(whole.length)]] = lines[whole[random(whole.length)]];
  return encode(lines.join("\n"));
}

/** What is accepted must convert to a sound GLB, and to OpenGEX that can be read again. */
async function run(bytes: Uint8Array) {
  await toGlb(bytes);
  const options = { from: "opengex", limits: FUZZ_LIMITS, inputPath: "model", fileSystem: memoryFileSystem() };
  const { outputs } = await convert(bytes, null, {
    ...options,
    to: bytes.length % 2 ? "opengex" : "opengex:version=3,up=y",
  });
  await read(outputs[0].bytes!, options).catch((cause) => {
    if (cause instanceof MeshkilnError && cause.code === "limit-exceeded") return;
    throw new Error(`our own output was refused: ${cause.message}`, { cause });
  });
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
  run,
} satisfies FuzzTarget;
