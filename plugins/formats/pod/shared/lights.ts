// Lights, in both directions. As in OpenGL, a light gives its colour over c + l d + q d d, with d in the file's units.
import { FULL_LIGHT, INVERSE_SQUARE, linearColor, srgbColor } from "../../../../core/internal.ts";
import { createLight, type Light, quote, type Reporter } from "../../../../core/mod.ts";
import { pick, type PodLight } from "../file/document.ts";
import { LIGHT_TYPES } from "../file/enums.ts";
import { demandFinite, malformed } from "../file/parse.ts";
import { FALLOFF, SOURCE_LIGHT } from "../native.ts";

/** Where a spot of exponent 0, which has a hard edge, starts to fade. */
const HARD_EDGE = 0.95;
const FALLOFF_FIELDS = ["constantAttenuation", "linearAttenuation", "quadraticAttenuation", "falloffExponent"] as const;

type Strength = Pick<Light, "intensity" | "falloff">;

export function readLight(record: PodLight, name: string, units: number): Light {
  const { color = [1, 1, 1], type = 0, falloffAngle = 0, falloffExponent = 0 } = record;
  if (!LIGHT_TYPES[type]) throw malformed("the light", record, `has the type ${type}; expected 0, 1 or 2`);
  const light = createLight({ name, type: LIGHT_TYPES[type], color: linearColor(color), intensity: FULL_LIGHT });
  demandFinite("the light", record, "colour", light.color);
  if (light.type !== "directional") Object.assign(light, strengthOf(record, units));
  demandFinite("the light", record, "attenuation", [light.intensity, ...Object.values(light.falloff ?? {})]);
  if (light.type === "spot") {
    const angle = falloffAngle > 2 * Math.PI ? falloffAngle * Math.PI / 180 : falloffAngle;
    if (angle > 0) light.outerCone = Math.min(angle, Math.PI) / 2;
    if (!falloffExponent) light.innerCone = HARD_EDGE * light.outerCone;
  }
  FALLOFF.set(light, pick(record, FALLOFF_FIELDS), light.type !== "spot" || !falloffExponent);
  SOURCE_LIGHT.set(light, record);
  return light;
}

/** Early files have no attenuation, and their lights do not fade. */
function strengthOf(record: PodLight, units: number): Strength {
  const [constant, linear, quadratic] = [
    record.constantAttenuation,
    record.linearAttenuation,
    record.quadraticAttenuation,
  ]
    .map((coefficient = 0, power) => coefficient > 0 ? coefficient / units ** power : 0);
  if (quadratic && !constant && !linear) return { intensity: FULL_LIGHT / quadratic };
  return { intensity: FULL_LIGHT, falloff: { constant: constant || linear ? constant : 1, linear, quadratic } };
}

export function writeLight(light: Light, units: number, reporter: Reporter): PodLight {
  const source = SOURCE_LIGHT.get(light);
  const asRead = source && readLight(source, "", units);
  const isAsRead = (...fields: (keyof Light)[]): boolean =>
    fields.every((field) => JSON.stringify(asRead?.[field]) === JSON.stringify(light[field]));
  const subject = `the light ${quote(light.name)}`;
  if (light.range !== undefined) {
    reporter.warn("lost-light", `POD lights have no range; ${subject} now reaches beyond ${light.range} m`);
  }
  const record = { ...source, ...FALLOFF.get(light), type: LIGHT_TYPES.indexOf(light.type) };
  if (!isAsRead("type", "color", "intensity", "falloff")) Object.assign(record, strengthFields(light, units));
  if (light.type !== "spot" || isAsRead("type", "innerCone", "outerCone")) return record;
  if (!record.falloffExponent && light.innerCone < HARD_EDGE * light.outerCone * 0.999) {
    reporter.warn("lost-light", `POD spots have no inner cone; ${subject} now has a hard edge at its outer one`);
  }
  return { falloffExponent: 0, ...record, falloffAngle: 2 * light.outerCone };
}

/** A lamp's strength goes into its attenuation, which keeps its colour from 0 to 1. The sun's has only the colour. */
function strengthFields({ type, color, intensity, falloff = INVERSE_SQUARE }: Light, units: number): PodLight {
  const level = intensity / FULL_LIGHT;
  if (type === "directional") return { color: srgbColor(color.map((value) => value * level)) };
  const isOn = level > 1e-20;
  const divisor = isOn ? level : 1;
  return {
    color: isOn ? srgbColor(color) : [0, 0, 0],
    constantAttenuation: falloff.constant / divisor,
    linearAttenuation: falloff.linear * units / divisor,
    quadraticAttenuation: falloff.quadratic * units ** 2 / divisor,
  };
}
