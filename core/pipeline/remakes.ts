// Some passes remake pictures or tangents, or make clips, and say so. Verifying leaves out those steps alone, and only
// for what they change by design.
import type { Deviation } from "../diff/types.ts";
import type { PassStep } from "../plugin/pass.ts";
import { cloneScene } from "../scene/clone.ts";
import type { Scene } from "../scene/model.ts";
import type { Job } from "./job.ts";
import { type Asset, runPasses } from "./transform.ts";

/** "maps" goes beyond their pixels, to which maps there are, where they lie, and the factors that they multiply. */
export type Reach = "pixels" | "maps" | "tangents" | "clips";

export interface Remake {
  pass: string;
  reach: Reach;
  before: Scene;
  after: Scene;
}

/** The notes that tell of a remake, the furthest reach first. */
const NOTES: readonly [code: string, reach: Reach][] = [
  ["atlased", "maps"],
  ["solid-image", "maps"],
  ["encoded-image", "pixels"],
  ["computed-tangents", "tangents"],
  ["added-clip", "clips"],
  ["cut-clip", "clips"],
];

/** The least reach that explains a deviation. */
export function reachOf({ measure, aspect }: Deviation): Reach | undefined {
  if (measure === "texture") return "pixels";
  if (aspect === "tangent") return "tangents";
  return measure === "uv" || measure === "color" || aspect === "material" || aspect === "map" ? "maps" : undefined;
}

/** Runs the steps, and keeps the scene from both sides of each that remakes something. */
export async function runNotingRemakes(
  job: Job,
  asset: Asset,
  steps: readonly PassStep[],
  output?: string,
): Promise<Remake[]> {
  const remakes: Remake[] = [];
  for (const step of steps) {
    const remade = watchStep(job, asset.scene, step.name);
    await runPasses(job, asset, [step], output);
    remakes.push(...remade());
  }
  return remakes;
}

/** Call it before a step. The function that it returns gives the step's remake afterwards, if it has one. */
function watchStep(job: Job, scene: Scene, pass: string, notes = NOTES): () => Remake[] {
  const tally = (): number[] =>
    notes.map(([note]) => job.log.entries.reduce((sum, { code, count }) => code === note ? sum + count : sum, 0));
  const [before, earlier] = [cloneScene(scene), tally()];
  return () => {
    const raised = tally().findIndex((count, at) => count > earlier[at]);
    return raised < 0 ? [] : [{ pass, reach: notes[raised][1], before, after: cloneScene(scene) }];
  };
}

/** Fit runs `textures` again on the pictures that it makes from encoded ones. */
export function watchFit(job: Job, scene: Scene): () => Remake[] {
  return watchStep(job, scene, "textures", NOTES.filter(([, reach]) => reach === "pixels"));
}

/** A run of steps, with the scenes at its ends and the remakes within it. */
export interface Stretch {
  start: Scene;
  end: Scene;
  remakes: readonly Remake[];
}

/** The parts of a stretch in which nothing of this reach was remade. */
export function stretchesOf({ start, end, remakes }: Stretch, reach: Reach): Stretch[] {
  const at = remakes.findIndex((remake) => remake.reach === reach || (remake.reach === "maps" && reach === "pixels"));
  if (at < 0) return [{ start, end, remakes }];
  const rest = { start: remakes[at].after, end, remakes: remakes.slice(at + 1) };
  return [{ start, end: remakes[at].before, remakes: remakes.slice(0, at) }, ...stretchesOf(rest, reach)];
}
