import { clamp } from "../math/scalar.ts";
import type { Falloff, Light } from "./model.ts";

/** The lux that make a white wall white, as the full light of a Phong engine does. */
export const FULL_LIGHT = Math.PI;

export const INVERSE_SQUARE: Readonly<Falloff> = { constant: 0, linear: 0, quadratic: 1 };

/** The lux, before its colour, that a light gives a surface which faces it from `distance` along its axis. */
export function illuminanceAt(
  { type, intensity, range, falloff = INVERSE_SQUARE }: Pick<Light, "type" | "intensity" | "range" | "falloff">,
  distance: number,
): number {
  if (type === "directional") return intensity;
  const { constant, linear, quadratic, fadeStart } = falloff;
  const unlimited = intensity / (constant + (linear + quadratic * distance) * distance);
  if (range === undefined) return unlimited;
  if (distance >= range) return 0;
  // Without a stated start, the end is softened as KHR_lights_punctual recommends.
  const share = fadeStart === undefined
    ? 1 - (distance / range) ** 4
    : (range - distance) / Math.max(0, range - fadeStart);
  return unlimited * clamp(share);
}
