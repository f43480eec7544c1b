import assert from "node:assert/strict";
import { MeshkilnError } from "../../../mod.ts";
import { decodeLzma, encodeLzma } from "../../../plugins/formats/awd/file/container/lzma.ts";
import { everyBlock, join, u32 } from "../../plugins/formats/awd/draft.ts";
import { FUZZ_LIMITS, type FuzzTarget } from "../harness.ts";
import { DEFAULT_LIMITS } from "../../../core/mod.ts";

const decode = async (pieces: Uint8Array[]) =>
  join(await Array.fromAsync(decodeLzma(pieces, { ...DEFAULT_LIMITS, ...FUZZ_LIMITS }, 0)));

export default {
  async seeds() {
    const stream = await encodeLzma(join(everyBlock(), new Uint8Array(9000), everyBlock()));
    const [properties, size, data] = [stream[0], stream.subarray(5, 9), stream.subarray(13)];
    return [
      { bytes: stream },
      { bytes: join(size, stream.subarray(0, 5), data) },
      { bytes: join(properties, u32(4096, -1, -1), data) },
      { bytes: await encodeLzma(Uint8Array.of(1, 2, 1, 2, 1, 2)) },
    ];
  },
  /** However the input is cut up, the outcome is the same. */
  async run(bytes, number) {
    const cut = number % (bytes.length + 1);
    const outcome = (pieces: Uint8Array[]) => decode(pieces).catch((error) => error);
    const [whole, pieced] = [await outcome([bytes]), await outcome([bytes.subarray(0, cut), bytes.subarray(cut)])];
    if (whole instanceof MeshkilnError && pieced instanceof MeshkilnError) throw whole;
    assert.ok(whole instanceof Uint8Array, whole);
    assert.deepEqual(pieced, whole);
  },
} satisfies FuzzTarget;
