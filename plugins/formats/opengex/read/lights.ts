import { FULL_LIGHT } from "../../../../core/internal.ts";
import { createLight, type Light, quote } from "../../../../core/mod.ts";
import { type Attenuation, ATTRIBS, fingerprintOf, ODD_FALLOFF, PROJECTION } from "../native.ts";
import type { CustomStructure } from "../file/mod.ts";
import { applyCone, applyDistanceCurves } from "../shared/attenuation.ts";
import { childrenOf } from "../shared/tree.ts";
import { LIGHT_TYPES } from "../shared/vocabulary.ts";
import { readAttribs, takeAttribs } from "./attribs.ts";
import { adopt } from "./extensions.ts";
import type { Reading } from "./reading.ts";

/** `medianOf` gives the median distance of what the light shines on. */
export async function readLight(
  object: CustomStructure,
  name: string,
  medianOf: (light: Light) => number | undefined,
  reading: Reading,
): Promise<Light> {
  const { source, context } = reading;
  const word = source.word(object, "type");
  const type = (Object.keys(LIGHT_TYPES) as Light["type"][]).find((each) => LIGHT_TYPES[each] === word);
  if (!type) {
    context.warn(
      "lost-light",
      `the light ${quote(name)} has the unknown type ${quote(word)}; it shines as a point light`,
    );
  }
  const light = adopt(createLight({ name, type: type ?? "point" }), object, reading);
  const attribs = takeAttribs(light, readAttribs(object, reading), ["light"], ["intensity", "illuminance"]);
  const [red, green, blue] = attribs.colors.get("light") ?? light.color;
  light.color = [red, green, blue];
  const [level, lux] = [attribs.params.get("intensity"), attribs.params.get("illuminance")];
  light.intensity = lux !== undefined && (type === "directional" || level === undefined)
    ? lux
    : (level ?? 1) * FULL_LIGHT;

  const attenuations = childrenOf(object, "Atten").map((structure) => readAttenuation(structure, reading));
  const fits = attenuations.filter(({ kind }) => kind !== "distance").map((each) => applyCone(light, each));
  const byDistance = attenuations.filter(({ kind }) => kind === "distance");
  fits.push(
    type === "directional" ? byDistance.length === 0 : applyDistanceCurves(light, byDistance, () => medianOf(light)),
  );
  if (fits.includes(false)) ODD_FALLOFF.set(light, true);
  ATTRIBS.set(light, { ...attribs, attenuations, fingerprint: fingerprintOf(light) });

  for (const texture of childrenOf(object, "Texture")) {
    const isProjection = source.word(texture, "attrib") === "projection";
    if (isProjection) PROJECTION.set(light, await context.findImage(source.string(texture)));
    if (!isProjection || texture.children.length > 1) {
      context.warn("lost-texture", `of the textures of the light ${quote(name)}, kept only the image that it projects`);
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
