import { clamp } from "../../../../core/internal.ts";
import { createLight, type Light, quote } from "../../../../core/mod.ts";
import { type Attenuation, ATTRIBS, fingerprintOf, ODD_FALLOFF, PROJECTION } from "../native.ts";
import type { CustomStructure } from "../file/mod.ts";
import { childrenOf } from "../shared/tree.ts";
import { LIGHT_TYPES } from "../shared/vocabulary.ts";
import { readAttribs, takeAttribs } from "./attribs.ts";
import { adopt } from "./extensions.ts";
import type { Reading } from "./reading.ts";

export async function readLight(object: CustomStructure, name: string, reading: Reading): Promise<Light> {
  const { source, context } = reading;
  const word = source.word(object, "type");
  const type = (Object.keys(LIGHT_TYPES) as Light["type"][]).find((each) => LIGHT_TYPES[each] === word);
  if (!type) context.warn("lost-light", `OpenGEX has no light of the type ${quote(word)}; read it as a point light`);
  const light = adopt(createLight({ name, type: type ?? "point" }), object, reading);
  const attribs = takeAttribs(light, readAttribs(object, reading), ["light"], ["intensity", "illuminance"]);
  const [red, green, blue] = attribs.colors.get("light") ?? light.color;
  light.color = [red, green, blue];
  const strengths = [attribs.params.get("intensity"), attribs.params.get("illuminance")];
  light.intensity = (type === "directional" ? strengths.reverse() : strengths).find((value) => value !== undefined) ??
    1;

  const attenuations = childrenOf(object, "Atten").map((structure) => readAttenuation(structure, reading));
  const fits = attenuations.map((each) =>
    each.kind === "distance" ? applyFalloff(light, each) : applyCone(light, each)
  );
  if (fits.includes(false)) ODD_FALLOFF.set(light, true);
  ATTRIBS.set(light, { ...attribs, attenuations, fingerprint: fingerprintOf(light) });

  for (const texture of childrenOf(object, "Texture")) {
    const isProjection = source.word(texture, "attrib") === "projection";
    if (isProjection) PROJECTION.set(light, await context.findImage(source.string(texture)));
    if (!isProjection || texture.children.length > 1) {
      context.warn("lost-texture", "of a light's textures, kept only the image that it projects");
    }
  }
  return light;
}

function readAttenuation(structure: CustomStructure, reading: Reading): Attenuation {
  const { source, metrics } = reading;
  const kind = source.choice(structure, "kind", ["distance", "angle", "cos_angle"]);
  const curve = source.choice(structure, "curve", ["linear", "smooth", "inverse", "inverse_square"]);
  const { params } = readAttribs(structure, reading);
  for (const attrib of ["begin", "end", "scale"]) {
    if (params.has(attrib) && kind !== "cos_angle") params.set(attrib, params.get(attrib)! * metrics[kind]);
  }
  return { kind, curve, params };
}

/** Returns whether the scene's inverse-square falloff and range say about the same. */
function applyFalloff(light: Light, { curve, params }: Attenuation): boolean {
  const { begin = 0, end = 1, scale = 1, quadratic = 1, linear = 0, constant = 0, offset = 0 } = Object.fromEntries(
    params,
  );
  if (light.type === "directional") return false;
  if (curve === "linear" || curve === "smooth") {
    if (end <= Math.max(begin, 0)) return false;
    light.range = Math.min(light.range ?? Infinity, end);
    return true;
  }
  // The light has its full intensity at the distance `scale`, and the scene's intensity is that at one metre.
  light.intensity *= scale ** 2 / (curve === "inverse_square" && quadratic > 0 ? quadratic : 1);
  return curve === "inverse_square" && quadratic > 0 && !linear && !constant && !offset;
}

function applyCone(light: Light, { kind, curve, params }: Attenuation): boolean {
  const { begin = 0, end = 1, power = 1 } = Object.fromEntries(params);
  if (light.type !== "spot" || (curve !== "linear" && curve !== "smooth")) return false;
  const [inner, outer] = [begin, end].map((value) => kind === "angle" ? value : Math.acos(clamp(value, -1, 1)));
  if (!(Math.max(inner, outer) > 0)) return false;
  light.innerCone = Math.max(0, Math.min(inner, outer));
  light.outerCone = Math.max(inner, outer);
  return inner <= outer && power === 1;
}
