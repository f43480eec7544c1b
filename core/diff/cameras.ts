// Compares cameras by what they would show.
import { quote } from "../diagnostics.ts";
import type { Vec3 } from "../math/types.ts";
import type { Camera } from "../scene/model.ts";
import { distanceOf, type Placed, rangesOf } from "./optics.ts";
import { type Place, relativeGap, type Work } from "./tally.ts";

type View = Placed<Camera>;

/** For each camera of `a`, the number of the one in `b` that is most like it, each used once; -1 when none is left. */
export function pairCameras(a: readonly View[], b: readonly View[], landmarks: readonly Vec3[], work: Work): number[] {
  work.spend(a.length * (b.length + landmarks.length / 8));
  const left = new Set(b.keys());
  return a.map((view) => {
    const ranges = rangesOf(view.position, landmarks);
    // Cameras that rest alike may still move differently, and then only their names tell them apart.
    const cost = (at: number): number =>
      viewGap(view, b[at], ranges)[0] + 1e-3 * Number(view.node.name !== b[at].node.name);
    const best = [...left].reduce((best, at) => best < 0 || cost(at) < cost(best) ? at : best, -1);
    left.delete(best);
    return best;
  });
}

/** The largest difference between paired cameras, roughly as a share of the picture. One without a partner is 1. */
export function cameraGap(
  a: readonly View[],
  b: readonly View[],
  partners: readonly number[],
  landmarks: readonly Vec3[],
): [number, Place] | undefined {
  const placeOf = ({ node, optic }: View, what: string): Place => (
    { mesh: node.name, subject: `the ${what} of camera ${quote(optic.name || node.name)}` }
  );
  const taken = new Set(partners);
  const single = a.find((_, at) => partners[at] < 0) ?? b.find((_, at) => !taken.has(at));
  if (single) return [1, placeOf(single, "presence")];
  let worst: [number, Place] | undefined;
  a.forEach((view, at) => {
    const [amount, what] = viewGap(view, b[partners[at]], rangesOf(view.position, landmarks));
    if (amount > (worst?.[0] ?? 0)) worst = [amount, placeOf(view, what)];
  });
  return worst;
}

function viewGap(own: View, other: View, [nearest, , furthest]: readonly number[]): [number, string] {
  const [a, b] = [own.optic, other.optic];
  const lens = a.projection === "perspective" ? "yfov" : "height";
  // A plane counts only as far as it cuts into the scene.
  const cut = (plane: number = Infinity): number => Math.min(2 * furthest, Math.max(nearest / 2, plane));
  const gaps: [number, string][] = [
    [Math.min(1, distanceOf(own.position, other.position) / Math.max(nearest, a.near)), "position"],
    [Math.min(1, Math.max(distanceOf(own.forward, other.forward), distanceOf(own.up, other.up))), "aim"],
    [a.projection === b.projection ? relativeGap(a[lens], b[lens]) : 1, "lens"],
    // Without one, the picture takes the viewport's.
    [a.aspect && b.aspect ? relativeGap(a.aspect, b.aspect) : 0, "aspect"],
    [Math.max(relativeGap(cut(a.near), cut(b.near)), relativeGap(cut(a.far), cut(b.far))), "clipping"],
  ];
  return gaps.reduce((worst, gap) => gap[0] > worst[0] ? gap : worst);
}
