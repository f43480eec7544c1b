import { describeDeviation, diffScenes } from "../diff/mod.ts";
import { MeshkilnError } from "../errors.ts";
import { concatBytes } from "../io/bytes.ts";
import { memoryFileSystem } from "../io/file_system.ts";
import type { Format } from "../plugin/format.ts";
import type { Scene } from "../scene/model.ts";
import { Job } from "./job.ts";
import { readScene } from "./read.ts";
import type { Encoded } from "./write.ts";

/** Reads an output back before it is stored, and throws unless it draws like `original`. */
export async function verifyOutput(
  job: Job,
  original: Scene,
  { name, chunks, neighbours }: Encoded,
  { format, tolerance, file }: { format: Format; tolerance: number; file?: string },
): Promise<void> {
  const reading = new Job(job.host, { limits: job.limits, fileSystem: memoryFileSystem(neighbours) });
  const { scene } = await readScene(reading, concatBytes(chunks), { from: format, inputPath: name }).catch((cause) => {
    throw new MeshkilnError("verify-failed", `the output cannot be read back: ${cause.message}`, { file, cause });
  });
  const { deviations } = await diffScenes(original, scene, tolerance, job.limits);
  // Few formats agree on how to shade, so a loss of that kind passes once it has been named.
  const shadingLost = job.log.entries.some(({ code }) => code === "lost-material" || code === "lost-texture");
  const counting = deviations.filter(({ measure }) => measure !== "shading" || !shadingLost);
  const excessive = counting.find(({ amount, allowed }) => amount > allowed);
  if (excessive) {
    throw new MeshkilnError("verify-failed", `nothing was written: ${describeDeviation(excessive)}`, { file });
  }
  job.log.reporter({ file }).note(
    "verified",
    `it draws like the input${counting[0] ? `; ${describeDeviation(counting[0])}` : ""}`,
  );
}
