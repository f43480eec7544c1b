// Compares lights by the light that they give, so that units, falloffs and their number do not matter.
import { quote } from "../diagnostics.ts";
import { clamp } from "../math/scalar.ts";
import type { Vec3 } from "../math/types.ts";
import { dot } from "../math/vector.ts";
import { FULL_LIGHT, illuminanceAt } from "../scene/light.ts";
import type { Light } from "../scene/model.ts";
import { between, distanceOf, type Placed, rangesOf } from "./optics.ts";
import type { Place, Work } from "./tally.ts";

type Lamp = Placed<Light>;

/** Light fainter than this share of the brightest counts as this bright, since next to that it hardly shows. */
const FAINT = 0.02;

/** The largest difference in the light at any landmark, as a share of the brighter, and the lamp most to blame. */
export function lightGap(
  a: readonly Lamp[],
  b: readonly Lamp[],
  landmarks: readonly Vec3[],
  work: Work,
): [number, Place] | undefined {
  const lamps = [...a, ...b];
  work.spend(lamps.length);
  if (a.length === b.length && a.every((lamp, at) => numbersOf(lamp) === numbersOf(b[at]))) return undefined;
  work.spend(lamps.length * (landmarks.length + 8 * lamps.length) / 8);
  // A narrow or short beam may miss every landmark, and without any there is only the lamps' own reach.
  const beams = lamps.filter(({ optic }) => optic.type === "spot" || optic.range || !landmarks.length);
  const points = [...landmarks, ...beams.flatMap((lamp) => pointsInBeam(lamp, landmarks))];
  const received = points.map((point) => [lightAt(a, point), lightAt(b, point)]);
  const levels = received.map(([own, other]) => Math.max(...own, ...other));
  const floor = FAINT * Math.min(FULL_LIGHT, levels.reduce((most, level) => Math.max(most, level), 0));
  let [worst, where] = [0, points[0]];
  received.forEach(([own, other], at) => {
    const gap = Math.max(...own.map((lux, k) => Math.abs(lux - other[k]))) / Math.max(levels[at], floor);
    if (gap > worst) [worst, where] = [gap, points[at]];
  });
  const strength = (lamp: Lamp): number => Math.max(...lightAt([lamp], where));
  const { node, optic } = lamps.reduce((best, lamp) => strength(lamp) > strength(best) ? lamp : best);
  return [worst, { mesh: node.name, subject: `the brightness near light ${quote(optic.name || node.name)}` }];
}

function numbersOf({ optic: { type, color, intensity, falloff, range, innerCone, outerCone }, ...lamp }: Lamp): string {
  return JSON.stringify([type, color, intensity, falloff, range, innerCone, outerCone, lamp.position, lamp.forward]);
}

/** On its axis and where a spot has half faded, as far away as the nearest and the median landmark. */
function pointsInBeam({ optic, position, forward, up }: Lamp, landmarks: readonly Vec3[]): Vec3[] {
  const angles = [0, Math.min(0.95 * optic.outerCone, (optic.innerCone + optic.outerCone) / 2)];
  return rangesOf(position, landmarks).slice(0, 2).flatMap((range) =>
    angles.map((angle): Vec3 => {
      const distance = Math.min(range, (optic.range ?? Infinity) / 2);
      const along = (k: number): number =>
        position[k] + distance * (Math.cos(angle) * forward[k] + Math.sin(angle) * up[k]);
      return [along(0), along(1), along(2)];
    })
  );
}

/** The lux of red, green and blue on each of six faces of a small cube. */
function lightAt(lamps: readonly Lamp[], point: Vec3): number[] {
  const lux: number[] = Array(18).fill(0);
  for (const { optic, position, forward } of lamps) {
    const isSun = optic.type === "directional";
    const distance = isSun ? 1 : distanceOf(position, point);
    if (!(distance > 0)) continue;
    const ray = isSun ? forward : between(position, point);
    const cone = optic.type === "spot" ? coneShare(optic, dot(ray, forward) / distance) : 1;
    const strength = illuminanceAt(optic, distance) * cone / distance;
    for (let axis = 0; axis < 3; axis++) {
      const face = axis * 6 + (ray[axis] < 0 ? 3 : 0);
      for (let k = 0; k < 3; k++) lux[face + k] += Math.abs(ray[axis]) * strength * optic.color[k];
    }
  }
  return lux;
}

function coneShare({ innerCone, outerCone }: Light, cosine: number): number {
  const edge = Math.cos(outerCone);
  // A hard edge is given some width, so that rounding cannot put a point on its other side.
  return clamp((cosine - edge) / Math.max(Math.cos(innerCone) - edge, 0.05 * (1 - edge), 1e-9)) ** 2;
}
