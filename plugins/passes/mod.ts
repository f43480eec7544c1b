/**
 * The built-in passes. Call one with its options and put the result in `passes`.
 *
 * @module
 */

export { addClips, type AddClipsOptions } from "./add_clips.ts";
export { atlas, type AtlasOptions } from "./atlas.ts";
export { bakeAnimation, type BakeAnimationOptions } from "./bake_animation.ts";
export { clips, type ClipsOptions } from "./clips.ts";
export { convertAxes, type ConvertAxesOptions } from "./convert_axes.ts";
export { dedupe, type DedupeOptions } from "./dedupe.ts";
export { downcast, type DowncastOptions } from "./downcast.ts";
export { flatten, type FlattenOptions } from "./flatten.ts";
export { join, type JoinOptions } from "./join.ts";
export { lod, type LodOptions } from "./lod.ts";
export { materials, type MaterialsOptions } from "./materials.ts";
export { nodes, type NodesOptions } from "./nodes.ts";
export { normalizeWeights, type NormalizeWeightsOptions } from "./normalize_weights.ts";
export { normals, type NormalsOptions } from "./normals.ts";
export { optimize, type OptimizeOptions } from "./optimize.ts";
export { prune, type PruneOptions } from "./prune.ts";
export { reorder, type ReorderOptions } from "./reorder.ts";
export { resample, type ResampleOptions } from "./resample.ts";
export { scale, type ScaleOptions } from "./scale.ts";
export { simplify, type SimplifyOptions } from "./simplify.ts";
export { split, type SplitOptions } from "./split.ts";
export { tangents, type TangentsOptions } from "./tangents.ts";
export { textures, type TexturesCodecOptions, type TexturesOptions } from "./textures.ts";
export { triangulate, type TriangulateOptions } from "./triangulate.ts";
export { weld, type WeldOptions } from "./weld.ts";
