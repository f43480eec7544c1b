/**
 * For plugins that build, move or divide meshes.
 *
 * @module
 */

export { smoothNormals } from "./smooth_normals.ts";
export { stripToList, triangulatePolygons } from "./topology.ts";
export { reverseWinding, transformPrimitive } from "./transform.ts";
