// Helpers that the built-in plugins share with the core. The package does not export this module, so its names can
// change. It gives no access to the pipeline: whatever a built-in plugin does, a user's plugin can do.
export * from "./costs.ts";
export { countedNames, placeInWords } from "./diagnostics.ts";
export { type FileInParts, keepFreedMemory, release } from "./io/bytes.ts";
export { spend } from "./limits.ts";
export { linearColor, srgbColor } from "./math/color.ts";
export { quatFromAxes } from "./math/quaternion.ts";
export { clamp, fitsFloat32, FLOAT32_MAX } from "./math/scalar.ts";
export { cross, dot } from "./math/vector.ts";
export { flipV, sequentialIndices } from "./scene/attribute.ts";
export { boxAfter } from "./scene/bounds.ts";
export { DistinctNames } from "./scene/distinct_names.ts";
export { FULL_LIGHT, illuminanceAt, INVERSE_SQUARE } from "./scene/light.ts";
export { PHYSICAL_SLOTS, restValueOf, widthOfProperty, withProperty } from "./scene/properties.ts";
export { largestOf } from "./scene/primitive_invariants.ts";
export { gather } from "./scene/remap.ts";
export { didYouMean, nearestNames } from "./suggest.ts";
export { allowThreads, type Piece, shareWork } from "./threads.ts";
