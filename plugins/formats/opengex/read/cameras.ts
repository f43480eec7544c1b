import { type Camera, createCamera, quote } from "../../../../core/mod.ts";
import type { CustomStructure } from "../file/mod.ts";
import { DEFAULT_ASPECT } from "../shared/vocabulary.ts";
import { readAttribs, takeAttribs } from "./attribs.ts";
import { adopt, ownExtension } from "./extensions.ts";
import type { Reading } from "./reading.ts";

export function readCamera(object: CustomStructure, name: string, reading: Reading): Camera {
  const { metrics, context } = reading;
  const camera = adopt(createCamera({ name, yfov: Math.PI / 2 }), object, reading);
  const { params } = takeAttribs(camera, readAttribs(object, reading), [], ["fov", "fovx", "fovy", "near", "far"]);
  const within = (attrib: string, unit: number, least: number, most: number): number | undefined => {
    if (!params.has(attrib)) return undefined;
    const value = params.get(attrib)! * unit;
    if (value > least && value < most) return value;
    context.warn(
      "lost-camera",
      `the camera ${quote(name)} has a ${attrib} of ${params.get(attrib)}, which no lens can have; used the default`,
    );
  };
  const angle = (attrib: string): number | undefined => within(attrib, metrics.angle, 0, Math.PI);
  const [across, upright] = [angle("fovx") ?? angle("fov"), angle("fovy")];
  if (across && !(upright && ownExtension(object, "aspect", reading) === "viewport")) {
    const halfWidth = Math.tan(across / 2);
    camera.aspect = upright ? halfWidth / Math.tan(upright / 2) : context.options.aspect ?? DEFAULT_ASPECT;
    camera.yfov = 2 * Math.atan(halfWidth / camera.aspect);
  }
  if (upright) camera.yfov = upright;
  camera.near = within("near", metrics.distance, 0, Infinity) ?? camera.near;
  const far = within("far", metrics.distance, camera.near, Infinity);
  if (far) camera.far = far;
  return camera;
}
