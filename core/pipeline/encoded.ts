import { concatBytes } from "../io/bytes.ts";
import { memoryFileSystem } from "../io/file_system.ts";
import type { Format } from "../plugin/format.ts";
import type { Budget, Figures } from "../plugin/profile.ts";
import type { Scene } from "../scene/model.ts";
import { enforceBudget } from "./budget.ts";
import { Job } from "./job.ts";
import { readScene } from "./read.ts";

/** An output that is complete but not yet stored. Paths of side files are relative to it. */
export interface Encoded {
  name: string;
  chunks: readonly Uint8Array[];
  sideFiles: ReadonlyMap<string, Uint8Array>;
  /** All that it refers to and will find beside it: the side files, and inputs that already lie there. */
  neighbours: Map<string, Uint8Array>;
}

/** The scene that an output holds. What its reader has to say goes unheard. */
export async function readBack(job: Job, { name, chunks, neighbours }: Encoded, format: Format): Promise<Scene> {
  const reading = new Job(job.host, { limits: job.limits, fileSystem: memoryFileSystem(neighbours) });
  return (await readScene(reading, concatBytes(chunks), { from: format, inputPath: name })).scene;
}

/**
 * Holds an output to its budget. Writers merge and split, so it is read back; `scene`, which the writer was given,
 * stands in where the format cannot do that.
 */
export async function measureOutput(
  job: Job,
  encoded: Encoded,
  { format, scene, budget, file }: { format: Format; scene: Scene; budget: Budget; file?: string },
): Promise<Figures> {
  const written = format.read ? await readBack(job, encoded, format).catch(() => scene) : scene;
  const size = [...encoded.chunks, ...encoded.neighbours.values()].reduce((sum, { length }) => sum + length, 0);
  return enforceBudget({ scene: written, size, drawCalls: format.drawCalls }, budget, file);
}
