import type { Vec3 } from "../math/types.ts";
import { type Draw, triangleCount } from "./draws.ts";
import type { Looks } from "./looks.ts";
import { Matcher } from "./matcher.ts";
import { landmarksOf } from "./optics.ts";
import { partsOf } from "./parts.ts";
import type { Plan } from "./plan.ts";
import { Surface } from "./surface.ts";
import { type Finding, Tally, type Work } from "./tally.ts";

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
