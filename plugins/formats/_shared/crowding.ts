import { checkLimit, type ErrorPlace, type Limits } from "../../../core/mod.ts";

/** The memory that objects may take for each byte of their file. Those of real files take less, however many they are. */
const USUAL_GROWTH = 32;

/** Refuses a file that spells a great many objects, which take `bytes` in all, in a few bytes each. */
export function refuseCrowding(
  limits: Limits,
  bytes: number,
  file: Uint8Array,
  objects: string,
  place?: ErrorPlace,
): void {
  const excess = bytes - USUAL_GROWTH * file.length;
  if (excess > 0) checkLimit(limits, "decompressedBytes", excess, `bytes that its ${objects} take`, place);
}
