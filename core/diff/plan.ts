import { vertexCount } from "../scene/attribute.ts";
import type { Scene } from "../scene/model.ts";
import { nodesOf } from "../scene/walk.ts";
import { type Draw, isMoved, triangleCount } from "./draws.ts";
import { type ClipPair, keyWorkOf, MOST_TIMES, timesOf } from "./moments.ts";
import { motionOf } from "./motion.ts";
import type { Work } from "./tally.ts";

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
