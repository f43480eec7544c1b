// Cameras, in both directions.
import { type Camera, createCamera, type Reporter } from "../../../../core/mod.ts";
import type { Numbers, PodCamera } from "../file/document.ts";
import { SOURCE_CAMERA } from "../native.ts";
import { demandFinite } from "../file/parse.ts";

/** The far plane that stands for infinity, as a multiple of the near one. */
const FAR_FACTOR = 1e5;
const LARGEST_FIXED = 32767;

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
