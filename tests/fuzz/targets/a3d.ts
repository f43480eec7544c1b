import { convert, memoryFileSystem } from "../../../mod.ts";
import { bytesOf, MESH_SAMPLE, SHAPE_SAMPLE } from "../../plugins/formats/m3d/fixtures.ts";
import { convertsFrom, FUZZ_LIMITS, type FuzzTarget } from "../harness.ts";

const FROM = "m3d:segments=4";
const toGlb = convertsFrom(FROM);

/** Native data never reaches a GLB, so what is accepted is also written as `to`, which must then be readable. */
export const convertsAndRewrites = (to: string) => async (bytes: Uint8Array) => {
  await toGlb(bytes);
  const options = { from: FROM, to, limits: FUZZ_LIMITS, inputPath: "model", fileSystem: memoryFileSystem() };
  const { outputs } = await convert(bytes, null, options);
  await convert(outputs[0].bytes!, null, options).catch((error) => {
    if (error.code !== "limit-exceeded") throw new Error(`its own output is refused: ${error.message}`);
  });
};

export default {
  seeds: () => [MESH_SAMPLE, SHAPE_SAMPLE].map((text) => ({ bytes: bytesOf(text) })),
  run: convertsAndRewrites("m3d:compress=false"),
} satisfies FuzzTarget;
