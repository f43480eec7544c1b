import type { Vec3 } from "../math/types.ts";
import type { Scene } from "../scene/model.ts";
import { nodesOf } from "../scene/walk.ts";
import { vertexCount } from "../scene/attribute.ts";
import { type Draw, isMoved, triangleCount } from "./draws.ts";
import type { Looks } from "./looks.ts";
import { Matcher } from "./matcher.ts";
import { type ClipPair, keyWorkOf, MOST_TIMES, timesOf } from "./moments.ts";
import { motionOf } from "./motion.ts";
import { landmarksOf } from "./optics.ts";
import { partsOf } from "./parts.ts";
import { Surface } from "./surface.ts";
import { type Finding, Tally, type Work } from "./tally.ts";

// Each clip is compared at 8 times or more: as many as keep the whole to about this many triangles.
const TRIANGLE_BUDGET = 1_000_000;

/** The draws of two scenes, and the times at which clips move any. */
export interface Plan {
  scenes: readonly Scene[];
  draws: readonly Draw[][];
  clips: { pair: ClipPair; times: number[] }[];
  /** The draws that any clip moves. */
  moved: Set<Draw>;
}

/** Counts the work of a comparison, so that too much is refused before any is done. */
export function planSurfaces(scenes: readonly Scene[], draws: Draw[][], pairs: readonly ClipPair[], work: Work): Plan {
  const plan: Plan = { scenes, draws, clips: [], moved: new Set() };
  const nodes = scenes.map(nodesOf);
  const triangles = Math.max(...draws.map(triangleCount));
  const overhead = Math.max(...nodes.map((list, side) => list.length + draws[side].length));
  const most = Math.min(
    MOST_TIMES,
    Math.max(8, Math.floor(TRIANGLE_BUDGET / (pairs.length * Math.max(triangles, overhead)))),
  );
  work.spend(triangles);
  for (const pair of triangles ? pairs : []) {
    work.spend(overhead + pair.reduce((sum, clip) => sum + keyWorkOf(clip?.tracks ?? []), 0));
    const moved = pair.map((clip, side) => {
      const motion = motionOf(nodes[side], clip);
      const moving = draws[side].filter((draw) => isMoved(draw, motion));
      for (const draw of moving) plan.moved.add(draw);
      return moving.reduce((sum, draw) => sum + workOf(draw), 0);
    });
    if (!moved.some(Boolean)) continue;
    const times = timesOf(pair, pair.flatMap((clip) => clip?.tracks ?? []), most);
    // What stays is still walked over, and its boxes are made again.
    work.spend(times.length * (Math.max(...moved) + overhead + triangles / 32));
    plan.clips.push({ pair, times });
  }
  return plan;
}

const workOf = ({ triangles, primitive }: Draw): number => Math.max(triangles, vertexCount(primitive) / 3);

/** Compares the draws of a plan in each of its poses. The scale is their own diagonal, or `leastDiagonal`. */
export async function compareSurfaces(
  plan: Plan,
  { tolerance, work, looks }: { tolerance: number; work: Work; looks: Looks },
  leastDiagonal: number = 0,
): Promise<{ findings: Finding[]; diagonal: number; landmarks: Vec3[] }> {
  const { scenes, draws, clips } = plan;
  if (!draws.some(triangleCount)) return { findings: [], diagonal: 0, landmarks: [] };
  const surfaces = scenes.map((scene, side) => new Surface(scene, draws[side]));
  const parts = surfaces.map(partsOf);
  const landmarks = landmarksOf(surfaces, 128);
  const diagonal = Math.max(leastDiagonal, ...parts.map(({ diagonal }) => diagonal));
  const tally = new Tally(diagonal, tolerance, work);
  const matchers = surfaces.map((from, side) => {
    const contrast = (own: Draw, other: Draw) => side ? looks.contrast(other, own) : looks.contrast(own, other);
    return new Matcher({ from, to: surfaces[1 - side], side, tally, contrast }, parts[side]);
  });
  for (const matcher of matchers) matcher.run();
  if (clips.length) (await import("./compare_clips.ts")).compareClips(plan, { surfaces, matchers, tally, looks });
  return { findings: tally.findings, diagonal, landmarks };
}
