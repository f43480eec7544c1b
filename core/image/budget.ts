// The `pixels` limit over a whole job. Headers are summed before anything is decoded, so a small file that holds many
// huge pictures costs no time.
import { MeshkilnError } from "../errors.ts";
import { DEFAULT_LIMITS, type Limits, spend } from "../limits.ts";
import type { ImageSize } from "./pixels.ts";
import { imageSizeOf } from "./size.ts";

/** Unless the limit is lowered, this many pixels for each byte of a file are free, so that any number of photographs pass. */
const FREE_PIXELS_PER_BYTE = 64;

/** For each job and file, the pixels counted so far, or why it was refused. */
const accounts = new WeakMap<Limits, WeakMap<Uint8Array, number | string>>();

/**
 * Counts the pixels of files that are about to be decoded, each once a job, and `madeOf` where they grow. When the sum
 * is over the limit, it gives the cause for every file that added to it. Those must stay undecoded.
 */
export function admitImages(
  files: Iterable<Uint8Array>,
  limits: Limits,
  madeOf: (size: ImageSize, file: Uint8Array) => ImageSize = (size) => size,
): Map<Uint8Array, string> {
  const account = (limits === DEFAULT_LIMITS ? undefined : accounts.get(limits)) ?? new WeakMap();
  accounts.set(limits, account);
  const freePerByte = limits.pixels >= DEFAULT_LIMITS.pixels ? FREE_PIXELS_PER_BYTE : 0;
  const [counts, refused] = [new Map<Uint8Array, number>(), new Map<Uint8Array, string>()];
  let sum = 0;
  for (const file of new Set(files)) {
    const [before = 0, size] = [account.get(file), imageSizeOf(file)];
    if (typeof before === "string") refused.set(file, before);
    // One that is too large by itself is refused by its decoder, and must not take the others along.
    if (typeof before === "string" || !size || size.width * size.height > limits.pixels) continue;
    const count = Math.max(...[size, madeOf(size, file)].map(({ width, height }) => width * height)) -
      freePerByte * file.length;
    if (count <= before) continue;
    counts.set(file, count);
    sum += count - before;
  }
  try {
    spend(limits, "pixels", sum, "pixels in all images");
  } catch (error) {
    if (!(error instanceof MeshkilnError)) throw error;
    for (const file of counts.keys()) refused.set(file, error.message);
  }
  for (const [file, count] of counts) account.set(file, refused.get(file) ?? count);
  return refused;
}
