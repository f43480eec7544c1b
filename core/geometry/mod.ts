/**
 * For plugins that build, move or divide meshes.
 *
 * @module
 */

export { type AddedJoint, bindUnweighted } from "./bind_unweighted.ts";
export { boxOf } from "./box.ts";
export { type InfluenceOptions, type TidiedInfluences, tidyInfluences } from "./influences.ts";
export { type Part, partitionPrimitive, type PartLimits } from "./partition.ts";
export { smoothNormals } from "./smooth_normals.ts";
export { stripToList, triangulatePolygons } from "./topology.ts";
export { reverseWinding, transformPrimitive } from "./transform.ts";
