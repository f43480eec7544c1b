// A light's `Atten` curves and the scene's falloff, in both directions. The curves multiply, and each is held to 0..1.
// An intensity of 1 that no curve weakens is a full light.
import { clamp, FULL_LIGHT, illuminanceAt, INVERSE_SQUARE } from "../../../../core/internal.ts";
import type { Falloff, Light } from "../../../../core/mod.ts";
import type { Attenuation } from "../native.ts";

const STEADY: Falloff = { constant: 1, linear: 0, quadratic: 0 };
/** A difference in brightness that is not worth a word. */
const UNNOTICED = 0.05;

const isRamp = ({ curve }: Attenuation): boolean => curve === "linear" || curve === "smooth";

function endsOf({ params }: Attenuation): [begin: number, end: number] {
  return [params.get("begin") ?? 0, params.get("end") ?? 1];
}

/** What an inverse curve divides by, before its offset. */
function divisorOf({ curve, params }: Attenuation): Falloff {
  const isSquare = curve === "inverse_square";
  const { scale = 1, constant = 0, linear = Number(!isSquare), quadratic = 1 } = Object.fromEntries(params);
  return { constant, linear: linear / scale, quadratic: isSquare ? quadratic / scale ** 2 : 0 };
}

const divideAt = (falloff: Falloff, distance: number): number =>
  illuminanceAt({ type: "point", intensity: 1, falloff }, distance);

function shareAt(attenuation: Attenuation, distance: number): number {
  if (!isRamp(attenuation)) {
    return clamp(divideAt(divisorOf(attenuation), distance) + (attenuation.params.get("offset") ?? 0));
  }
  const [begin, end] = endsOf(attenuation);
  const share = clamp((end - distance) / (end - begin));
  return attenuation.curve === "smooth" ? share * share * (3 - 2 * share) : share;
}

/**
 * Gives a point or spot light the nearest falloff to its distance curves, and the strength that is as bright as they
 * are at the median distance of what it lights. Returns whether the two say about the same.
 */
export function applyDistanceCurves(light: Light, curves: Attenuation[], medianOf: () => number | undefined): boolean {
  const ramps = curves.filter(isRamp).filter((ramp) => endsOf(ramp)[1] > 0 && endsOf(ramp)[1] >= endsOf(ramp)[0]);
  const [last] = ramps.sort((a, b) => endsOf(a)[1] - endsOf(b)[1]);
  const [begin, end] = last ? endsOf(last) : [];
  if (last) light.range = end;
  const inverses = curves.filter((curve) => !isRamp(curve));
  const median = curves.some((curve) => curve !== last || curve.curve === "smooth") ? medianOf() : undefined;
  // Near the lamp an inverse curve is held to 1, and does not fade what lies there.
  const divisor = inverses.filter((curve) => median === undefined || shareAt(curve, median) < 1).map(divisorOf)
    .find((terms) => Object.values(terms).every((term) => term >= 0 && term < 1e30) && divideAt(terms, 1) < 1e30) ??
    STEADY;
  const hasSoftEnd = last?.curve === "smooth" && Math.abs(2 * begin! - end!) < 1e-6 * end!;
  const fadeStart = last && !hasSoftEnd ? Math.max(0, begin!) : undefined;
  const level = light.intensity;
  if (divisor.constant || divisor.linear || fadeStart !== undefined) {
    light.falloff = { ...divisor, ...(fadeStart !== undefined && { fadeStart }) };
  } else light.intensity /= divisor.quadratic;

  const isPlain = curves.length === Number(last !== undefined) + Math.min(1, inverses.length) &&
    inverses.every(({ params }) => !params.get("offset"));
  if (median === undefined) return isPlain;
  const wanted = curves.reduce(
    (lux, curve) => hasSoftEnd && curve === last ? lux : lux * shareAt(curve, median),
    level,
  );
  const ratio = wanted / illuminanceAt(hasSoftEnd ? { ...light, range: undefined } : light, median);
  if (ratio >= 0 && ratio < Infinity && Math.abs(ratio - 1) > 1e-6) light.intensity *= ratio;
  return isPlain && !(Math.abs(ratio - 1) > UNNOTICED) && (inverses.length === 0 || divisor !== STEADY);
}

/** Returns whether the scene's cone says the same as an angular curve. */
export function applyCone(light: Light, attenuation: Attenuation): boolean {
  if (light.type !== "spot" || !isRamp(attenuation)) return false;
  const [inner, outer] = endsOf(attenuation).map((value) =>
    attenuation.kind === "angle" ? value : Math.acos(clamp(value, -1, 1))
  );
  if (!(Math.max(inner, outer) > 0)) return false;
  light.innerCone = Math.max(0, Math.min(inner, outer));
  light.outerCone = Math.max(inner, outer);
  return inner <= outer && (attenuation.params.get("power") ?? 1) === 1;
}

/** The `intensity` and curves that give a light's brightness. */
export function curvesOf(light: Light, medianOf: () => number | undefined): { level: number; curves: Attenuation[] } {
  const { type, range, innerCone, outerCone, falloff = INVERSE_SQUARE } = light;
  if (type === "directional") return { level: light.intensity / FULL_LIGHT, curves: [] };
  const curves: Attenuation[] = [];
  const add = (kind: string, curve: string, params: Record<string, number>): void =>
    void curves.push({ kind, curve, params: new Map(Object.entries(params)) });
  const { constant, linear, quadratic, fadeStart } = falloff;
  // The curve is held to 1 within `scale`, so that must end well short of what the light shines on.
  const scale = constant ? 1 : Math.min(1, (medianOf() ?? Infinity) / 4);
  const divisor = constant || 1 / divideAt(falloff, scale);
  if (linear || quadratic) {
    const terms = {
      constant: constant / divisor,
      linear: linear * scale / divisor,
      quadratic: quadratic * scale ** 2 / divisor,
    };
    add("distance", "inverse_square", { scale, ...((constant || linear) && terms) });
  }
  if (range && fadeStart === undefined) add("distance", "smooth", { begin: range / 2, end: range });
  // Readers divide by the length of the ramp.
  else if (range) add("distance", "linear", { begin: Math.min(fadeStart!, range * (1 - 1e-6)), end: range });
  if (type === "spot") add("angle", "smooth", { begin: innerCone, end: outerCone });
  return { level: light.intensity / FULL_LIGHT / divisor, curves };
}
