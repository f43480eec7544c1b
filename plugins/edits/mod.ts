/**
 * Edits that leave a valid scene: each also mends the tracks, skins and native data that depended on what it changes.
 *
 * @module
 */
export { bakeTransform, moveNode, wrapNodes } from "./move_nodes.ts";
export { removeNodes } from "./remove_nodes.ts";
export { replaceImage, replaceMaterial } from "./replace.ts";
export { removeClips, removeTracks } from "./tracks.ts";
