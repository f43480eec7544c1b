import assert from "node:assert/strict";
import { decodeImage, imageSizeOf, storesBottomFirst } from "../../../core/image/mod.ts";
import { FUZZ_LIMITS } from "../../fuzz/harness.ts";

export const noise = (length: number) => Array.from({ length }, (_, at) => at * at * 37 + at * 101 & 255);

/** Runs every image parser, and demands that what is decoded has the size that the header gave. */
export async function decodesAsDeclared(bytes: Uint8Array) {
  const size = imageSizeOf(bytes);
  storesBottomFirst(bytes);
  const { width, height, data } = await decodeImage(bytes, FUZZ_LIMITS);
  assert.deepEqual({ width, height }, size);
  assert.equal(data.length, width * height * 4);
}
