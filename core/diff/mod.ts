import { quote } from "../diagnostics.ts";
import type { Limits } from "../limits.ts";
import type { Scene } from "../scene/model.ts";
import { Matcher, type Tally } from "./matcher.ts";
import { materialComparer } from "./materials.ts";
import { pairClips, timesOf } from "./moments.ts";
import { Surface } from "./surface.ts";
import { ALLOWANCES, type Deviation, type Difference, MEASURES, NOISE } from "./types.ts";

// Each clip is compared at between 8 and 240 times: as many as keep the whole to about this many triangles.
const TRIANGLE_BUDGET = 1_000_000;
// AWD and M3D keep times in whole milliseconds.
const TIME_ROUNDING = 0.0005;

/** Compares two scenes by what they draw, at rest and through every clip. */
export async function diffScenes(a: Scene, b: Scene, tolerance: number, limits: Limits): Promise<Difference> {
  const surfaces = [new Surface(a), new Surface(b)];
  for (const surface of surfaces) surface.pose();
  const materials = surfaces.flatMap(({ parts }) => parts.flatMap(({ primitive }) => primitive.material ?? []));
  const compareMaterials = await materialComparer(new Set(materials), limits);
  const diagonal = Math.max(...surfaces.map(diagonalOf));
  const found: Deviation[] = [];
  let moment: Pick<Deviation, "clip" | "time"> = {};
  const tally: Tally = {
    worst: Float64Array.from(NOISE),
    diagonal: diagonal || 1,
    tolerance,
    blur: 0,
    materialGaps: (own, other) => compareMaterials(own.primitive.material, other.primitive.material),
    raised(at, { node }): void {
      const [amount, allowed] = [tally.worst[at], tolerance * ALLOWANCES[at]];
      // A fault that is there at rest is named there, though rounding makes it a hair larger in some pose.
      if (moment.clip !== undefined && amount < found[at]?.amount * 1.001) found[at].amount = amount;
      else found[at] = { measure: MEASURES[at], amount, allowed, mesh: node.mesh!.name || node.name, ...moment };
    },
  };
  const matchers = [new Matcher(surfaces[0], surfaces[1], tally), new Matcher(surfaces[1], surfaces[0], tally)];
  for (const matcher of matchers) matcher.run();

  const pairs = pairClips(a.clips, b.clips);
  const work = pairs.length * Math.max(...surfaces.map(({ partOf }) => partOf.length));
  for (const pair of pairs) {
    for (const time of timesOf(pair, Math.min(240, Math.max(8, Math.floor(TRIANGLE_BUDGET / work))))) {
      moment = { clip: (pair[0] ?? pair[1])!.name, time };
      tally.blur = surfaces[0].poseInMotion(pair[0], time, TIME_ROUNDING) / tally.diagonal;
      surfaces[1].pose(pair[1], time);
      for (const matcher of matchers) matcher.run();
    }
  }
  // Once the surfaces have parted, other deviations are mostly consequences of that.
  const excess = ({ amount, allowed, measure }: Deviation): number =>
    measure === "surface" && amount > allowed ? Infinity : amount / ALLOWANCES[MEASURES.indexOf(measure)];
  const deviations = found.filter(Boolean).sort((first, second) => excess(second) - excess(first));
  return { same: deviations.every(({ amount, allowed }) => amount <= allowed), deviations, diagonal };
}

function diagonalOf({ positions, corners }: Surface): number {
  const sides = [0, 1, 2].map((k) => {
    let [low, high] = [Infinity, -Infinity];
    for (let at = 0; at < corners.length; at++) {
      low = Math.min(low, positions[corners[at] * 3 + k]);
      high = Math.max(high, positions[corners[at] * 3 + k]);
    }
    return Math.max(0, high - low);
  });
  return Math.hypot(...sides);
}

/** A deviation in words. */
export function describeDeviation({ measure, amount, allowed, mesh, clip, time }: Deviation): string {
  const short = (value: number): number => Number(value.toPrecision(3));
  const inUnit = (value: number): string =>
    measure === "surface"
      ? `${short(value * 100)}%`
      : measure === "normal"
      ? `${short(value * 180 / Math.PI)}°`
      : `${short(value)}`;
  const when = clip === undefined ? "at rest" : `in clip ${quote(clip)} at ${short(time!)} s`;
  const scale = measure === "surface" ? " of the diagonal" : "";
  return `${measure} differs by ${inUnit(amount)}${scale} (${inUnit(allowed)} allowed) on mesh ${quote(mesh)} ${when}`;
}
