// What becomes of one change to a file on its way to GLB.
import { MeshkilnError } from "../../../../core/mod.ts";
import { bytesEqual } from "../../../../core/io/mod.ts";
import { readBytes, writeBytes } from "../../../support/jobs.ts";

export async function converted(input: Uint8Array | string, files: Map<string, Uint8Array>, from: string) {
  const { scene, diagnostics } = await readBytes(input, files, { from });
  const written = await writeBytes(scene, "glb");
  return { bytes: written.bytes, said: [...diagnostics, ...written.diagnostics].map(({ message }) => message).join() };
}

type Converted = Awaited<ReturnType<typeof converted>>;

/** "shown" when the GLB differs, "named" when only the diagnostics do, and else "refused" or "silent". */
export async function outcomeOf(before: Converted, after: Promise<Converted>) {
  try {
    const { bytes, said } = await after;
    return !bytesEqual(bytes, before.bytes) ? "shown" : said !== before.said ? "named" : "silent";
  } catch (error) {
    if (error instanceof MeshkilnError && /^(malformed|truncated|unsupported)$/.test(error.code)) return "refused";
    throw error;
  }
}

/** Any other word in a table is the reason why a change has no effect. */
export const expectedOutcome = (word: string) => ["shown", "named", "refused"].includes(word) ? word : "silent";
