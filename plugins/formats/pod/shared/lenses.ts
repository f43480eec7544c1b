// Cameras and lights, in both directions.
import { linearColor, srgbColor } from "../../../../core/internal.ts";
import { type Camera, createCamera, createLight, type Light, type Reporter } from "../../../../core/mod.ts";
import type { Numbers, PodCamera, PodLight } from "../file/document.ts";
import { LIGHT_TYPES } from "../file/enums.ts";
import { FALLOFF, SOURCE_CAMERA, SOURCE_LIGHT } from "../native.ts";
import { demandFinite, malformed } from "../file/parse.ts";

/** The far plane that stands for infinity, as a multiple of the near one. */
const FAR_FACTOR = 1e5;
const LARGEST_FIXED = 32767;
/** Where a spot of exponent 0, which has a hard edge, starts to fade. */
const HARD_EDGE = 0.95;

/** Radians in one unit of a camera's field of view. No lens is wider than pi, so a larger number is in degrees. */
export function fovUnit({ fov = 0, fovFrames }: PodCamera): number {
  return (fovFrames?.[0] ?? fov) > Math.PI ? Math.PI / 180 : 1;
}

export function readCamera(record: PodCamera, name: string, units: number): Camera {
  const camera = createCamera({ name });
  const { fov = 0, near = 0, far = 0 } = record;
  const yfov = fov * fovUnit({ fov });
  if (yfov > 0 && yfov < Math.PI) camera.yfov = yfov;
  if (near > 0) camera.near = near * units;
  if (far * units > camera.near && far < Infinity) camera.far = far * units;
  demandFinite("the camera", record, "planes", [camera.near, camera.far ?? 0]);
  SOURCE_CAMERA.set(camera, record);
  return camera;
}

/** `fovFrames` are in radians. */
export function writeCamera(
  camera: Camera,
  fovFrames: Numbers | undefined,
  { units, fixedPoint }: { units: number; fixedPoint: boolean },
  reporter: Reporter,
): PodCamera {
  const unit = fovUnit(SOURCE_CAMERA.get(camera) ?? {});
  if (camera.aspect) reporter.note("ignored-data", "POD cameras take their aspect ratio from the viewport");
  const far = (camera.far ?? Math.max(camera.near * FAR_FACTOR, 1000)) / units;
  return {
    fov: camera.yfov / unit,
    near: camera.near / units,
    far: fixedPoint ? Math.min(far, LARGEST_FIXED) : far,
    fovFrames: fovFrames && Float64Array.from(fovFrames, (fov) => fov / unit),
  };
}

export function readLight(record: PodLight, name: string): Light {
  const { color = [1, 1, 1], type = 0, falloffAngle = 0, falloffExponent = 0 } = record;
  if (!LIGHT_TYPES[type]) throw malformed("the light", record, `has the type ${type}; expected 0, 1 or 2`);
  const light = createLight({ name, type: LIGHT_TYPES[type], color: linearColor(color) });
  demandFinite("the light", record, "colour", light.color);
  if (light.type === "spot") {
    const angle = falloffAngle > 2 * Math.PI ? falloffAngle * Math.PI / 180 : falloffAngle;
    if (angle > 0) light.outerCone = Math.min(angle, Math.PI) / 2;
    if (!falloffExponent) light.innerCone = HARD_EDGE * light.outerCone;
  }
  const { constantAttenuation, linearAttenuation, quadraticAttenuation } = record;
  const fadesByInverseSquare = !constantAttenuation && !linearAttenuation;
  if (falloffExponent || ((linearAttenuation || quadraticAttenuation) && !fadesByInverseSquare)) {
    FALLOFF.set(light, { constantAttenuation, linearAttenuation, quadraticAttenuation, falloffExponent });
  }
  SOURCE_LIGHT.set(light, record);
  return light;
}

export function writeLight(light: Light, reporter: Reporter): PodLight {
  const source = SOURCE_LIGHT.get(light);
  if (light.intensity > 1 || light.range !== undefined) {
    reporter.warn("lost-light", "POD lights have no range, and no intensity beyond their colour; kept the colour");
  }
  const spot = light.type === "spot";
  const keepsCone = source && readLight(source, "").outerCone === light.outerCone;
  if (spot && !keepsCone && light.innerCone < HARD_EDGE * light.outerCone * 0.999) {
    reporter.warn("lost-light", "POD spot lights have no inner cone; gave them a hard edge at the outer one");
  }
  const steady = { constantAttenuation: 1, linearAttenuation: 0, quadraticAttenuation: 0 };
  return {
    ...(source ?? (light.type === "directional" ? {} : steady)),
    ...(spot && !keepsCone && { falloffAngle: 2 * light.outerCone, falloffExponent: source?.falloffExponent ?? 0 }),
    ...FALLOFF.get(light),
    color: srgbColor(light.color.map((value) => value * Math.min(1, light.intensity))),
    type: LIGHT_TYPES.indexOf(light.type),
  };
}
