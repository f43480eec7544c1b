// Cameras and lights, held to the ranges that the schema allows.
import { clamp } from "../../../../core/internal.ts";
import type { Camera, Light } from "../../../../core/mod.ts";
import type { Entry } from "../file/document.ts";
import { unless } from "./builder.ts";

const TINY = 1e-6;
/** An orthographic camera must have a far plane. */
const DISTANT = 1e6;

export function cameraJson({ projection, yfov, height, aspect, near, far }: Camera): Entry {
  const aspectRatio = aspect && aspect > 0 ? aspect : undefined;
  if (projection === "orthographic") {
    const ymag = Math.abs(height / 2) || TINY;
    const znear = Math.max(0, near);
    const zfar = far !== undefined && far > znear ? far : 2 * znear + DISTANT;
    return { type: projection, orthographic: { xmag: ymag * (aspectRatio ?? 1) || TINY, ymag, znear, zfar } };
  }
  const znear = near > 0 ? near : 0.001;
  const zfar = far !== undefined && far > znear ? far : undefined;
  return { type: projection, perspective: { aspectRatio, yfov: clamp(yfov, TINY, Math.PI - TINY), znear, zfar } };
}

/** What the colour has over 1, at its `brightest`, goes into the intensity. */
export function lightJson({ type, color, intensity, range, innerCone, outerCone }: Light, brightest: number): Entry {
  const outerConeAngle = clamp(outerCone, 2 * TINY, Math.PI / 2);
  const innerConeAngle = unless(0, clamp(innerCone, 0, outerConeAngle - TINY));
  return {
    type,
    color: unless([1, 1, 1], color.map((value) => Math.max(0, value / brightest))),
    // Engines disagree on the default.
    intensity: Math.max(0, intensity * brightest),
    range: type !== "directional" && range && range > 0 ? range : undefined,
    spot: type === "spot" ? { innerConeAngle, outerConeAngle } : undefined,
  };
}
