/**
 * What authors of passes, formats and profiles build on: the scene model, the plugin contracts and matrix arithmetic.
 * Its neighbours under `plugin/` have the rest.
 *
 * @module
 */

export type * from "./math/types.ts";
export type * from "./plugin/holds.ts";
export type * from "./scene/model.ts";
export { counted, type Diagnostic, quote, type Reporter } from "./diagnostics.ts";
export { type ErrorPlace, MeshkilnError } from "./errors.ts";
export { checkLimit, DEFAULT_LIMITS, type Limits } from "./limits.ts";
export { linearToSrgb, srgbToLinear } from "./math/color.ts";
export { decompose, decomposeSheared, hasShear } from "./math/decompose.ts";
export {
  compose,
  determinant,
  IDENTITY,
  invert,
  matricesMatch,
  multiply,
  normalMatrix,
  transformPoint,
} from "./math/matrix.ts";
export { angleBetween, multiplyQuats, normalizeQuat, quatFromAxisAngle } from "./math/quaternion.ts";
export {
  type Chunks,
  defineFormat,
  type Format,
  type FormatDefinition,
  type ReadContext,
  type WriteContext,
} from "./plugin/format.ts";
export type { PluginInfo } from "./plugin/identity.ts";
export type { NoOptions, OptionsSchema, SchemaResult } from "./plugin/schema.ts";
export {
  definePass,
  type OtherAsset,
  type Pass,
  type PassContext,
  type PassDefinition,
  type PassFiles,
  type PassStep,
} from "./plugin/pass.ts";
export {
  type Budget,
  defineProfile,
  type Figures,
  type Narrowing,
  type Profile,
  type ProfileDefinition,
  type ProfileSettings,
} from "./plugin/profile.ts";
export { remembered } from "./remembered.ts";
export {
  allocateIndices,
  arrayLike,
  CORNERS,
  float32Of,
  fullScale,
  isFiniteArray,
  streamsOf,
  valuesOf,
  vertexCount,
} from "./scene/attribute.ts";
export { type Bounds, boundsOf } from "./scene/bounds.ts";
export { cloneScene } from "./scene/clone.ts";
export {
  createCamera,
  createLight,
  createMaterial,
  createMesh,
  createNode,
  createPrimitive,
  createScene,
  createTexture,
} from "./scene/create.ts";
export { deform, type Deformed, morphedValues } from "./scene/deform.ts";
export { defineNative, type NativeKey } from "./scene/native.ts";
export { localMatrix, type Pose, poseOf } from "./scene/pose.ts";
export { compactVertices, remapVertices } from "./scene/remap.ts";
export { sampleTrack, widthOf } from "./scene/sample.ts";
export {
  descendantsOf,
  imagesOf,
  itemsOf,
  materialsOf,
  meshesOf,
  nodesOf,
  parentsOf,
  primitivesOf,
  skinsOf,
  texturesOf,
} from "./scene/walk.ts";
export { VERSION } from "./version.ts";
