// Cameras and lights.
import { clamp, FULL_LIGHT } from "../../../../core/internal.ts";
import { type Camera, createCamera, createLight, type Light } from "../../../../core/mod.ts";
import type { FbxObject } from "../file/objects.ts";
import { DEGREE } from "./euler.ts";
import { AT_REST, type Moment, type Reading } from "./reading.ts";
import { ONES } from "./transform.ts";

const FIXED_WIDTH = 3, FIXED_HEIGHT = 4;
const BOTH_ANGLES = 0, HORIZONTAL_ANGLE = 1, VERTICAL_ANGLE = 2;
const FIT_HORIZONTAL = 2, FIT_FILL = 3, FIT_OVERSCAN = 4;
const MILLIMETRES_PER_INCH = 25.4;
/** The units that an orthographic view spans at a zoom of 1. */
const ORTHOGRAPHIC_SPAN = 30;
const LIGHT_TYPES = ["point", "directional", "spot"] as const;

export function readCamera(source: FbxObject, reading: Reading): Camera {
  const { metresPerUnit, blender } = reading;
  const camera = createCamera(source.item);
  const drive = (property: "yfov" | "height" | "near" | "far", formula: (at: Moment) => number): void => {
    const value = formula(AT_REST);
    if (!(value > 0 && value < Infinity)) return;
    [camera[property]] = reading.drive({ target: camera, property }, (at) => [formula(at)]);
  };
  const filmHeight = source.number("FilmHeight", 0.612) * source.number("FilmSqueezeRatio", 1);
  const filmWidth = source.number("FilmWidth", 0.816), filmAspect = filmWidth / filmHeight;
  const aspect = aspectOf(source) ?? filmAspect;
  if (aspect > 0 && aspect < Infinity) camera.aspect = aspect;
  const fit = source.number("GateFit", 0);
  const fitsWidth = fit === FIT_HORIZONTAL || (fit === FIT_FILL && aspect > filmAspect) ||
    (fit === FIT_OVERSCAN && aspect < filmAspect);

  if (source.number("CameraProjectionType", 0) === 1) {
    camera.projection = "orthographic";
    // Blender gives the longer side, in metres.
    const span = blender ? 1 / Math.max(1, aspect) : ORTHOGRAPHIC_SPAN * metresPerUnit / (fitsWidth ? aspect : 1);
    drive("height", (at) => at(source, "OrthoZoom", [1])[0] * span);
  } else {
    const mode = source.number("ApertureMode", VERTICAL_ANGLE);
    drive("yfov", (at) => {
      const angle = (name: string): number => at(source, name, [0])[0] * DEGREE;
      if (mode === BOTH_ANGLES) return angle("FieldOfViewY");
      if (mode === VERTICAL_ANGLE) return angle("FieldOfView");
      if (mode === HORIZONTAL_ANGLE) return 2 * Math.atan(Math.tan(angle("FieldOfView") / 2) / aspect);
      const gate = fitsWidth ? filmWidth / aspect : filmHeight;
      return 2 * Math.atan(gate * MILLIMETRES_PER_INCH / 2 / at(source, "FocalLength", [35])[0]);
    });
  }
  if (source.number("FilmOffsetX", 0) || source.number("FilmOffsetY", 0)) {
    reading.lose("lost-camera", "camera", source, "the lens shift is left out, so the view is centred");
  }
  drive("near", (at) => at(source, "NearPlane", [10])[0] * metresPerUnit);
  drive("far", (at) => at(source, "FarPlane", [4000])[0] * metresPerUnit);
  return camera;
}

function aspectOf(source: FbxObject): number | undefined {
  const [width, height] = [source.number("AspectWidth", 0), source.number("AspectHeight", 0)];
  if (!(width > 0 && height > 0)) return undefined;
  const mode = source.number("AspectRatioMode", 0);
  return mode === FIXED_WIDTH ? 1 / height : mode === FIXED_HEIGHT ? width : width / height;
}

export function readLight(source: FbxObject, reading: Reading): Light {
  const { metresPerUnit, blender } = reading;
  const lose = (outcome: string): void => reading.lose("lost-light", "light", source, outcome);
  const type = LIGHT_TYPES[source.number("LightType", 0)];
  if (!type) lose("an area or volume shines from one point");
  const light = createLight({ ...source.item, type: type ?? "point" });
  let strength = FULL_LIGHT;
  // Blender gives a sun's irradiance, and the watts of other lamps.
  if (blender >= 2.8) strength = type === "directional" ? 1 : 1 / (4 * Math.PI);
  else if (type !== "directional") {
    const decay = source.number("DecayType", 0);
    const fullAt = source.number("DecayStart", 0) * metresPerUnit || metresPerUnit;
    if (decay > 2) lose("cubic decay becomes quadratic, so the light reaches further");
    if (decay >= 2) strength *= fullAt ** 2;
    else light.falloff = { constant: decay === 1 ? 0 : 1, linear: decay === 1 ? 1 / fullAt : 0, quadratic: 0 };
    const end = source.number("FarAttenuationEnd", 0) * metresPerUnit;
    if (source.number("EnableFarAttenuation", 0) && end > 0) {
      const fadeStart = clamp(source.number("FarAttenuationStart", 0) * metresPerUnit, 0, end);
      light.range = end;
      light.falloff = { constant: 0, linear: 0, quadratic: 1, ...light.falloff, fadeStart };
    }
  }
  if (!source.number("CastLight", 1)) strength = 0;
  light.color = reading.drive({ target: light, property: "color" }, (at) => at(source, "Color", ONES));
  [light.intensity] = reading.drive(
    { target: light, property: "intensity" },
    (at) => [Math.max(0, at(source, "Intensity", [100])[0] / 100 * strength)],
  );
  if (source.number("Intensity", 100) < 0) lose("a negative intensity becomes 0, so nothing is darkened");
  if (type === "spot") {
    const halfAngle = (at: Moment, name: string, older: string, fallback: number): number =>
      clamp(at(source, name, [source.number(older, fallback)])[0], 0, 180) * DEGREE / 2;
    const outer = (at: Moment): number => halfAngle(at, "OuterAngle", "Cone angle", 45);
    [light.outerCone] = reading.drive({ target: light, property: "outerCone" }, (at) => [outer(at)]);
    [light.innerCone] = reading.drive(
      { target: light, property: "innerCone" },
      (at) => [Math.min(outer(at), halfAngle(at, "InnerAngle", "HotSpot", 0))],
    );
  }
  return light;
}
