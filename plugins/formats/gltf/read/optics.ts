import { type Camera, createCamera, createLight, type Light, type Vec3 } from "../../../../core/mod.ts";
import type { Fields } from "../file/fields.ts";
import type { Source } from "./source.ts";

const named = <Name extends string>(...names: Name[]): Map<string, Name> => new Map(names.map((name) => [name, name]));
const PROJECTIONS = named("perspective", "orthographic");
const LIGHT_TYPES = named("point", "spot", "directional");

export function readCamera(source: Source, fields: Fields): Camera {
  const projection = fields.choice("type", PROJECTIONS);
  const lens = fields.requiredObject(projection);
  const needed = (key: string): number => lens.number(key) ?? lens.fail(key, "a number");
  const camera = createCamera({ projection, near: needed("znear") });
  if (lens.has("zfar")) camera.far = needed("zfar");
  if (projection === "perspective") camera.yfov = needed("yfov");
  else camera.height = 2 * Math.abs(needed("ymag"));
  const aspect = projection === "perspective" ? lens.number("aspectRatio") : Math.abs(needed("xmag") / needed("ymag"));
  if (aspect && aspect > 0 && aspect < Infinity) camera.aspect = aspect;
  source.annotations.discard(lens);
  return source.annotations.apply(camera, fields);
}

export function readLight(source: Source, fields: Fields): Light {
  const spot = fields.objectOrEmpty("spot");
  const range = fields.number("range") ?? 0;
  const light = createLight({
    type: fields.choice("type", LIGHT_TYPES),
    color: fields.numbers<Vec3>("color", 3) ?? [1, 1, 1],
    intensity: fields.number("intensity") ?? 1,
    innerCone: spot.number("innerConeAngle") ?? 0,
    outerCone: spot.number("outerConeAngle") ?? Math.PI / 4,
    ...(range > 0 && { range }),
  });
  source.annotations.discard(spot);
  return source.annotations.apply(light, fields);
}
