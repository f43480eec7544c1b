// The one measure of error. Each lossy step asks here how far a number may change before the change shows.
export { colorTolerance, uvTolerances } from "./appearance.ts";
export { trackTolerances } from "./motion.ts";
export {
  FLOAT32_STEPS,
  placesOfMeshes,
  type PositionTolerance,
  positionTolerances,
  survivesFloat32,
} from "./positions.ts";
export { KEY_ERROR, MAX_ERROR } from "./shares.ts";
